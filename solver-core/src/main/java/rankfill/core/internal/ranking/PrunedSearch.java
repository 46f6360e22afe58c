package rankfill.core.internal.ranking;

import java.util.Arrays;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;

/**
 * Finds the items whose vectors have the largest dot products with each of many queries, without
 * computing all products. The result is exact.
 *
 * <p>A product is at most the query's norm times the item's. So the items are visited from the
 * longest vector to the shortest, and a query is done once that bound falls below the worst score
 * that it has kept. This is the length-based pruning of Teflioudi, Gemulla and Mykytiuk, "LEMP:
 * fast retrieval of large entries in a matrix product". The queries that are not yet done are
 * multiplied with a tile of items at a time, as one matrix product. Threads may share a search.
 */
public final class PrunedSearch {
  /** So many queries share a pass over the items, and still stay in the second-level cache. */
  public static final int GROUP = 256;

  /** Rounding can lift a product of floats a little above its bound. */
  private static final float SLACK = 1.001f;

  /** Receives one query's scores. */
  public interface ScoreSink {
    /** The score below which the sink wants no more items. It may only rise. */
    float threshold();

    void offer(int item, float score);
  }

  /** The items, from the longest vector to the shortest. */
  private final int[] order;

  /** The vectors in that order, as columns. */
  private final FloatMatrix[] tiles;

  /** The norm of each tile's first vector. */
  private final float[] longest;

  /** Prepares a search among the rows of a matrix, of which the first so many columns count. */
  public PrunedSearch(FloatMatrix vectors, int terms) {
    int count = vectors.rows();
    Kernels kernels = KernelChoice.create();
    long[] byNorm = new long[count];
    for (int item = 0; item < count; item++) {
      byNorm[item] = -((long) Float.floatToRawIntBits(norm(kernels, vectors, item)) << 32) + item;
    }
    Arrays.sort(byNorm);
    order = Arrays.stream(byNorm).mapToInt(key -> (int) key).toArray();
    tiles = new FloatMatrix[(count + Kernels.TILE - 1) / Kernels.TILE];
    longest = new float[tiles.length];
    for (int t = 0; t < tiles.length; t++) {
      tiles[t] = tile(vectors, terms, t * Kernels.TILE);
      longest[t] = norm(kernels, vectors, order[t * Kernels.TILE]);
    }
  }

  private FloatMatrix tile(FloatMatrix vectors, int terms, int first) {
    FloatMatrix tile = new FloatMatrix(terms, Kernels.TILE);
    float[] source = vectors.data();
    float[] cells = tile.data();
    for (int c = 0; c < Math.min(Kernels.TILE, order.length - first); c++) {
      int at = order[first + c] * vectors.stride();
      for (int k = 0; k < terms; k++) {
        cells[k * Kernels.TILE + c] = source[at + k];
      }
    }
    return tile;
  }

  /**
   * Offers each query's sink every item that reaches its threshold.
   *
   * @param queries a row for each sink, best {@link #GROUP} at most. The search overwrites them
   */
  public void search(FloatMatrix queries, ScoreSink[] sinks) {
    Kernels kernels = KernelChoice.create();
    ScoreSink[] open = sinks.clone();
    float[] norms = new float[open.length];
    float[] thresholds = new float[open.length];
    for (int q = 0; q < open.length; q++) {
      norms[q] = SLACK * norm(kernels, queries, q);
      thresholds[q] = open[q].threshold();
    }
    float[] scores = new float[Kernels.PANEL * Kernels.TILE];
    int left = open.length;
    for (int t = 0; t < tiles.length && left > 0; t++) {
      for (int q = left - 1; q >= 0; q--) {
        if (norms[q] * longest[t] < thresholds[q]) {
          // The last open query takes this one's place, so that the open ones stay together.
          left--;
          int stride = queries.stride();
          System.arraycopy(queries.data(), left * stride, queries.data(), q * stride, stride);
          open[q] = open[left];
          norms[q] = norms[left];
          thresholds[q] = thresholds[left];
        }
      }
      for (int first = 0; first < left; first += Kernels.PANEL) {
        int end = Math.min(left, first + Kernels.PANEL);
        Arrays.fill(scores, 0);
        TallProducts.addProduct(kernels, queries, first, end, tiles[t], scores, 0, Kernels.TILE);
        for (int q = first; q < end; q++) {
          int at = (q - first) * Kernels.TILE;
          if (kernels.anyReaches(scores, at, thresholds[q])) {
            thresholds[q] = offer(scores, at, t * Kernels.TILE, open[q]);
          }
        }
      }
    }
  }

  /** Offers a sink one tile's scores, and returns its new threshold. */
  private float offer(float[] scores, int at, int first, ScoreSink sink) {
    float threshold = sink.threshold();
    int count = Math.min(Kernels.TILE, order.length - first);
    for (int c = 0; c < count; c++) {
      if (scores[at + c] >= threshold) {
        sink.offer(order[first + c], scores[at + c]);
        threshold = sink.threshold();
      }
    }
    return threshold;
  }

  private static float norm(Kernels kernels, FloatMatrix rows, int row) {
    int at = row * rows.stride();
    return (float) Math.sqrt(kernels.dot(rows.data(), at, rows.data(), at, rows.stride()));
  }
}
