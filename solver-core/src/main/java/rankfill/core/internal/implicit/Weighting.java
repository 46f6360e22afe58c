package rankfill.core.internal.implicit;

import java.io.Serializable;
import java.util.Arrays;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;

/**
 * How one side's weights follow its counts c, which is what lets one setting serve all data. With
 * rel(c, p) for cᵖ over its mean, and s for the sum of the two sides' √(mean c):
 *
 * <pre>
 *            weight of all cells        ridge
 *   users    24 · density · rel(c, ½)   λ · s · rel(c, ¾)
 *   items    rel(c, ¼)                  λ · s · rel(c, ½)
 * </pre>
 */
record Weighting(Side side, double cellScale, double ridgeScale) implements Serializable {
  /** All cells together weigh this many times as much as the observed ones. */
  private static final double ALL_CELLS = 24;

  static Weighting of(Rows<RowCounts> counts, int others, long entries) {
    Side side = counts.side();
    double density = (double) entries / counts.count() / others;
    double size =
        Math.sqrt((double) entries / counts.count()) + Math.sqrt((double) entries / others);
    double[] sums =
        counts.sum(
            (piece, span) ->
                new double[] {powerSum(piece, cellPower(side)), powerSum(piece, ridgePower(side))});
    return new Weighting(
        side,
        (side == Side.USERS ? ALL_CELLS * density : 1) * counts.count() / sums[0],
        size * counts.count() / sums[1]);
  }

  /**
   * Returns rel(c, p) for every count. Its mean leaves out the ids without entries, so that it
   * stays as it was in the fit when such ids are added to a model.
   */
  static double[] relative(RowCounts counts, double power) {
    double mean =
        Arrays.stream(counts.counts())
            .filter(count -> count > 0)
            .mapToDouble(count -> raised(count, power))
            .average()
            .orElse(1);
    return Arrays.stream(counts.counts())
        .mapToDouble(count -> raised(count, power) / mean)
        .toArray();
  }

  /** aᵤ or bᵢ. */
  float cellWeight(int count) {
    return (float) (cellScale * raised(count, cellPower(side)));
  }

  /** The ridge at λ = 1. */
  float ridge(int count) {
    return (float) (ridgeScale * raised(count, ridgePower(side)));
  }

  private static double cellPower(Side side) {
    return side == Side.USERS ? 0.5 : 0.25;
  }

  private static double ridgePower(Side side) {
    return side == Side.USERS ? 0.75 : 0.5;
  }

  private static double powerSum(RowCounts counts, double power) {
    return Arrays.stream(counts.counts()).mapToDouble(count -> raised(count, power)).sum();
  }

  private static double raised(int count, double power) {
    return StrictMath.pow(Math.max(1, count), power);
  }
}
