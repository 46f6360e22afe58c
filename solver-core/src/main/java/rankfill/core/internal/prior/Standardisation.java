package rankfill.core.internal.prior;

import java.io.Serializable;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Rows;

/**
 * Centres the covariates, and scales each group of them to a mean squared norm of 1. What a row
 * lacks becomes zero, which is average.
 *
 * @param patternWidth the attributes start one after this many covariates, and end before the last
 */
public record Standardisation(int patternWidth, double[] centers, double[] scales)
    implements Serializable {
  /** A group that varies less is constant but for rounding, and is left out. */
  private static final double LEAST_VARIANCE = 1e-6;

  static Standardisation of(Rows<CovariateRows> raw, int patternWidth, int[] groups) {
    int width = groups.length;
    double[] sums =
        raw.sum(
            (piece, span) ->
                span.workers()
                    .sum(
                        span.count(),
                        2 * width + 2,
                        (from, to) -> moments(piece, width, from, to)));
    IntToDoubleFunction rows = p -> Math.max(1, sums[2 * width + (p > patternWidth ? 1 : 0)]);
    double[] centers =
        IntStream.range(0, width)
            .mapToDouble(p -> p < width - 1 ? sums[p] / rows.applyAsDouble(p) : 0)
            .toArray();
    double[] variances = new double[groups[width - 1] + 1];
    for (int p = 0; p < width; p++) {
      variances[groups[p]] += sums[width + p] / rows.applyAsDouble(p) - centers[p] * centers[p];
    }
    return new Standardisation(
        patternWidth,
        centers,
        IntStream.range(0, width)
            .mapToDouble(
                p ->
                    p == width - 1
                        ? 1
                        : variances[groups[p]] > LEAST_VARIANCE
                            ? 1 / Math.sqrt(variances[groups[p]])
                            : 0)
            .toArray());
  }

  /**
   * Over the rows with entries: each covariate's sum, then its squares, then the number of rows,
   * and of those with attributes.
   */
  private static double[] moments(CovariateRows piece, int width, int from, int to) {
    double[] sums = new double[2 * width + 2];
    for (int row = from; row < to; row++) {
      if (piece.counts().get(row) > 0) {
        for (int p = 0; p < width; p++) {
          double value = piece.values().get(row, p);
          sums[p] += value;
          sums[width + p] += value * value;
        }
        sums[2 * width]++;
        sums[2 * width + 1] += piece.attributed()[row] ? 1 : 0;
      }
    }
    return sums;
  }

  public CovariateRows apply(CovariateRows raw, Workers workers) {
    int width = centers.length;
    FloatMatrix values = new FloatMatrix(raw.values().rows(), width);
    workers.forStrips(
        values.rows(),
        (from, to) -> {
          for (int row = from; row < to; row++) {
            int end = raw.attributed()[row] ? width - 1 : patternWidth + 1;
            for (int p = raw.counts().get(row) > 0 ? 0 : patternWidth + 1; p < end; p++) {
              values.set(row, p, (raw.values().get(row, p) - centers[p]) * scales[p]);
            }
            values.set(row, width - 1, 1);
          }
        });
    return new CovariateRows(values, raw.counts(), raw.attributed());
  }
}
