package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Turns the time of an event into its age: the share of all events of a fit that came after it.
 * Events at the same time count half. Measured so, one setting serves a week of clicks and ten
 * years of orders. The table has a few hundred rows, and is interpolated between them.
 *
 * @param times rising, from the earliest event to the latest
 * @param ages the age at each of these times
 */
public record EventAges(double[] times, double[] ages) implements Serializable {
  /** The ages of two neighbouring rows differ by about this factor, plus {@link #LEAST_STEP}. */
  private static final double GROWTH = 1.02;

  private static final double LEAST_STEP = 1e-4;

  /** The table for a sorted sample of the events' times. Those of −∞ count as the oldest. */
  public static EventAges of(double[] sorted) {
    IntStream.Builder kept = IntStream.builder();
    double limit = -1;
    for (int end = sorted.length; end > 0 && Double.isFinite(sorted[end - 1]); ) {
      int start = firstOf(sorted, sorted[end - 1]);
      boolean earliest = start == 0 || !Double.isFinite(sorted[start - 1]);
      // A row is needed if leaving it out would make the step to the next earlier time too long.
      if (earliest || ageAt(sorted, start - 1) > limit) {
        kept.add(start);
        limit = GROWTH * ageAt(sorted, start) + LEAST_STEP;
      }
      end = start;
    }
    int[] rows = kept.build().sorted().toArray();
    return new EventAges(
        Arrays.stream(rows).mapToDouble(row -> sorted[row]).toArray(),
        Arrays.stream(rows).mapToDouble(row -> ageAt(sorted, row)).toArray());
  }

  private static double ageAt(double[] sorted, int index) {
    int start = firstOf(sorted, sorted[index]);
    int end = firstOf(sorted, Math.nextUp(sorted[index]));
    return 1 - (start + end) / (2.0 * sorted.length);
  }

  /** The number of times that are earlier than this one. */
  public static int firstOf(double[] sorted, double time) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** It is 1 before the earliest event, and 0 after the latest. */
  public double age(double time) {
    int next = firstOf(times, time);
    if (next == times.length) {
      return Double.isFinite(time) ? 0 : 1;
    }
    if (times[next] == time) {
      return ages[next];
    }
    if (next == 0) {
      return 1;
    }
    double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
    return ages[next - 1] + share * (ages[next] - ages[next - 1]);
  }

  /** The time of the latest event, or 0 if no event had a time. */
  public double latest() {
    return times.length == 0 ? 0 : times[times.length - 1];
  }
}
