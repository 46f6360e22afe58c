package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Side;

/**
 * Chooses the popularity exponent and the neighbours' share together, on the entries that are held
 * back.
 */
final class AdjustmentSearch {
  private static final double[] POPULARITY_EXPONENTS = {0, -0.05, 0.05, 0.1};
  private static final double[] BLENDS = {0.1, 0.2, 0.35};

  /** The neighbour term makes the model larger and lists slower, so it must gain this much. */
  private static final double LEAST_GAIN = 1.005;

  private AdjustmentSearch() {}

  static Validation.ScoreAdjustment of(ImplicitSetup setup, FactorPair factors) {
    Validation validation = setup.validation();
    boolean blended = setup.settings().neighbours();
    List<Validation.ScoreAdjustment> adjustments =
        DoubleStream.concat(
                DoubleStream.of(0), blended ? Arrays.stream(BLENDS) : DoubleStream.empty())
            .boxed()
            .flatMap(
                blend ->
                    Arrays.stream(POPULARITY_EXPONENTS)
                        .mapToObj(power -> new Validation.ScoreAdjustment(power, blend)))
            .toList();
    double[] ndcg =
        validation.ndcg(
            factors,
            setup.someEvents().counts(Side.ITEMS),
            adjustments,
            blended
                ? Neighbours.of(
                    setup.engine(), setup.entries(), validation.heldBack(), setup.settings().seed())
                : null);
    IntToDoubleFunction merit = k -> ndcg[k] / (adjustments.get(k).blend() > 0 ? LEAST_GAIN : 1);
    return adjustments.get(
        IntStream.range(0, ndcg.length)
            .reduce((a, b) -> merit.applyAsDouble(b) > merit.applyAsDouble(a) ? b : a)
            .orElseThrow());
  }
}
