package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.implicit.Validation.ScoreAdjustment;
import rankfill.core.internal.model.ItemLists;

/**
 * Finds how to turn factors into the best lists, on the entries that are held back. It chooses the
 * popularity exponent and the neighbours' share together.
 */
final class AdjustmentSearch {
  private static final double[] POPULARITY_EXPONENTS = {0, -0.05, 0.05, 0.1, 0.15};
  private static final double[] BLENDS = {0, 0.1, 0.2, 0.35};

  /** The neighbour term makes the model larger and lists slower, so it must gain this much. */
  private static final double LEAST_GAIN = 1.005;

  /**
   * On three of four public sets, the model of all entries did best with a higher exponent than the
   * held-back entries had favoured. So each 0.05 more counts as a gain of 0.3%.
   */
  private static final double GAIN_BY_EXPONENT = 0.06;

  private final Validation validation;

  /** The neighbour sums of the users who judge, or null if lists may not use neighbours. */
  private final @Nullable ItemLists sums;

  /** The neighbours, if any, must come from the entries that are not held back. */
  AdjustmentSearch(Validation validation, @Nullable ItemLists neighbours) {
    this.validation = validation;
    sums = neighbours == null ? null : validation.bestNeighbourSums(neighbours);
  }

  /** A quick measure of factors: their NDCG with the best of two blends or none, and with none. */
  double[] withAndWithoutNeighbours(FactorPair factors) {
    double[] ndcg = validation.ndcg(factors, combinations(new double[] {0, 0.2, 0.35}, 0), sums);
    return new double[] {Arrays.stream(ndcg).max().orElseThrow(), ndcg[0]};
  }

  ScoreAdjustment best(FactorPair factors) {
    List<ScoreAdjustment> all = combinations(BLENDS, POPULARITY_EXPONENTS);
    double[] ndcg = validation.ndcg(factors, all, sums);
    IntToDoubleFunction merit =
        k ->
            ndcg[k]
                * (1 + GAIN_BY_EXPONENT * all.get(k).popularityExponent())
                / (all.get(k).blend() > 0 ? LEAST_GAIN : 1);
    return all.get(
        IntStream.range(0, ndcg.length)
            .reduce((a, b) -> merit.applyAsDouble(b) > merit.applyAsDouble(a) ? b : a)
            .orElseThrow());
  }

  private List<ScoreAdjustment> combinations(double[] blends, double... exponents) {
    return Arrays.stream(blends)
        .filter(blend -> blend == 0 || sums != null)
        .boxed()
        .flatMap(
            blend -> Arrays.stream(exponents).mapToObj(power -> new ScoreAdjustment(power, blend)))
        .toList();
  }
}
