package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.ItemLists;

/**
 * Keeps the highest of the scores that it is offered, in a bounded heap with the worst on top. Ties
 * go to the lower item, whatever the order of the offers. A score of −∞ is never taken.
 */
public final class BestScores {
  /** Each score and its item are packed into one number, which is larger for the better pair. */
  private final long[] heap;

  private int size;

  public BestScores(int capacity) {
    heap = new long[capacity];
  }

  /** The positions of the highest of {@code length} scores, counted from {@code at}, best first. */
  public static int[] of(float[] scores, int at, int length, int count) {
    BestScores best = new BestScores(Math.min(count, length));
    float threshold = best.threshold();
    for (int k = 0; k < length; k++) {
      if (scores[at + k] > threshold) {
        best.offer(k, scores[at + k]);
        threshold = best.threshold();
      }
    }
    return best.items();
  }

  /** The best of some items, each of which has its score at the same position. */
  public static int[] among(int[] items, float[] scores, int count) {
    int[] best = of(scores, 0, items.length, count);
    Arrays.setAll(best, k -> items[best[k]]);
    return best;
  }

  /** The items that each one has kept, as a row, with their scores as the weights. */
  public static ItemLists asLists(BestScores[] rows) {
    ItemLists items = ItemLists.of(Arrays.stream(rows).map(BestScores::items).toList());
    return new ItemLists(
        items.start(), items.items(), FloatMatrix.join(List.of(rows), BestScores::scores));
  }

  /** The score below which an offer is in vain. */
  public float threshold() {
    if (size < heap.length) {
      return Float.NEGATIVE_INFINITY;
    }
    return size == 0 ? Float.POSITIVE_INFINITY : score(heap[0]);
  }

  public void offer(int item, float score) {
    if (!(score > Float.NEGATIVE_INFINITY)) {
      return;
    }
    // Adding 0 turns −0 into 0, so that the two tie.
    long pair = (long) inOrder(Float.floatToRawIntBits(score + 0f)) << 32 | (~item & 0xFFFFFFFFL);
    if (size < heap.length) {
      int at = size++;
      for (; at > 0 && pair < heap[(at - 1) / 2]; at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
      }
      heap[at] = pair;
    } else if (size > 0 && pair > heap[0]) {
      replaceWorst(pair);
    }
  }

  /** The items that are kept, best first. */
  public int[] items() {
    long[] sorted = sorted();
    int[] items = new int[size];
    for (int k = 0; k < size; k++) {
      items[k] = ~(int) sorted[size - 1 - k];
    }
    return items;
  }

  /** The scores of {@link #items}, in the same order. */
  public float[] scores() {
    long[] sorted = sorted();
    float[] scores = new float[size];
    for (int k = 0; k < size; k++) {
      scores[k] = score(sorted[size - 1 - k]);
    }
    return scores;
  }

  /** Sorts the heap in place. Rising order is a valid heap too, so offers may go on. */
  private long[] sorted() {
    Arrays.sort(heap, 0, size);
    return heap;
  }

  private void replaceWorst(long pair) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      int worst = child + (child + 1 < size && heap[child + 1] < heap[child] ? 1 : 0);
      if (pair < heap[worst]) {
        break;
      }
      heap[at] = heap[worst];
      at = worst;
    }
    heap[at] = pair;
  }

  private static float score(long pair) {
    return Float.intBitsToFloat(inOrder((int) (pair >> 32)));
  }

  /** Turns a float's bits into an integer that sorts as the float does, and back. */
  private static int inOrder(int bits) {
    return bits ^ (bits >> 31 & Integer.MAX_VALUE);
  }
}
