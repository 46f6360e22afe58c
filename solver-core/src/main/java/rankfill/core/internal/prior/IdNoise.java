package rankfill.core.internal.prior;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Span;

/**
 * A noise level for each id: some users are erratic, and some items divide people. A row's
 * precision has the prior Gamma(k, k), with k by empirical Bayes. For n entries whose squared
 * errors add up to q·σ², its posterior mean is (k + n/2) / (k + q/2). An entry has a user and an
 * item, so each gets the square root of that as its weight.
 */
public final class IdNoise {
  /** A weight is a precision to this power. Intervals take the whole precision. */
  public static final double POWER = 0.5;

  /** The candidates for k are 2, 4, … At the last, all ids are taken to be alike. */
  private static final int SHAPES = 10;

  /** About this many rows suffice to choose among them. */
  private static final int SAMPLE = 2048;

  /**
   * The correction in {@link #intervalPower} is of first order, so its share is kept above this.
   */
  private static final double LEAST_MISFIT_SHARE = 0.7;

  private IdNoise() {}

  /**
   * For each candidate, the log likelihood of a sample of these rows, out of so many on their side.
   */
  public static double[] likelihoods(
      RowCounts counts, IntToDoubleFunction errors, Span span, int allRows) {
    int every = Math.max(1, allRows / SAMPLE);
    double[] sums = new double[SHAPES];
    for (int row = Math.floorMod(-span.first(), every); row < span.count(); row += every) {
      double halfCount = counts.get(row) / 2.0;
      double halfErrors = errors.applyAsDouble(row) / 2;
      for (int s = 0; s < SHAPES; s++) {
        double k = 2 << s;
        sums[s] +=
            (k + halfCount - 0.5) * Math.log(k + halfCount)
                + 0.5 * Math.log(k)
                + (1 / (k + halfCount) - 1 / k) / 12
                - (k + halfCount) * Math.log(k + halfErrors);
      }
    }
    return sums;
  }

  /** The likeliest k, or 0 if the ids are alike. */
  public static double shape(double[] likelihoods) {
    int best =
        IntStream.range(0, SHAPES)
            .reduce((a, b) -> likelihoods[b] > likelihoods[a] ? b : a)
            .orElseThrow();
    return best == SHAPES - 1 ? 0 : 2 << best;
  }

  /**
   * The power of a user's precision that the weight stands for in an interval. A part of each
   * expected error is the factors' uncertainty, which follows the weight and not the whole
   * precision. That makes users look more alike than they are, once in the estimate of their noise
   * and once more in the interval, and this undoes both to first order.
   *
   * @param misfitShare the rest: the share of σ² that is squared residuals
   */
  public static double intervalPower(double misfitShare) {
    return POWER * Math.min(1, Math.max(LEAST_MISFIT_SHARE, misfitShare));
  }

  /** Each row's weight; empty if the shape is 0. */
  public static float[] weights(RowCounts counts, IntToDoubleFunction errors, double shape) {
    float[] weights = new float[shape == 0 ? 0 : counts.counts().length];
    for (int row = 0; row < weights.length; row++) {
      weights[row] =
          (float)
              Math.pow(
                  (shape + counts.get(row) / 2.0) / (shape + errors.applyAsDouble(row) / 2), POWER);
    }
    return weights;
  }
}
