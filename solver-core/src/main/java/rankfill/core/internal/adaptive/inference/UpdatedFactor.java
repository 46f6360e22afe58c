package rankfill.core.internal.adaptive.inference;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.prior.Prior;

/**
 * A factor just after its half step, still with its old precisions.
 *
 * @param cross covariatesᵀ·X under a learned prior; else null
 */
record UpdatedFactor(Factor factor, ColumnSums sums, @Nullable Matrix cross) {
  /** Takes a half step toward a prior mean of zero. */
  static UpdatedFactor of(Engine engine, Factor own, Factor fixed, HalfStep step) {
    int columns = own.columns();
    Rows<HalfStep.NewRows> moved =
        engine.update(
            own.rows().map((piece, span) -> HalfStep.OldRows.of(piece)),
            fixed.rows(),
            step.bytesPerRow(),
            step);
    return new UpdatedFactor(
        own.with(moved.map((piece, span) -> piece.rows())),
        moved.reduce(
            (piece, span) -> ColumnSums.of(piece, columns, span.workers()), ColumnSums::merge),
        null);
  }

  int count() {
    return factor.rows().count();
  }

  /**
   * Returns, for each column of the factor times a matrix, how much of its sum of squares the prior
   * mean explains.
   */
  double[] explained(Setup setup, Matrix map) {
    Prior prior = factor.prior();
    return prior == null
        ? new double[map.columns()]
        : prior
            .times(map)
            .explained(
                requireNonNull(setup.covariates(factor.side())), requireNonNull(cross).times(map));
  }

  /** The divergence of the offsets and the kept columns from their best priors, in nats. */
  double divergence(Setup setup, int[] kept) {
    Prior prior = factor.prior();
    double[] explained =
        prior == null
            ? new double[factor.columns()]
            : prior.explained(
                requireNonNull(setup.covariates(factor.side())), requireNonNull(cross));
    return IntStream.concat(IntStream.range(0, FactorLayout.FEATURES), Arrays.stream(kept))
        .filter(k -> factor.precision()[k] > 0)
        .mapToDouble(
            k ->
                0.5
                        * (count()
                                * Math.log(
                                    (Math.max(0, sums.squares()[k] - explained[k])
                                            + sums.variances()[k])
                                        / count())
                            - sums.logVariances()[k])
                    + (prior == null ? 0 : prior.divergence()[k]))
        .sum();
  }
}
