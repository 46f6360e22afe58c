package rankfill.core.internal.adaptive;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * Proposes a lower rank. Spare columns can hold a term that no observed cell sees, such as one
 * within an empty block; it may be large, so the product's own singular values do not expose it.
 * The submatrix of the best-observed rows and columns is free of it. Its singular values show the
 * gap, and its singular vectors extend to the whole matrix as in Nyström's method.
 */
final class Truncation {
  /** A ratio of neighbouring singular values that may separate true columns from spurious ones. */
  private static final double GAP = 5;

  /**
   * A squared entry of this many prior variances is no draw from the prior, in any size of factor.
   */
  private static final double SPIKE = 25;

  private Truncation() {}

  /** The posterior cut at its widest gap at {@code leastRank} or above; null if there is none. */
  static @Nullable Posterior propose(Posterior posterior, int leastRank, Workers workers) {
    if (posterior.rank() <= leastRank) {
      return null;
    }
    Balance core =
        Balance.of(
            bestObserved(posterior.rows(), posterior.rank()).gram(workers),
            bestObserved(posterior.columns(), posterior.rank()).gram(workers));
    double[] values = core.singularValues();
    int cut = 0;
    double widest = GAP;
    for (int k = leastRank; k < values.length; k++) {
      double next = Math.max(values[k], Math.sqrt(Step.LEAST_NOISE) * values[0]);
      if (values[k - 1] > widest * next) {
        widest = values[k - 1] / next;
        cut = k;
      }
    }
    if (cut == 0) {
      return null;
    }
    return new Posterior(
        turn(posterior.rows(), core.left(), cut, workers),
        turn(posterior.columns(), core.right(), cut, workers),
        posterior.level(),
        posterior.noise(),
        posterior.residualScale());
  }

  /**
   * The features of the tenth of the rows with the least variance, or of a few rows for each
   * column. A row that carries much of a column alone is left out: that column may serve just this
   * row. Where there are offsets the features are centred, which exposes a column that only cancels
   * them.
   */
  private static Matrix bestObserved(Factor factor, int rank) {
    FloatMatrix mean = factor.belief().mean;
    IntPredicate ordinary =
        row ->
            IntStream.range(Lanes.FEATURES, Lanes.FEATURES + rank)
                .allMatch(
                    lane ->
                        mean.get(row, lane) * mean.get(row, lane) * factor.precision()[lane]
                            < Math.max(SPIKE, factor.rows() / 10.0));
    int[] best =
        IntStream.range(0, factor.rows())
            .mapToLong(row -> (long) vagueness(factor, row) << 32 | row)
            .sorted()
            .mapToInt(key -> (int) key)
            .filter(ordinary)
            .limit(Math.max(factor.rows() / 10, 4 * rank))
            .toArray();
    boolean offsets = factor.precision()[0] + factor.precision()[1] > 0;
    double[] center =
        IntStream.range(Lanes.FEATURES, Lanes.FEATURES + rank)
            .mapToDouble(
                lane ->
                    offsets
                        ? Arrays.stream(best)
                            .mapToDouble(row -> mean.get(row, lane))
                            .average()
                            .orElse(0)
                        : 0)
            .toArray();
    return Matrix.of(
        best.length, rank, (i, k) -> mean.get(best[i], Lanes.FEATURES + k) - center[k]);
  }

  /**
   * Rises with the geometric mean of a row's variances: a float's bits are nearly its logarithm.
   */
  private static int vagueness(Factor factor, int row) {
    return (int)
        IntStream.range(Lanes.FEATURES, factor.precision().length)
            .map(lane -> Float.floatToRawIntBits(factor.belief().variance.get(row, lane)))
            .average()
            .orElse(0);
  }

  private static Factor turn(Factor factor, Matrix turn, int rank, Workers workers) {
    int features = Lanes.FEATURES;
    Matrix map =
        Matrix.of(
            features + turn.rows(),
            features + rank,
            (i, k) ->
                i >= features && k >= features
                    ? turn.get(i - features, k - features)
                    : i == k ? 1 : 0);
    Belief turned = factor.belief().mapped(map, workers);
    double[] precision = Arrays.copyOf(factor.precision(), map.columns());
    for (int lane = features; lane < precision.length; lane++) {
      double spread = 0;
      for (int row = 0; row < factor.rows(); row++) {
        spread +=
            turned.mean.get(row, lane) * turned.mean.get(row, lane)
                + turned.variance.get(row, lane);
      }
      precision[lane] = Factor.precisionFor(factor.rows(), spread);
    }
    return new Factor(turned, precision);
  }
}
