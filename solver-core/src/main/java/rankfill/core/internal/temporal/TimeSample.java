package rankfill.core.internal.temporal;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.TimeScale;
import rankfill.core.internal.model.EventAges;
import rankfill.core.internal.option.Horizon;
import rankfill.core.internal.option.Options;

/**
 * How a log's events are spread over time.
 *
 * @param times those of all events or of a sample, sorted. The latest is always among them
 * @param events the number of all events
 */
record TimeSample(double[] times, long events, double meanWeight) {
  /** Even the shortest half-life then spans over a hundred sampled events. */
  private static final double SIZE = 200_000;

  private static final double DEFAULT_HORIZON = 0.05;

  /** Beyond these shares, too few events are left to learn from, on one side of the cutoff. */
  private static final double LEAST_HORIZON = 1e-4;

  private static final double GREATEST_HORIZON = 0.5;

  /** A hash of each event's place in its user's row decides, so the blocks do not matter. */
  static TimeSample of(UserEvents logs, long seed) {
    double[] totals =
        logs.reduce(
            0,
            (log, span) -> {
              double[] sums = {log.size(), 0, Double.NEGATIVE_INFINITY};
              for (int e = 0; e < log.size(); e++) {
                sums[1] += log.weight(e);
                sums[2] = Math.max(sums[2], log.time(e));
              }
              return sums;
            },
            (a, b) -> new double[] {a[0] + b[0], a[1] + b[1], Math.max(a[2], b[2])});
    double share = SIZE / totals[0];
    long salt = Hashing.mix(seed, "times");
    double[] times =
        logs.reduce(
            0,
            (log, span) -> {
              DoubleStream.Builder sample = DoubleStream.builder();
              for (int row = 0; row < log.rows(); row++) {
                long hash = Hashing.mix(salt, (long) span.first() + row);
                for (int e = log.start(row); e < log.start(row + 1); e++) {
                  if (Hashing.uniform(Hashing.mix(hash, e - log.start(row))) < share) {
                    sample.add(log.time(e));
                  }
                }
              }
              return sample.build().toArray();
            },
            TimeSample::concatenated);
    times = share < 1 ? concatenated(times, new double[] {totals[2]}) : times;
    Arrays.sort(times);
    return new TimeSample(times, (long) totals[0], totals[1] / totals[0]);
  }

  static double[] concatenated(double[] first, double[] second) {
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** The share of the events that fall within a horizon before the latest one. */
  double share(@Nullable String horizon) {
    if (horizon == null) {
      return DEFAULT_HORIZON;
    }
    double latest = times[times.length - 1];
    int dated = EventAges.firstOf(times, -Double.MAX_VALUE);
    require(dated < times.length, "%s needs events that have times.", Options.HORIZON);
    TimeScale scale = TimeScale.of(times[dated], latest);
    Horizon length = Horizon.parse(horizon);
    boolean counter = scale == TimeScale.COUNTER;
    require(
        length.hasUnit() != counter,
        counter
            ? "The times are plain numbers and not dates, so give %s as a plain number too, not %s."
            : "The times are dates, so give %s a unit, as in 7d or 12h, not %s.",
        Options.HORIZON,
        horizon);
    long within =
        Arrays.stream(times, dated, times.length)
            .filter(
                time ->
                    (counter ? latest - time : scale.seconds(latest) - scale.seconds(time))
                        < length.amount())
            .count();
    double share = (double) within / times.length;
    require(
        share <= GREATEST_HORIZON,
        "%s %s spans %.0f%% of the events, which run from %s to %s. It may span half of them at most, since the ranking is learned by predicting that span from the events before it.",
        Options.HORIZON,
        horizon,
        100 * share,
        scale.format(times[dated]),
        scale.format(latest));
    return Math.max(LEAST_HORIZON, share);
  }

  /**
   * The time at which the latest share of the events begins. Some event is always earlier, so if
   * all have one time, the result lies after it.
   */
  double startOfLatest(double share) {
    int first = (int) Math.min(times.length - 1, Math.round((1 - share) * times.length));
    return Math.max(times[first], Math.nextUp(times[0]));
  }
}
