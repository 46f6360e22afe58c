package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.Matrix;

/**
 * Ends an iteration by giving the factors a standard form, in which each column can be judged by
 * itself. It drops the columns whose gain is below λ, turns the rest to the singular vectors of
 * X·Yᵀ, limits their norms to the paper's bound ς, and moves the offsets' means into the constant.
 * All of that is one small matrix for each factor, which the driver finds from sums alone.
 */
record Rebalancing(
    Factor users, Factor items, double[] singularValues, double userShift, double itemShift) {
  /**
   * Keeps the given columns of the two factors, besides the offsets. Non-negative factors are only
   * scaled.
   */
  static Rebalancing of(
      Setup setup, UpdatedFactor x, UpdatedFactor y, int[] kept, boolean nonnegative) {
    double bound = setup.limits().bound();
    Matrix gramX = restrict(x.sums().gram(), kept);
    Matrix gramY = restrict(y.sums().gram(), kept);
    Balance balance = nonnegative ? Balance.byScale(gramX, gramY) : Balance.of(gramX, gramY);
    double[] values =
        Arrays.stream(balance.singularValues()).map(s -> Math.min(s, bound * bound)).toArray();
    double[] projection =
        IntStream.range(0, kept.length)
            .mapToDouble(
                k -> values[k] == 0 ? 0 : Math.sqrt(values[k] / balance.singularValues()[k]))
            .toArray();
    return new Rebalancing(
        turn(setup, x, kept, balance.left().scaleColumns(projection), values),
        turn(setup, y, kept, balance.right().scaleColumns(projection), values),
        values,
        meanOffset(x),
        meanOffset(y));
  }

  /** The offsets' product with the constant column is their sum, so the Gram matrix has it. */
  private static double meanOffset(UpdatedFactor updated) {
    return updated.sums().gram().get(0, 1) / updated.count();
  }

  private static Matrix restrict(Matrix gram, int[] kept) {
    return Matrix.of(kept.length, kept.length, (i, k) -> gram.get(kept[i], kept[k]));
  }

  private static Factor turn(
      Setup setup, UpdatedFactor updated, int[] kept, Matrix turn, double[] squares) {
    Factor factor = updated.factor();
    ColumnSums sums = updated.sums();
    Side side = factor.side();
    int offset = FactorLayout.offset(side);
    double shift = meanOffset(updated);
    Matrix map =
        FactorLayout.onFeatures(factor.columns() - FactorLayout.FEATURES, kept.length, (i, k) -> 0);
    map.set(FactorLayout.constant(side), offset, -shift);
    double[] norms = new double[map.columns()];
    double[] variances = new double[map.columns()];
    norms[offset] = sums.squares()[offset] - updated.count() * shift * shift;
    variances[offset] = sums.variances()[offset];
    for (int k = 0; k < kept.length; k++) {
      norms[FactorLayout.FEATURES + k] = squares[k];
      for (int i = 0; i < kept.length; i++) {
        double share = turn.get(i, k);
        map.set(kept[i], FactorLayout.FEATURES + k, share);
        variances[FactorLayout.FEATURES + k] += share * share * sums.variances()[kept[i]];
      }
    }
    double[] explained = updated.explained(setup, map);
    return factor.times(
        map,
        IntStream.range(0, norms.length)
            .mapToDouble(
                k ->
                    k < FactorLayout.FEATURES && factor.precision()[k] == 0
                        ? 0
                        : Factor.precisionFor(
                            updated.count(), Math.max(0, norms[k] - explained[k]) + variances[k]))
            .toArray());
  }
}
