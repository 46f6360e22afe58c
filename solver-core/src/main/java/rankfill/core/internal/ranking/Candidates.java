package rankfill.core.internal.ranking;

import java.util.Arrays;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;

/**
 * The vectors of all candidates, laid out so that a group of queries is scored against them as one
 * matrix product. Immutable.
 */
public final class Candidates {

  private static final int MOST_QUERIES = 64;
  private static final int MOST_SCORES = 1 << 22;

  private final int count;

  /** Each tile is transposed: it has a row for each term of the dot product. */
  private final FloatMatrix[] tiles;

  public Candidates(int count, int terms, Matrix.Cells cells) {
    this.count = count;

    tiles = new FloatMatrix[(count + Kernels.TILE - 1) / Kernels.TILE];
    for (int t = 0; t < tiles.length; t++) {
      tiles[t] = new FloatMatrix(terms, Kernels.TILE);
    }
    for (int c = 0; c < count; c++) {
      FloatMatrix tile = tiles[c / Kernels.TILE];
      for (int k = 0; k < terms; k++) {
        tile.set(k, c % Kernels.TILE, cells.at(c, k));
      }
    }
  }

  /** How many queries to score at a time. */
  public int group() {
    return Math.max(
        Kernels.PANEL,
        Math.min(MOST_QUERIES, MOST_SCORES / Math.max(1, count) / Kernels.PANEL * Kernels.PANEL));
  }

  /** Room for the scores of so many queries. */
  public FloatMatrix newScores(int queries) {
    return new FloatMatrix(queries, tiles.length * Kernels.TILE);
  }

  /** Writes a row of scores for each of the queries from {@code from} up to {@code to}. */
  public void score(FloatMatrix queries, int from, int to, FloatMatrix scores) {
    Kernels kernels = KernelChoice.create();
    Arrays.fill(scores.data(), 0);
    for (int t = 0; t < tiles.length; t++) {
      TallProducts.addProduct(
          kernels, queries, from, to, tiles[t], scores.data(), t * Kernels.TILE, scores.stride());
    }
  }
}
