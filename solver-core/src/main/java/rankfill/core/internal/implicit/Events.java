package rankfill.core.internal.implicit;

import java.util.Arrays;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;

/**
 * The implicit solver's problem on an engine's entries, less those that are held back:
 *
 * <pre>Σ_observed (xᵤ·yᵢ − 1)²  +  Σ_all aᵤ·bᵢ·(xᵤ·yᵢ)²  +  λ·(Σ rᵤ·‖xᵤ‖² + Σ rᵢ·‖yᵢ‖²)</pre>
 *
 * It is the loss of Hu, Koren and Volinsky in the form of Rendle and others, with the weights of
 * {@link Weighting}.
 */
final class Events {
  /** One step ranks as well as an exact solution. Projected steps are slower to converge. */
  private static final int STEPS = 1;

  private static final int PROJECTED_STEPS = 6;

  /**
   * The factors after an iteration.
   *
   * @param objective for each entry
   * @param error the root mean square of x·y − 1 over the entries, before the last half step
   */
  record AfterIteration(FactorPair factors, double objective, double error) {}

  private final Engine engine;
  private final LeftOut leftOut;
  private final boolean nonnegative;
  private final BySide<Rows<RowCounts>> counts;
  private final BySide<Weighting> weightings;
  private final int activeUsers;
  private final long entries;

  /** The counts are those of the entries that are not left out. */
  Events(Engine engine, LeftOut leftOut, BySide<Rows<RowCounts>> counts, boolean nonnegative) {
    this.engine = engine;
    this.leftOut = leftOut;
    this.nonnegative = nonnegative;
    this.counts = counts.map(Rows::pinned);
    BySide<double[]> sizes =
        this.counts.map(
            rows ->
                rows.sum(
                    (piece, span) ->
                        new double[] {
                          Arrays.stream(piece.counts()).filter(count -> count > 0).count(),
                          Arrays.stream(piece.counts()).asLongStream().sum()
                        }));
    activeUsers = (int) sizes.users()[0];
    entries = (long) sizes.users()[1];
    weightings =
        BySide.of(
            side ->
                Weighting.of(
                    this.counts.get(side),
                    (int) sizes.get(side.other())[0],
                    (long) sizes.users()[1]));
  }

  /** The same problem with more entries left out, of which these are the users and the items. */
  Events without(HeldBack heldBack, BySide<int[]> ids) {
    return new Events(
        engine,
        leftOut.with(heldBack),
        BySide.of(side -> RowCounts.without(counts(side), ids.get(side))),
        nonnegative);
  }

  boolean isNonnegative() {
    return nonnegative;
  }

  LeftOut leftOut() {
    return leftOut;
  }

  long entries() {
    return entries;
  }

  /** How many users have entries. */
  int activeUsers() {
    return activeUsers;
  }

  Rows<RowCounts> counts(Side side) {
    return counts.get(side);
  }

  Weighting weighting(Side side) {
    return weightings.get(side);
  }

  /** Moves X, then Y. */
  AfterIteration iterate(FactorPair from, double ridge) {
    AfterHalfStep x = halfStep(Side.USERS, from, ridge);
    AfterHalfStep y = halfStep(Side.ITEMS, x.factors, ridge);
    double[] sums =
        y.result.sum((piece, span) -> new double[] {sum(piece.objective()), sum(piece.misfit())});
    return new AfterIteration(
        y.factors, (sums[0] + ridge * y.fixedRidge) / entries, Math.sqrt(sums[1] / entries));
  }

  /** The factors after a half step, and Σ r·‖y‖² over the side that stayed. */
  private record AfterHalfStep(
      FactorPair factors, Rows<ImplicitHalfStep.SolvedRows> result, double fixedRidge) {}

  private AfterHalfStep halfStep(Side side, FactorPair from, double ridge) {
    int width = from.width();
    Weighting other = weighting(side.other());
    WeightedGram fixed =
        from.factor(side.other())
            .zip(counts(side.other()), (piece, count, span) -> new CountedRows(piece, count))
            .reduce(
                (piece, span) -> WeightedGram.of(piece, width, other, span.workers()),
                WeightedGram::plus);
    FactorPair start = from;
    ImplicitHalfStep step;
    if (nonnegative) {
      step =
          ImplicitHalfStep.nonnegative(
              weighting(side), ridge, fixed.gram(), leftOut, PROJECTED_STEPS);
    } else {
      Decompositions.Eigen eigen = Decompositions.eigen(fixed.gram());
      Matrix basis = eigen.vectors();
      start =
          from.with(
              side.other(),
              from.factor(side.other())
                  .map((piece, span) -> TallProducts.times(piece, basis, span.workers()))
                  .kept());
      step = ImplicitHalfStep.turned(weighting(side), ridge, eigen.values(), basis, leftOut, STEPS);
    }
    Rows<ImplicitHalfStep.SolvedRows> result =
        engine.update(
            start
                .factor(side)
                .zip(counts(side), (piece, count, span) -> new CountedRows(piece, count)),
            start.factor(side.other()),
            Float.BYTES * (FloatMatrix.strideFor(width) + 2),
            step);
    return new AfterHalfStep(
        start.with(side, result.map((piece, span) -> piece.factor())), result, fixed.ridge());
  }

  private static double sum(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum;
  }
}
