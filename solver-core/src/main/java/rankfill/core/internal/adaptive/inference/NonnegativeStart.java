package rankfill.core.internal.adaptive.inference;

import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * Turns a fit whose rank has been found into a start for non-negative factors, as in the NNDSVD of
 * Boutsidis and Gallopoulos.
 */
public final class NonnegativeStart {
  private NonnegativeStart() {}

  /**
   * Of each column's two signs, the one whose positive parts carry more is kept; the negative parts
   * go. Offsets stay as they are.
   */
  public static Posterior of(Setup setup, Posterior free) {
    double[] inX = signedSquares(free.users());
    double[] inY = signedSquares(free.items());
    Matrix signs =
        FactorLayout.onFeatures(
            free.rank(),
            free.rank(),
            (i, k) ->
                i != k ? 0 : inX[2 * k] * inY[2 * k] >= inX[2 * k + 1] * inY[2 * k + 1] ? 1 : -1);
    return free.with(clipped(setup, free.users(), signs), clipped(setup, free.items(), signs));
  }

  /** Sets the negative features to 0. */
  static void clip(FloatMatrix mean) {
    for (int row = 0; row < mean.rows(); row++) {
      for (int k = FactorLayout.FEATURES; k < mean.stride(); k++) {
        mean.set(row, k, Math.max(0, mean.get(row, k)));
      }
    }
  }

  /** For each feature, the squares of its positive entries, then of its negative ones. */
  private static double[] signedSquares(Factor factor) {
    int rank = factor.columns() - FactorLayout.FEATURES;
    return factor
        .rows()
        .sum(
            (piece, span) -> {
              double[] sums = new double[2 * rank];
              for (int row = 0; row < piece.count(); row++) {
                for (int k = 0; k < rank; k++) {
                  double cell = piece.mean().get(row, FactorLayout.FEATURES + k);
                  sums[2 * k + (cell < 0 ? 1 : 0)] += cell * cell;
                }
              }
              return sums;
            });
  }

  private static Factor clipped(Setup setup, Factor factor, Matrix signs) {
    Factor signed = factor.withPrecisionsFrom(FactorLayout.FEATURES);
    return Factor.of(
        setup,
        factor
            .rows()
            .map(
                (piece, span) -> {
                  FactorRows rows = piece.times(signs, span.workers());
                  clip(rows.mean());
                  return rows;
                })
            .kept(),
        signed.precision());
  }
}
