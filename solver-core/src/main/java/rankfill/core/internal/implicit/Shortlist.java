package rankfill.core.internal.implicit;

import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.ranking.BestScores;

/**
 * The promising items of one user at a time, on which {@link Validation} tries each way of scoring.
 * For one thread.
 */
final class Shortlist {
  private final Kernels kernels = KernelChoice.create();
  private final int length;

  // Each listed item, the product of its features with the user's, and its neighbour sum.
  private final int[] items;
  private final float[] products;
  private final float[] sums;
  private int size;

  private final float[] scratch;

  /** For every item, its place in the list plus 1, or 0 if it is not listed. */
  private final byte[] places;

  /** Takes so many items by their products, and as many by their sums: at most 63 of each. */
  Shortlist(int itemCount, int length) {
    this.length = length;
    items = new int[2 * length];
    products = new float[2 * length];
    sums = new float[2 * length];
    scratch = new float[2 * length];
    places = new byte[itemCount];
  }

  /** Starts with a user's best items, whose weights are their products. */
  void start(ItemLists best, int user) {
    for (int k = 0; k < size; k++) {
      places[items[k]] = 0;
    }
    size = 0;
    for (int e = best.start()[user]; e < best.start()[user + 1]; e++) {
      add(best.items()[e], best.weights()[e], 0);
    }
  }

  /** Notes the listed items' neighbour sums, and adds the other items that have the best. */
  void addNeighbours(ItemLists best, FloatMatrix queries, int user, FloatMatrix vectors) {
    int old = size;
    int first = best.start()[user];
    for (int e = first; e < best.start()[user + 1]; e++) {
      int item = best.items()[e];
      if (places[item] > 0) {
        sums[places[item] - 1] = best.weights()[e];
      } else if (e - first < length) {
        add(item, 0, best.weights()[e]);
      }
    }
    kernels.dots(queries.data(), user * queries.stride(), vectors, items, old, size - old, scratch);
    System.arraycopy(scratch, 0, products, old, size - old);
  }

  private void add(int item, float product, float sum) {
    items[size] = item;
    products[size] = product;
    sums[size] = sum;
    places[item] = (byte) ++size;
  }

  /** The best items if each product is scaled so, and the neighbours have this share. */
  int[] top(int count, double[] itemScale, double blend) {
    float best = Float.MIN_NORMAL;
    for (int k = 0; k < size; k++) {
      scratch[k] = (float) (products[k] * itemScale[items[k]]);
      best = scratch[k] > best ? scratch[k] : best;
    }
    for (int k = 0; k < size; k++) {
      scratch[k] = (float) ((1 - blend) * scratch[k] + blend * best * sums[k]);
    }
    int[] top = BestScores.of(scratch, 0, size, count);
    for (int k = 0; k < top.length; k++) {
      top[k] = items[top[k]];
    }
    return top;
  }
}
