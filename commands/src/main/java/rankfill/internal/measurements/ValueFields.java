package rankfill.internal.measurements;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.table.TableRow;

/**
 * Where a table of values keeps what, among the fields after the measurement.
 *
 * @param weight negative if all measurements weigh the same
 */
public record ValueFields(String table, int value, int weight) implements TableFields {
  /** Finds the fields. Unless it is named, the value is the field "value", or the only one left. */
  public static ValueFields of(MeasurementPaths paths, List<String> names, Consumer<String> warn) {
    String table = paths.values();
    TableFields.checkHeader(table, names, "measurement,value");
    int weight = paths.weightField() == null ? -1 : named(table, names, paths.weightField());
    int value =
        paths.valueField() == null
            ? TableFields.find(names, "value")
            : named(table, names, paths.valueField());
    if (value < 0) {
      int[] left = IntStream.range(0, names.size()).filter(field -> field != weight).toArray();
      require(
          left.length == 1,
          "%s needs the columns measurement,value, but after its first it has: %s. Name the value's with --rating-col.",
          table,
          String.join(", ", names));
      value = left[0];
    }
    require(value != weight, "In %s, the value and the weight cannot be the same column.", table);
    if (weight < 0
        && TableFields.find(names, "weight") >= 0
        && TableFields.find(names, "weight") != value) {
      warn.accept(table + " has a column of weights, which counts only with --weight-col weight.");
    }
    return new ValueFields(table, value, weight);
  }

  private static int named(String table, List<String> names, String wanted) {
    int field = TableFields.find(names, wanted);
    Long number = Ids.parse(wanted);
    require(
        field >= 0 || (number != null && number >= 2 && number <= names.size() + 1),
        "%s has no column %s after its first; there it has: %s.",
        table,
        wanted,
        String.join(", ", names));
    return field >= 0 ? field : Integer.parseInt(wanted) - 2;
  }

  @Override
  public void add(TableRow row, MeasurementChunk chunk) {
    double measured = number(row, value, "value");
    if (Double.isNaN(measured)) {
      chunk.addValue(row.id(), 0, 0);
      return;
    }
    double weighs = weight < 0 ? 1 : number(row, weight, "weight");
    require(
        Triples.usable(measured, 1),
        "In %s, measurement %s has the value %s, which is beyond ±1e100.",
        table,
        row.id(),
        measured);
    require(
        Triples.usable(0, weighs),
        "In %s, measurement %s has the weight %s; weights must be 0 or lie between 1e-30 and 1e30.",
        table,
        row.id(),
        row.cells()[Math.max(0, weight)]);
    chunk.addValue(row.id(), measured, (float) weighs);
  }
}
