package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.prior.Covariates;
import rankfill.core.internal.prior.IdNoise;
import rankfill.core.internal.prior.Prior;

/**
 * One factor, X or Y.
 *
 * @param precision the prior precision a of each column; 0 for a column that does not move
 * @param prior null if the prior mean is zero
 * @param noiseShape the k of {@link IdNoise} that the rows' weights came from; 0 if they have none
 */
public record Factor(
    Rows<FactorRows> rows, double[] precision, @Nullable Prior prior, double noiseShape) {
  /** Keeps the precision of a column that has vanished finite. */
  static final double MOST_PRECISION = 1e15;

  /** A factor that has learned no prior yet. */
  public static Factor of(Setup setup, Rows<FactorRows> rows, double[] precision) {
    Covariates covariates = setup.covariates(rows.side());
    Prior prior = covariates == null ? null : Prior.initial(covariates, precision.length);
    if (covariates != null && prior != null) {
      // The constant column is its own prior mean, so a map that shifts the offsets shifts their
      // prior too.
      prior.weights().set(covariates.width() - 1, FactorLayout.constant(rows.side()), 1);
    }
    return new Factor(rows, precision, prior, 0);
  }

  /**
   * The best precision for a column whose squared deviations and variances add up to {@code
   * scatter}.
   */
  public static double precisionFor(int rows, double scatter) {
    return Math.min(MOST_PRECISION, rows / scatter);
  }

  public Side side() {
    return rows.side();
  }

  public int columns() {
    return precision.length;
  }

  Factor with(Rows<FactorRows> others) {
    return new Factor(others, precision, prior, noiseShape);
  }

  /** This factor times a matrix. */
  public Factor times(Matrix map, double[] newPrecision) {
    return new Factor(
        rows.map((piece, span) -> piece.times(map, span.workers())).kept(),
        newPrecision,
        prior == null ? null : prior.times(map),
        noiseShape);
  }

  /** With so many features: the last are cut off, or zero ones are added. */
  Factor resized(int rank) {
    return times(
        FactorLayout.onFeatures(columns() - FactorLayout.FEATURES, rank, (i, k) -> i == k ? 1 : 0),
        Arrays.copyOf(precision, FactorLayout.FEATURES + rank));
  }

  /**
   * With the precisions that the sizes of the columns suggest for a prior mean of zero, from this
   * column on.
   */
  public Factor withPrecisionsFrom(int first) {
    int columns = columns();
    double[] scatter = rows.sum((piece, span) -> piece.secondMoments(columns));
    return new Factor(
        rows,
        IntStream.range(0, columns)
            .mapToDouble(
                k ->
                    k < first || precision[k] == 0
                        ? precision[k]
                        : precisionFor(rows.count(), scatter[k]))
            .toArray(),
        prior,
        noiseShape);
  }

  public Matrix gram() {
    int columns = columns();
    return rows.reduce(
        (piece, span) -> TallProducts.gram(piece.mean(), columns, span.workers()),
        (a, b) -> a.plus(1, b));
  }
}
