package rankfill.internal.read.layout;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;

/**
 * A matrix with a row on each line. Rows and columns without labels are numbered from 1.
 *
 * @param label the field that labels the rows, or {@link Roles#NONE}
 * @param values the fields that hold values
 * @param spacers the fields that have neither a name nor a value
 * @param items the id of each of those
 * @param margin the label of a row of totals, or null
 */
public record WideLayout(
    String delimiter,
    int width,
    int label,
    IdSpelling spelling,
    int[] values,
    int[] spacers,
    List<Object> items,
    @Nullable String margin,
    Numbers numbers,
    @Nullable Boolean comments,
    long preamble,
    double entriesPerLine,
    String describe)
    implements TextLayout {
  public boolean labelled() {
    return label != Roles.NONE;
  }

  /** Reads the cell of a field, which is the k-th of those that hold values. */
  public interface CellReader {
    double read(int k, int field);
  }

  /** Splits the current line, unless it is a comment or the like. Says whether it is a row. */
  public boolean split(Lines lines, Fields fields) {
    if (DelimitedLayout.isComment(lines, delimiter, width, comments) || lines.isDecoration()) {
      return false;
    }
    fields.split();
    return fields.used() == 0
        ? !labelled() && fields.count() == width
        : margin == null || !fields.text(0).equals(margin);
  }

  /** The values of a row that has been split, with NaN for its gaps. */
  public double[] values(Fields fields, CellReader reader) {
    if (fields.count() < width || fields.used() > width) {
      throw BadRow.ofWidth(fields.count(), width, "");
    }
    for (int field : spacers) {
      if (!fields.isEmpty(field)) {
        throw new BadRow("field " + (field + 1) + " has a value, but no name in the header");
      }
    }
    double[] row = new double[values.length];
    for (int k = 0; k < row.length; k++) {
      int field = values[k];
      boolean gap =
          fields.isEmpty(field)
              || (fields.bytes()[fields.to(field) - 1] > '9'
                  && Numbers.isGapWord(fields.text(field)));
      row[k] = gap ? Double.NaN : reader.read(k, field);
    }
    return row;
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, delimiter, width);
    long[] rows = {0};
    CellReader reader = (k, field) -> numbers.value(fields, field);
    return sink -> {
      rows[0]++; // Before parsing, so that a skipped row keeps its number.
      if (!split(lines, fields)) {
        rows[0]--;
        return false;
      }
      double[] row = values(fields, reader);
      Object user = labelled() ? fields.id(label, spelling) : Long.valueOf(rows[0]);
      for (int k = 0; k < row.length; k++) {
        if (!Double.isNaN(row[k])) {
          sink.entry(user, items.get(k), row[k]);
        }
      }
      return true;
    };
  }

  @Override
  public boolean numbersRows() {
    return !labelled();
  }
}
