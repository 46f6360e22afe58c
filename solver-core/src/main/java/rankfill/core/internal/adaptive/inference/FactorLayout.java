package rankfill.core.internal.adaptive.inference;

import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;

/**
 * The columns of a factor. The offsets are stored as two more columns, and each is multiplied by a
 * constant 1 in the other factor. So one dot product of a user's and an item's row adds up both
 * offsets and the product of their features.
 *
 * <pre>
 *   column   0             1             2 …
 *   X        user offset   1             features
 *   Y        1             item offset   features
 * </pre>
 */
public final class FactorLayout {
  /** The column of the first feature. */
  public static final int FEATURES = 2;

  private FactorLayout() {}

  public static int offset(Side side) {
    return side == Side.USERS ? 0 : 1;
  }

  public static int constant(Side side) {
    return offset(side.other());
  }

  /** The map that applies a matrix to the features, and leaves the first two columns alone. */
  public static Matrix onFeatures(int before, int after, Matrix.Cells turn) {
    return Matrix.of(
        FEATURES + before,
        FEATURES + after,
        (i, k) ->
            i >= FEATURES && k >= FEATURES ? turn.at(i - FEATURES, k - FEATURES) : i == k ? 1 : 0);
  }
}
