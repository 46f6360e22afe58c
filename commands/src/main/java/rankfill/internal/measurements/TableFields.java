package rankfill.internal.measurements;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Iterators;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.Numbers;

/** How the rows of one of the two tables are read. Each starts with a measurement's name. */
public interface TableFields extends Serializable {
  /** What messages call the table. */
  String table();

  /** Adds a row to a chunk, or refuses it. */
  void add(TableRow row, MeasurementChunk chunk);

  /** Reads rows into chunks, as those are asked for. */
  default Iterator<MeasurementChunk> chunks(Iterator<TableRow> rows) {
    return Iterators.batches(
        rows,
        some -> {
          MeasurementChunk chunk = new MeasurementChunk();
          for (int row = 0; row < MeasurementChunk.CAPACITY && some.hasNext(); row++) {
            add(some.next(), chunk);
          }
          return chunk;
        });
  }

  /** A field's number, or NaN for a gap. */
  default double number(TableRow row, int field, String role) {
    String text = row.cells()[field];
    if (text == null) {
      return Double.NaN;
    }
    double plain = text.indexOf(',') < 0 ? Numbers.roughly(text) : Double.NaN;
    try {
      return Double.isNaN(plain) ? new Numbers(null, false, null, Double.NaN).value(text) : plain;
    } catch (BadRow bad) {
      throw new InvalidInputException(
          "In "
              + table()
              + ", measurement "
              + row.id()
              + " has the "
              + role
              + " "
              + Excerpt.of(text)
              + ", which is not a finite number with a clear decimal mark.",
          bad);
    }
  }

  /** The first field with one of these names, in any case, or -1. */
  static int find(List<String> names, String... wanted) {
    return FieldNames.find(names, name -> Arrays.stream(wanted).anyMatch(name::equalsIgnoreCase));
  }

  /** Refuses a header that has the measurement elsewhere, or that may be a row of data. */
  static void checkHeader(String table, List<String> names, String usual) {
    require(
        find(names, "measurement") < 0,
        "In %s, the measurement must be the first column, as in %s.",
        table,
        usual);
    require(
        names.stream().noneMatch(Numbers::looksNumeric),
        "The first line of %s may be a header or data. Start it with the header %s.",
        table,
        usual);
  }
}
