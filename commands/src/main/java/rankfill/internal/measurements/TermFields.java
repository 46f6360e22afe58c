package rankfill.internal.measurements;

import static rankfill.core.internal.Checks.require;

import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.measurement.MeasurementBlock;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.read.text.Numbers;

/**
 * Where a table of terms keeps what, among the fields after the measurement.
 *
 * @param userType the type of the rows' field, or null if it follows from the ids
 */
public record TermFields(
    String table,
    int row,
    int column,
    int coefficient,
    @Nullable IdType userType,
    @Nullable IdType itemType)
    implements TableFields {
  /** Finds the fields by their names or, if none is named so, by their order. */
  public static TermFields of(String table, List<String> names) {
    TableFields.checkHeader(table, names, "measurement,row,column,coefficient");
    int row = TableFields.find(names, "row", "user");
    int column = TableFields.find(names, "column", "col", "item");
    int coefficient = TableFields.find(names, "coefficient");
    if (row >= 0 && column >= 0 && coefficient >= 0) {
      return new TermFields(table, row, column, coefficient, null, null);
    }
    require(
        names.size() == 3
            && row <= 0
            && (column < 0 || column == 1)
            && (coefficient < 0 || coefficient == 2),
        "%s needs the columns measurement,row,column,coefficient, but after its first it has: %s.",
        table,
        String.join(", ", names));
    return new TermFields(table, 0, 1, 2, null, null);
  }

  @Override
  public void add(TableRow term, MeasurementChunk chunk) {
    double factor = number(term, coefficient, "coefficient");
    require(
        Math.abs(factor) <= MeasurementBlock.LARGEST_COEFFICIENT,
        "In %s, measurement %s has a coefficient that is missing or beyond ±1e20.",
        table,
        term.id());
    chunk.addTerm(
        term.id(), id(term, row, "row", userType), id(term, column, "column", itemType), factor);
  }

  private Object id(TableRow term, int field, String role, @Nullable IdType type) {
    String text = term.cells()[field];
    if (text == null) {
      throw new InvalidInputException(
          "In " + table + ", measurement " + term.id() + " has a term without a " + role + ".");
    }
    if (type == IdType.STRING) {
      return text;
    }
    // Data frames write whole numbers as 7.0.
    Long whole = Ids.parse(text.endsWith(".0") ? text.substring(0, text.length() - 2) : text);
    if (whole == null && type != null) {
      whole = Numbers.looksNumeric(text) ? Ids.whole(new BigDecimal(text)) : null;
      require(
          whole != null,
          "In %s, measurement %s has the %s %s, but a numeric id must be a whole number.",
          table,
          term.id(),
          role,
          text);
    }
    return whole == null ? text : whole;
  }
}
