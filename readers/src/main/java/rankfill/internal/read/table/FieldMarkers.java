package rankfill.internal.read.table;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;
import rankfill.core.internal.Words;
import rankfill.internal.read.MarkerCheck;

/**
 * Looks for numbers that stand for "no value" in a table whose fields have scales of their own,
 * such as a sensor's -200.
 */
final class FieldMarkers {
  private static final int FEWEST_OTHERS = 5;

  private FieldMarkers() {}

  static List<String> warnings(double[][] rows, Object source) {
    MarkerCheck ofRatings = new MarkerCheck();
    TreeSet<Double> suspects = new TreeSet<>();
    for (int j = 0; j < rows[0].length; j++) {
      int field = j;
      double[] values =
          Arrays.stream(rows)
              .mapToDouble(row -> row[field])
              .filter(x -> !Double.isNaN(x))
              .toArray();
      Arrays.stream(values).forEach(ofRatings::add);
      for (double extreme :
          new double[] {
            Arrays.stream(values).min().orElse(0), Arrays.stream(values).max().orElse(0)
          }) {
        if (isRound(extreme) && standsApart(extreme, values)) {
          suspects.add(extreme);
        }
      }
    }
    for (double marker : suspects) {
      long count =
          Arrays.stream(rows).flatMapToDouble(Arrays::stream).filter(x -> x == marker).count();
      if (count > 1 || Long.toString((long) marker).matches("-99+")) {
        return List.of(
            String.format(
                Locale.ROOT,
                "%s has %s of %.0f, far from the other values of the same fields. If that marks a gap, give --missing %3$.0f.",
                source,
                Words.count(count, "value"),
                marker));
      }
    }
    return ofRatings.warnings(source);
  }

  /**
   * Such as -1, -200, -999, 9999 or -32768, but not a positive round number, which may be a cap.
   */
  private static boolean isRound(double value) {
    return value == Math.rint(value)
        && Long.toString((long) value).matches("-[1-9]0*|-?99+|-(77|88)+\\d?|-?3276[78]|65535");
  }

  /** Whether the rest of a field is positive and the value negative, or it lies far outside. */
  private static boolean standsApart(double value, double[] field) {
    var rest = Arrays.stream(field).filter(x -> x != value).summaryStatistics();
    double distance = Math.max(rest.getMin() - value, value - rest.getMax());
    double range = rest.getMax() - rest.getMin();
    return rest.getCount() >= FEWEST_OTHERS
        && range > 0
        && ((value < 0 && rest.getMin() >= (value < -9 ? 0 : 1)) || distance > 2 * range);
  }
}
