package rankfill.core.internal.implicit;

import java.io.Serializable;
import java.util.Arrays;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;

/**
 * Gives each id its weights in the objective of {@link Events}. They follow the id's count of
 * entries, c, which is what lets one setting serve all data. With rel(c, p) for cᵖ over its mean,
 * and s for the sum of the two sides' √(mean c):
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

  /**
   * Returns the weights of a side. Ids without entries have no part in any mean.
   *
   * @param others how many ids of the other side have entries
   */
  static Weighting of(Rows<RowCounts> counts, int others, long entries) {
    Side side = counts.side();
    double[] sums =
        counts.sum(
            (piece, span) -> {
              double[] part = new double[3];
              for (int count : piece.counts()) {
                if (count > 0) {
                  part[0]++;
                  part[1] += cellPower(side, count);
                  part[2] += ridgePower(side, count);
                }
              }
              return part;
            });
    double ids = sums[0];
    double density = entries / ids / others;
    double size = Math.sqrt(entries / ids) + Math.sqrt((double) entries / others);
    return new Weighting(
        side, (side == Side.USERS ? ALL_CELLS * density : 1) * ids / sums[1], size * ids / sums[2]);
  }

  /**
   * Returns rel(c, p) for every count. Its mean leaves out the ids without entries, so that it
   * stays as it was in the fit when such ids are added to a model.
   */
  static double[] relative(RowCounts counts, double power) {
    double mean = meanOf(powerSums(counts, power));
    return Arrays.stream(counts.counts())
        .mapToDouble(count -> raised(count, power) / mean)
        .toArray();
  }

  /** The same for rows that may lie on the executors. */
  static Rows<double[]> relative(Rows<RowCounts> counts, double power) {
    double mean = meanOf(counts.sum((piece, span) -> powerSums(piece, power)));
    return counts.map(
        (piece, span) ->
            Arrays.stream(piece.counts())
                .mapToDouble(count -> raised(count, power) / mean)
                .toArray());
  }

  /** The sum of cᵖ over the ids with entries, and their number. */
  private static double[] powerSums(RowCounts counts, double power) {
    double[] sums = new double[2];
    for (int count : counts.counts()) {
      if (count > 0) {
        sums[0] += raised(count, power);
        sums[1]++;
      }
    }
    return sums;
  }

  private static double meanOf(double[] sums) {
    return sums[1] == 0 ? 1 : sums[0] / sums[1];
  }

  /** aᵤ or bᵢ. */
  float cellWeight(int count) {
    return (float) (cellScale * cellPower(side, count));
  }

  /** The ridge at λ = 1. */
  float ridge(int count) {
    return (float) (ridgeScale * ridgePower(side, count));
  }

  private static double cellPower(Side side, int count) {
    double root = Math.sqrt(Math.max(1, count));
    return side == Side.USERS ? root : Math.sqrt(root);
  }

  private static double ridgePower(Side side, int count) {
    double root = Math.sqrt(Math.max(1, count));
    return side == Side.USERS ? root * Math.sqrt(root) : root;
  }

  private static double raised(int count, double power) {
    return StrictMath.pow(Math.max(1, count), power);
  }
}
