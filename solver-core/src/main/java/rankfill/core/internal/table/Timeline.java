package rankfill.core.internal.table;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * When each row of a table was observed, and estimates of a cell from its own field's neighbours.
 */
final class Timeline {
  /** The rows' times, which never fall, in units of the usual step between two rows. */
  private final double[] times;

  /** Takes times in any unit, in ascending order. */
  Timeline(double[] given) {
    double[] steps =
        IntStream.range(1, given.length)
            .mapToDouble(row -> given[row] - given[row - 1])
            .filter(step -> step > 0)
            .sorted()
            .toArray();
    double usual = steps.length == 0 ? 1 : steps[steps.length / 2];
    times = Arrays.stream(given).map(time -> (time - given[0]) / usual).toArray();
  }

  /**
   * Each row's place on an even grid of times. If the times fit no such grid, or would leave most
   * of it empty, the rows are simply counted.
   */
  int[] slots() {
    boolean even = times[times.length - 1] < 4.0 * times.length;
    for (int row = 1; even && row < times.length; row++) {
      even = Math.round(times[row]) > Math.round(times[row - 1]);
    }
    return even
        ? Arrays.stream(times).mapToInt(time -> (int) Math.round(time)).toArray()
        : IntStream.range(0, times.length).toArray();
  }

  /**
   * A quick look at whether the order could help: whether some field's cells are correlated with
   * the known ones before them, beyond chance.
   */
  static boolean couldMatter(TableCells table) {
    for (int field = 0; field < table.fields(); field++) {
      int own = field;
      double[] series =
          IntStream.range(0, table.rows())
              .filter(row -> table.isKnown(row, own))
              .mapToDouble(row -> table.get(row, own))
              .toArray();
      double mean = Arrays.stream(series).average().orElse(0);
      double products = 0;
      double squares = 0;
      for (int k = 1; k < series.length; k++) {
        products += (series[k] - mean) * (series[k - 1] - mean);
        squares += (series[k] - mean) * (series[k] - mean);
      }
      if (products / squares > Math.min(0.5, Math.max(0.1, 4 / Math.sqrt(series.length)))) {
        return true;
      }
    }
    return false;
  }

  /** What to make of a cell, given the nearest other rows in which its field is known, or -1. */
  private interface Between {
    double apply(int row, int field, int before, int after);
  }

  /**
   * The straight line between the known cells before and after each cell, which stays level beyond
   * the first and the last. A known cell is left out of its own estimate.
   */
  TableCells interpolate(TableCells table) {
    return between(
        table,
        (row, field, before, after) -> {
          if (before < 0 || after < 0) {
            return before == after ? 0 : table.get(Math.max(before, after), field);
          }
          double span = times[after] - times[before];
          double share = span > 0 ? (times[row] - times[before]) / span : 0.5;
          return (1 - share) * table.get(before, field) + share * table.get(after, field);
        });
  }

  /** The steps from each cell to the nearest other known cell of its field. */
  TableCells distances(TableCells table) {
    return between(
        table,
        (row, field, before, after) ->
            Math.min(
                before < 0 ? Float.MAX_VALUE : times[row] - times[before],
                after < 0 ? Float.MAX_VALUE : times[after] - times[row]));
  }

  private static TableCells between(TableCells table, Between rule) {
    TableCells result = TableCells.zeros(table.rows(), table.fields());
    for (int field = 0; field < table.fields(); field++) {
      int before = -1;
      int after = 0;
      for (int row = 0; row < table.rows(); row++) {
        while (after < table.rows() && (after <= row || !table.isKnown(after, field))) {
          after++;
        }
        result.set(row, field, rule.apply(row, field, before, after < table.rows() ? after : -1));
        before = table.isKnown(row, field) ? row : before;
      }
    }
    return result;
  }

  /**
   * For residuals: the mean of the field's other known cells, with weights that halve every so many
   * steps. Far from all of them it fades to 0.
   */
  TableCells smooth(TableCells table, double halfLife) {
    TableCells sums = TableCells.zeros(table.rows(), table.fields());
    float[] weights = new float[sums.values().length];
    for (int direction : new int[] {1, -1}) {
      double[] sum = new double[table.fields()];
      double[] weight = new double[table.fields()];
      int from = direction > 0 ? 0 : table.rows() - 1;
      for (int row = from; row >= 0 && row < table.rows(); row += direction) {
        double decay =
            row == from
                ? 0
                : Math.pow(0.5, Math.abs(times[row] - times[row - direction]) / halfLife);
        for (int field = 0, cell = row * sum.length; field < sum.length; field++, cell++) {
          sum[field] *= decay;
          weight[field] *= decay;
          sums.values()[cell] += (float) sum[field];
          weights[cell] += (float) weight[field];
          if (table.isKnown(row, field)) {
            sum[field] += table.get(row, field);
            weight[field]++;
          }
        }
      }
    }
    for (int cell = 0; cell < weights.length; cell++) {
      sums.values()[cell] /= weights[cell] + 1;
    }
    return sums;
  }
}
