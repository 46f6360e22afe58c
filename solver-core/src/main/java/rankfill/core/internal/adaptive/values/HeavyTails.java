package rankfill.core.internal.adaptive.values;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * Finds values so far out that they would decide a squared loss alone, and spread to their
 * neighbours.
 */
final class HeavyTails {
  /** Only data with a value this many standard deviations out are looked at. */
  private static final double FAR = 5;

  /** The shares at each end that may be capped, the least first. */
  private static final double[] TAILS = {0.01, 0.025, 0.05};

  /**
   * A tail is heavy if capping it takes away this share of the sum of squares. Of normal values it
   * takes 2%, and of a product of two normal ones 15%.
   */
  private static final double HEAVY = 0.4;

  /** Each histogram is about the last one's median, and so resolves the bulk 30 times finer. */
  private static final int REFINEMENTS = 4;

  /**
   * A tail goes on beyond a cap while this share of the values above it lies within twice the cap.
   * Outliers leave a gap instead.
   */
  private static final double GOING_ON = 0.25;

  /** So many values are capped however the tail goes on. */
  private static final double LEAST_CAPPED = 3;

  /**
   * The caps.
   *
   * @param stillHeavy whether the tail went on so far that the capped values have a heavy one too
   */
  record Caps(ValueMap map, boolean stillHeavy) {}

  private HeavyTails() {}

  /** The caps, or null if the tails are not heavy. */
  static @Nullable Caps caps(Engine engine, DataSummary data) {
    if (Math.max(data.max() - data.mean(), data.mean() - data.min()) <= FAR * data.deviation()) {
      return null;
    }
    double unit = data.deviation();
    double center = data.mean();
    ResidualHistogram values = ResidualHistogram.ofValues(engine, center, unit, data.meanWeight());
    double least = 1.5 / data.entries();
    if (squares(values, Math.max(least, TAILS[0])) > (1 - HEAVY) * squares(values, 0)) {
      return null;
    }
    for (int round = 0; round < REFINEMENTS; round++) {
      center += unit * values.quantile(0.5);
      values = ResidualHistogram.ofValues(engine, center, unit, data.meanWeight());
    }
    int chosen = 0;
    while (chosen + 1 < TAILS.length
        && squares(values, TAILS[chosen + 1]) < (1 - HEAVY) * squares(values, TAILS[chosen])) {
      chosen++;
    }
    double tail = Math.max(least, TAILS[chosen]);
    // Both caps lie equally far out, so a tail that is not heavy stays whole.
    double bulk = Math.max(values.quantile(1 - tail), -values.quantile(tail));
    if (bulk <= 1e-6) {
      return null;
    }
    double reach = bulk;
    while (beyond(values, 2 * reach) <= (1 - GOING_ON) * beyond(values, reach)
        && beyond(values, 2 * reach) * data.entries() >= LEAST_CAPPED) {
      reach *= 2;
    }
    return new Caps(
        ValueMap.capping(center - unit * reach, center + unit * reach), reach >= 4 * bulk);
  }

  private static double beyond(ResidualHistogram values, double reach) {
    return values.mean(value -> Math.abs(value) > reach ? 1 : 0);
  }

  /** The mean square about the center, with this share at each end capped. */
  private static double squares(ResidualHistogram values, double tail) {
    double least = values.quantile(tail);
    double greatest = values.quantile(1 - tail);
    return values.mean(value -> Math.pow(Math.max(least, Math.min(greatest, value)), 2));
  }

  static String warning(DataSummary data, @Nullable ValueMap applied, boolean offsetsOnly) {
    return String.format(
        Locale.ROOT,
        "A few values lie far beyond the rest (from %.4g to %.4g), %s. If they count plays, clicks or purchases, fit with --implicit. If they are outliers, try --loss huber.",
        data.min(),
        data.max(),
        applied == null
            ? "and may spoil the fit"
            : String.format(
                Locale.ROOT,
                "so the fit took values only from %.4g to %.4g, and capped the others%s",
                Math.max(data.min(), applied.least()),
                Math.min(data.max(), applied.greatest()),
                offsetsOnly
                    ? ". It has offsets only, since factors would follow the largest values"
                    : ""));
  }
}
