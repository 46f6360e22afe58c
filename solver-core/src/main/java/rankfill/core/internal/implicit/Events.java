package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;

/**
 * The implicit solver's problem on an engine's entries, less those that are held back:
 *
 * <pre>Σ_observed (xᵤ·yᵢ − 1)²  +  Σ_all aᵤ·bᵢ·(xᵤ·yᵢ)²  +  λ·(Σ rᵤ·‖xᵤ‖² + Σ rᵢ·‖yᵢ‖²)</pre>
 *
 * It is the loss of Hu, Koren and Volinsky in the form of Rendle and others, with the weights of
 * {@link Weighting}.
 */
final class Events {
  /**
   * Two conjugate-gradient steps rank as well as an exact solution. Projected steps are slower to
   * converge.
   */
  private static final int STEPS = 2;

  private static final int PROJECTED_STEPS = 6;

  /**
   * The factors after an iteration.
   *
   * @param objective for each entry
   * @param error the root mean square of x·y − 1 over the entries, before the last half step
   */
  record AfterIteration(FactorPair factors, double objective, double error) {}

  private final Engine engine;
  private final HeldBack heldBack;
  private final boolean nonnegative;
  private final Map<Side, Rows<RowCounts>> counts;
  private final Map<Side, Weighting> weightings = new EnumMap<>(Side.class);
  private final long entries;

  Events(
      Engine engine,
      HeldBack heldBack,
      Rows<RowCounts> userCounts,
      Rows<RowCounts> itemCounts,
      boolean nonnegative) {
    this.engine = engine;
    this.heldBack = heldBack;
    this.nonnegative = nonnegative;
    counts = Map.of(Side.USERS, userCounts.pinned(), Side.ITEMS, itemCounts.pinned());
    entries = Arrays.stream(itemCounts.whole().counts()).asLongStream().sum();
    for (Side side : Side.values()) {
      weightings.put(side, Weighting.of(counts(side), engine.size(side.other()), entries));
    }
  }

  Rows<RowCounts> counts(Side side) {
    return requireNonNull(counts.get(side));
  }

  Weighting weighting(Side side) {
    return requireNonNull(weightings.get(side));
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
              weighting(side), ridge, fixed.gram(), heldBack, PROJECTED_STEPS);
    } else {
      Decompositions.Eigen eigen = Decompositions.eigen(fixed.gram());
      start = from.times(eigen.vectors(), eigen.vectors());
      start = start.with(side.other(), start.factor(side.other()).kept());
      step = ImplicitHalfStep.turned(weighting(side), ridge, eigen.values(), heldBack, STEPS);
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
