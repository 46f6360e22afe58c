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
   * @param queries a row for each sink, of which there should be at most {@link #GROUP}. The search
   *     overwrites them
   */
  public void search(FloatMatrix queries, ScoreSink[] sinks) {
    OpenQueries open = new OpenQueries(queries, sinks.clone());
    for (int t = 0; t < tiles.length && open.closeHopeless(longest[t]); t++) {
      for (int first = 0; first < open.count; first += Kernels.PANEL) {
        open.score(first, t);
      }
    }
  }

  /** The queries that are not yet done. They stand in the first places of each array. */
  private final class OpenQueries {
    private final Kernels kernels = KernelChoice.create();
    private final float[] scores = new float[Kernels.PANEL * Kernels.TILE];
    private final FloatMatrix vectors;
    private final ScoreSink[] sinks;
    private final float[] norms;
    private final float[] thresholds;
    private int count;

    OpenQueries(FloatMatrix vectors, ScoreSink[] sinks) {
      this.vectors = vectors;
      this.sinks = sinks;
      count = sinks.length;
      norms = new float[count];
      thresholds = new float[count];
      for (int q = 0; q < count; q++) {
        norms[q] = SLACK * norm(kernels, vectors, q);
        thresholds[q] = sinks[q].threshold();
      }
    }

    /** Closes the queries that no item of this norm can serve, and says whether any is left. */
    boolean closeHopeless(float itemNorm) {
      int stride = vectors.stride();
      for (int q = count - 1; q >= 0; q--) {
        if (norms[q] * itemNorm < thresholds[q]) {
          count--;
          System.arraycopy(vectors.data(), count * stride, vectors.data(), q * stride, stride);
          sinks[q] = sinks[count];
          norms[q] = norms[count];
          thresholds[q] = thresholds[count];
        }
      }
      return count > 0;
    }

    /** Scores a panel of queries against one tile. */
    void score(int first, int tile) {
      int end = Math.min(count, first + Kernels.PANEL);
      Arrays.fill(scores, 0);
      TallProducts.addProduct(kernels, vectors, first, end, tiles[tile], scores, 0, Kernels.TILE);
      for (int q = first; q < end; q++) {
        int at = (q - first) * Kernels.TILE;
        if (kernels.anyReaches(scores, at, thresholds[q])) {
          thresholds[q] = offer(scores, at, tile * Kernels.TILE, sinks[q]);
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
