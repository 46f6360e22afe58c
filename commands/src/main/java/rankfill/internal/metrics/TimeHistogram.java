package rankfill.internal.metrics;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Function;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.TimeRange;

/**
 * Counts entries by their times, to find an exact quantile without sorting or gathering them. Each
 * pass cuts a range into equal bins, and the next one looks only into the bin that holds the
 * quantile. Two or three passes are enough for the seconds of many years.
 */
public final class TimeHistogram implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BINS = 4096;

  /** The size of one histogram. */
  public static final int BYTES = 3 * Long.BYTES * BINS;

  /** The entries before the range, those without a time included. */
  private long before;

  private long total;
  private final long[] counts = new long[BINS];
  private final double[] earliest = new double[BINS];
  private final double[] latest = new double[BINS];

  private TimeHistogram() {
    Arrays.fill(earliest, Double.POSITIVE_INFINITY);
    Arrays.fill(latest, Double.NEGATIVE_INFINITY);
  }

  /** Counts the entries that are no dislikes. */
  public static TimeHistogram of(Triples entries, TimeRange range) {
    TimeHistogram histogram = new TimeHistogram();
    double width = Math.max(Double.MIN_VALUE, range.latest() - range.earliest());
    for (int e = 0; e < entries.size(); e++) {
      double time = entries.time(e);
      if (!entries.disliked(e)) {
        histogram.total++;
        if (time < range.earliest()) {
          histogram.before++;
        } else if (time <= range.latest()) {
          histogram.add((int) ((time - range.earliest()) / width * (BINS - 1)), 1, time, time);
        }
      }
    }
    return histogram;
  }

  private void add(int bin, long count, double first, double last) {
    counts[bin] += count;
    earliest[bin] = Math.min(earliest[bin], first);
    latest[bin] = Math.max(latest[bin], last);
  }

  /** Adds another histogram of the same range to this one, and returns this one. */
  public TimeHistogram merge(TimeHistogram other) {
    before += other.before;
    total += other.total;
    for (int bin = 0; bin < BINS; bin++) {
      add(bin, other.counts[bin], other.earliest[bin], other.latest[bin]);
    }
    return this;
  }

  /**
   * Finds the time at which the latest share of the entries begins. Entries with the same time stay
   * together, so the share can be larger. The earliest time is not chosen if there is another.
   *
   * @param pass counts all entries for a range
   */
  static double startOfLatest(
      double share, TimeRange all, Function<TimeRange, TimeHistogram> pass) {
    TimeRange range = new TimeRange(Math.nextUp(all.earliest()), all.latest());
    while (range.earliest() < range.latest()) {
      TimeHistogram histogram = pass.apply(range);
      long wanted = (long) ((1 - share) * histogram.total);
      long passed = histogram.before;
      range = new TimeRange(range.latest(), range.latest());
      for (int bin = 0; bin < BINS; bin++) {
        if (histogram.counts[bin] > 0) {
          range = new TimeRange(histogram.earliest[bin], histogram.latest[bin]);
          passed += histogram.counts[bin];
          if (passed > wanted) {
            break;
          }
        }
      }
    }
    return range.latest();
  }
}
