package rankfill.core.internal.adaptive.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.Matrix;

/**
 * Finds a column that only copies the offsets. A learned prior lets a column be nearly constant on
 * one side at no cost, and its gain then counts what the other side's offsets could hold as well.
 * Centring both factors moves that part to the offsets, and shows what is left of the column.
 */
final class OffsetCopy {
  /**
   * Centring must shrink the least singular value to this share. It hardly changes that of true
   * columns.
   */
  private static final double LEFT = 0.6;

  private OffsetCopy() {}

  /**
   * The posterior without such a column, or null if it has none. A column stays if what is left of
   * it stands clear of the noise.
   */
  static @Nullable Posterior removed(Iterate step, double weakestGain) {
    Posterior posterior = step.posterior();
    int rank = posterior.rank();
    Matrix gramX = posterior.users().gram();
    Matrix gramY = posterior.items().gram();
    double[] meanX = means(gramX, Side.USERS);
    double[] meanY = means(gramY, Side.ITEMS);
    Balance centred =
        Balance.of(
            centred(gramX, meanX, posterior.users()), centred(gramY, meanY, posterior.items()));
    double left = centred.singularValues()[rank - 1] / step.singularValues()[rank - 1];
    if (!(left < LEFT && left * left * weakestGain < Thresholds.GAIN_CLEAR_OF_NOISE)) {
      return null;
    }
    double product = IntStream.range(0, rank).mapToDouble(k -> meanX[k] * meanY[k]).sum();
    return new Posterior(
        cut(posterior.users(), centred.left(), meanX, meanY, product),
        cut(posterior.items(), centred.right(), meanY, meanX, product),
        posterior.level() + product,
        posterior.noise(),
        posterior.residualScale());
  }

  /** Returns the mean of each column. Its product with the constant column is its sum. */
  private static double[] means(Matrix gram, Side side) {
    int constant = FactorLayout.constant(side);
    return IntStream.range(FactorLayout.FEATURES, gram.rows())
        .mapToDouble(k -> gram.get(constant, k) / gram.get(constant, constant))
        .toArray();
  }

  private static Matrix centred(Matrix gram, double[] mean, Factor factor) {
    return Matrix.of(
        mean.length,
        mean.length,
        (i, k) ->
            gram.get(FactorLayout.FEATURES + i, FactorLayout.FEATURES + k)
                - factor.rows().count() * mean[i] * mean[k]);
  }

  /**
   * Centres and turns the features, without the last. The offsets take up their product with the
   * other side's mean.
   */
  private static Factor cut(
      Factor factor, Matrix turn, double[] mean, double[] otherMean, double product) {
    int rank = mean.length;
    int offset = FactorLayout.offset(factor.side());
    int constant = FactorLayout.constant(factor.side());
    Matrix map = FactorLayout.onFeatures(rank, rank - 1, turn::get);
    Matrix turnedMean = Matrix.of(1, rank, (i, k) -> mean[k]).times(turn);
    map.set(constant, offset, -product);
    for (int k = 0; k < rank; k++) {
      map.set(FactorLayout.FEATURES + k, offset, otherMean[k]);
      if (k < rank - 1) {
        map.set(constant, FactorLayout.FEATURES + k, -turnedMean.get(0, k));
      }
    }
    return factor
        .times(map, Arrays.copyOf(factor.precision(), map.columns()))
        .withPrecisionsFrom(0);
  }
}
