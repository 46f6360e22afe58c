package rankfill.core.internal.adaptive.values;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;

/** Finds a table whose items are measured in different units, such as grams and kilometres. */
final class ItemUnits {
  /** The items' spreads must differ by this factor. */
  private static final double RATIO = 8;

  /** Only a table with this share of its cells filled is looked at. */
  private static final double DENSITY = 0.1;

  /** This share of an item's values at each end does not count toward its spread. */
  private static final double TRIMMED = 0.05;

  private ItemUnits() {}

  /** The map to each item's own units, or null if they are alike. */
  static @Nullable ValueMap of(Engine engine, DataSummary data) {
    if (data.ratingScale()
        || engine.distributedSide() != null
        || data.entries() < DENSITY * data.users() * data.items()) {
      return null;
    }
    Matrix found =
        Matrix.stack(
            engine.<Engine.Nothing, Matrix>run(
                Side.ITEMS,
                Engine.Nothing.NOTHING,
                64,
                (block, own, shared) -> centersAndSpreads(block)));
    double[] spreads =
        IntStream.range(0, found.rows())
            .mapToDouble(i -> found.get(i, 1))
            .filter(spread -> spread > 0)
            .sorted()
            .toArray();
    if (spreads.length < 2 || spreads[spreads.length - 1] < RATIO * spreads[0]) {
      return null;
    }
    return new ValueMap(
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY,
        IntStream.range(0, found.rows()).mapToDouble(i -> found.get(i, 0)).toArray(),
        IntStream.range(0, found.rows())
            .mapToDouble(
                i ->
                    found.get(i, 1) > 0
                        ? found.get(i, 1)
                        : found.get(i, 2) > 0 ? found.get(i, 2) : spreads[0])
            .toArray(),
        false);
  }

  /** For each item its trimmed mean, its trimmed standard deviation, and its range. */
  private static Matrix centersAndSpreads(Block block) {
    Matrix found = new Matrix(block.rows(), 3);
    for (int row = 0; row < block.rows(); row++) {
      double[] sorted =
          IntStream.range(block.start(row), block.start(row + 1))
              .mapToDouble(block.values()::value)
              .sorted()
              .toArray();
      if (sorted.length > 0) {
        int cut = (int) (TRIMMED * sorted.length);
        double[] kept = Arrays.copyOfRange(sorted, cut, sorted.length - cut);
        double mean = Arrays.stream(kept).average().orElseThrow();
        found.set(row, 0, mean);
        found.set(
            row,
            1,
            kept[0] == kept[kept.length - 1]
                ? 0
                : Math.sqrt(
                    Arrays.stream(kept).map(v -> (v - mean) * (v - mean)).average().orElseThrow()));
        found.set(row, 2, sorted[sorted.length - 1] - sorted[0]);
      }
    }
    return found;
  }
}
