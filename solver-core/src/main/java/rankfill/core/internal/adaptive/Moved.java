package rankfill.core.internal.adaptive;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * A factor just after its half step, with the sums that the driver needs of it. Per-lane arrays
 * hold sums over all rows.
 *
 * @param signal Σ mean² / variance, which is the column's gain in units of σ² / 2
 */
record Moved(
    Belief belief,
    double[] oldPrecision,
    double[] squares,
    double[] variances,
    double[] signal,
    double[] logVariances,
    double misfit,
    double doubt,
    double gradientNorm,
    ResidualHistogram residuals) {

  /** A double holds the product of this many variances, which spares most logarithms. */
  private static final int FACTORS_PER_LOG = 8;

  static Moved take(Engine engine, Side side, Factor own, Belief fixed, HalfStep step) {
    int stride = fixed.mean.stride();
    List<HalfStep.Part> parts =
        engine.run(side, own.belief().mean::slice, fixed, Float.BYTES * (2 * stride + 3), step);
    Belief belief = new Belief(own.rows(), stride);
    engine
        .workers()
        .forEach(
            parts.size(),
            block -> {
              belief.mean.paste(engine.ranges(side).from(block), parts.get(block).belief.mean);
              belief.variance.paste(
                  engine.ranges(side).from(block), parts.get(block).belief.variance);
            });
    double misfit = 0;
    double doubt = 0;
    double gradient = 0;
    ResidualHistogram residuals = new ResidualHistogram();
    for (HalfStep.Part part : parts) {
      for (int row = 0; row < part.misfit.length; row++) {
        misfit += part.misfit[row];
        doubt += part.doubt[row];
        gradient += part.gradientSquares[row];
      }
      if (part.residuals != null) {
        residuals.add(part.residuals);
      }
    }
    int lanes = own.precision().length;
    double[] sums =
        engine
            .workers()
            .sum(own.rows(), 4 * lanes, (from, to) -> laneSums(belief, lanes, from, to));
    IntFunction<double[]> quarter = q -> Arrays.copyOfRange(sums, q * lanes, (q + 1) * lanes);
    return new Moved(
        belief,
        own.precision(),
        quarter.apply(0),
        quarter.apply(1),
        quarter.apply(2),
        quarter.apply(3),
        misfit,
        doubt,
        Math.sqrt(gradient),
        residuals);
  }

  private static double[] laneSums(Belief belief, int lanes, int from, int to) {
    float[] mean = belief.mean.data();
    float[] variance = belief.variance.data();
    int stride = belief.mean.stride();
    double[] sums = new double[4 * lanes];
    for (int first = from; first < to; first += FACTORS_PER_LOG) {
      int end = Math.min(to, first + FACTORS_PER_LOG) * stride;
      for (int k = 0; k < lanes; k++) {
        double squares = 0;
        double variances = 0;
        double signal = 0;
        double product = 1;
        for (int at = first * stride + k; at < end; at += stride) {
          float square = mean[at] * mean[at];
          float doubt = variance[at] + Float.MIN_NORMAL;
          squares += square;
          variances += variance[at];
          signal += square / doubt;
          product *= doubt;
        }
        sums[k] += squares;
        sums[lanes + k] += variances;
        sums[2 * lanes + k] += signal;
        sums[3 * lanes + k] += Math.log(product);
      }
    }
    return sums;
  }

  int rows() {
    return belief.mean.rows();
  }

  /** The divergence of the offsets and the kept lanes from their best priors, in nats. */
  double divergence(int[] kept) {
    return IntStream.concat(IntStream.range(0, Lanes.FEATURES), Arrays.stream(kept))
        .filter(k -> oldPrecision[k] > 0)
        .mapToDouble(
            k -> 0.5 * (rows() * Math.log((squares[k] + variances[k]) / rows()) - logVariances[k]))
        .sum();
  }
}
