package rankfill.core.internal.adaptive.search;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * Proposes a lower rank. Spare columns can hold a term that no observed cell sees, such as one
 * within an empty block; it may be large, so the product's own singular values do not expose it.
 * The submatrix of the best-observed users and items is free of it. Its singular values show the
 * gap, and its singular vectors extend to the whole matrix as in Nyström's method.
 */
final class LowerRank {
  /** A ratio of neighbouring singular values that may separate true columns from spurious ones. */
  private static final double GAP = 5;

  /**
   * A row is left out if the square of one of its entries exceeds so many prior variances. That is
   * five standard deviations, so its column probably serves this row alone.
   */
  private static final double SPIKE = 25;

  /** One row in so many counts as best-observed, but at least four rows for each column do. */
  private static final int BEST_ONE_IN = 10;

  private static final int BEST_PER_COLUMN = 4;

  private LowerRank() {}

  /**
   * Returns the estimate cut at the widest gap between singular values that leaves at least {@code
   * leastRank} columns, or null if there is no gap.
   */
  static @Nullable Posterior propose(Posterior posterior, int leastRank) {
    if (posterior.rank() <= leastRank) {
      return null;
    }
    Balance core =
        Balance.of(bestObservedGram(posterior.users()), bestObservedGram(posterior.items()));
    double[] values = core.singularValues();
    int cut = 0;
    double widest = GAP;
    for (int k = leastRank; k < values.length; k++) {
      double next = Math.max(values[k], Math.sqrt(AdaptiveIteration.LEAST_NOISE) * values[0]);
      if (values[k - 1] > widest * next) {
        widest = values[k - 1] / next;
        cut = k;
      }
    }
    return cut == 0
        ? null
        : posterior.with(
            turn(posterior.users(), core.left(), cut), turn(posterior.items(), core.right(), cut));
  }

  private static Matrix bestObservedGram(Factor factor) {
    double[] precision = factor.precision();
    double spike = Math.max(SPIKE, (double) factor.rows().count() / BEST_ONE_IN);
    return factor
        .rows()
        .reduce(
            (piece, span) -> {
              Matrix best = bestObserved(piece, precision, spike);
              return best.transpose().times(best);
            },
            (a, b) -> a.plus(1, b));
  }

  /**
   * The features of a piece's rows with the least variance. A row that carries much of a column
   * alone is left out: that column may serve just this row. Where there are offsets the features
   * are centred, which exposes a column that only cancels them.
   */
  private static Matrix bestObserved(FactorRows rows, double[] precision, double spike) {
    FloatMatrix mean = rows.mean();
    int rank = precision.length - FactorLayout.FEATURES;
    IntPredicate ordinary =
        row ->
            IntStream.range(FactorLayout.FEATURES, precision.length)
                .allMatch(k -> mean.get(row, k) * mean.get(row, k) * precision[k] < spike);
    long[] keys = new long[rows.count()];
    Arrays.setAll(keys, row -> (long) logVariance(rows, row, precision.length) << 32 | row);
    int[] best =
        Arrays.stream(keys)
            .sorted()
            .mapToInt(key -> (int) key)
            .filter(ordinary)
            .limit(Math.max(rows.count() / BEST_ONE_IN, BEST_PER_COLUMN * rank))
            .toArray();
    boolean offsets = precision[0] + precision[1] > 0;
    double[] center =
        IntStream.range(FactorLayout.FEATURES, precision.length)
            .mapToDouble(
                k ->
                    offsets
                        ? Arrays.stream(best)
                            .mapToDouble(row -> mean.get(row, k))
                            .average()
                            .orElse(0)
                        : 0)
            .toArray();
    return Matrix.of(
        best.length, rank, (i, k) -> mean.get(best[i], FactorLayout.FEATURES + k) - center[k]);
  }

  /**
   * Returns a key that sorts rows by the geometric mean of their variances. A float's bits, read as
   * an integer, are nearly its logarithm, and much quicker to get.
   */
  private static int logVariance(FactorRows rows, int row, int columns) {
    long sum = 0;
    for (int k = FactorLayout.FEATURES; k < columns; k++) {
      sum += Float.floatToRawIntBits(rows.variance().get(row, k));
    }
    return (int) (sum / (columns - FactorLayout.FEATURES));
  }

  private static Factor turn(Factor factor, Matrix turn, int rank) {
    return factor
        .times(
            FactorLayout.onFeatures(turn.rows(), rank, turn::get),
            Arrays.copyOf(factor.precision(), FactorLayout.FEATURES + rank))
        .withPrecisionsFrom(FactorLayout.FEATURES);
  }
}
