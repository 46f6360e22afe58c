package rankfill.internal.refresh;

import java.util.Arrays;
import rankfill.core.internal.engine.DataSummary;
import rankfill.internal.metrics.EntrySample;
import rankfill.internal.metrics.HashSample;

/** What has come, gone and changed between two inputs, as their samples show it. */
final class Turnover {

  /** A time may move by this share of the log's span, as a change of time zone moves it. */
  private static final double TIME_SLACK = 0.02;

  final HashSample.Overlap pairs;
  final HashSample.Overlap users;
  final HashSample.Overlap items;
  final HashSample.Overlap times;
  private final float[] before;
  private final float[] now;

  Turnover(EntrySample earlier, EntrySample later) {
    pairs = earlier.pairs().overlap(later.pairs());
    times = earlier.times().overlap(later.times());
    users = earlier.users().overlap(later.users());
    items = earlier.items().overlap(later.items());
    before = earlier.pairs().sortedValues();
    now = later.pairs().sortedValues();
  }

  /** The size of the smaller sample of values. */
  int sampledValues() {
    return Math.min(before.length, now.length);
  }

  /**
   * The largest gap between the two inputs' shares of values below any one number: the
   * Kolmogorov-Smirnov distance. A few wild values do not move it, as they would move a mean.
   */
  double distributionShift() {
    double largest = 0;
    for (int i = 0, j = 0; i < before.length && j < now.length; ) {
      float value = Math.min(before[i], now[j]);
      while (i < before.length && before[i] == value) {
        i++;
      }
      while (j < now.length && now[j] == value) {
        j++;
      }
      largest = Math.max(largest, Math.abs((double) i / before.length - (double) j / now.length));
    }
    return largest;
  }

  /**
   * How far the values of the pairs that stayed have moved, on average, as a share of the earlier
   * values' mean distance from their median. Shuffling all values gives about 1.4.
   */
  double revision() {
    double moved = 0;
    for (int k = 0; k < pairs.shared(); k++) {
      moved += Math.abs(pairs.later()[k] - pairs.earlier()[k]) / pairs.shared();
    }
    double spread = 0;
    for (float value : before) {
      spread += Math.abs((double) value - before[before.length / 2]) / before.length;
    }
    return spread > 0 ? moved / spread : Math.signum(moved);
  }

  /** Whether the earlier values were on a rating scale, which later ones should keep to. */
  boolean wasRatingScale() {
    int steps = 1;
    for (int k = 1; k < before.length; k++) {
      steps += before[k] == before[k - 1] ? 0 : 1;
    }
    return DataSummary.isRatingScale(steps, before.length);
  }

  /**
   * The share of the pairs that stayed whose latest time has moved back, which no new event does.
   */
  double shareMovedBack() {
    double[] known =
        Arrays.stream(times.earlier()).filter(time -> time > -Float.MAX_VALUE).sorted().toArray();
    if (known.length == 0) {
      return 0;
    }
    double slack =
        TIME_SLACK * (known[known.length - 1 - known.length / 100] - known[known.length / 100]);
    int moved = 0;
    for (int k = 0; k < times.shared(); k++) {
      moved += times.later()[k] < times.earlier()[k] - slack ? 1 : 0;
    }
    return (double) moved / times.shared();
  }

  /** The share of the later values that lie outside a range. */
  double shareOutside(double min, double max) {
    int outside = 0;
    for (float value : now) {
      outside += value < (float) min || value > (float) max ? 1 : 0;
    }
    return (double) outside / now.length;
  }
}
