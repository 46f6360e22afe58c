package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.ItemLists;

/**
 * Keeps the highest of the scores that it is offered. Ties go to the lower item, whatever the order
 * of the offers. A score of −∞ is never taken.
 *
 * <p>Offers are appended to a buffer, which is cut back to the best ones whenever it is full. That
 * is faster than a heap, whose branches a processor cannot predict.
 */
public final class BestScores {
  /** Among so many scores, it pays to skip those below the threshold by a vector kernel. */
  private static final int LONG = 2048;

  /** Each score and its item are packed into one number, which is larger for the better pair. */
  private final long[] pairs;

  private final int capacity;
  private int size;

  /** The worst pair that the last cut kept. Until the first cut, it is worse than any offer. */
  private long worst;

  private boolean isCut;
  private boolean isSorted;

  public BestScores(int capacity) {
    this.capacity = capacity;
    pairs = new long[2 * capacity];
    worst = pair(0, capacity == 0 ? Float.POSITIVE_INFINITY : Float.NEGATIVE_INFINITY);
  }

  /** The positions of the highest of {@code length} scores, counted from {@code at}, best first. */
  public static int[] of(float[] scores, int at, int length, int count) {
    BestScores best = new BestScores(Math.min(count, length));
    float threshold = best.threshold();
    Kernels kernels = length < LONG ? null : KernelChoice.create();
    for (int from = 0; from < length; from += Kernels.TILE) {
      int to = Math.min(length, from + Kernels.TILE);
      if (kernels != null
          && to - from == Kernels.TILE
          && !kernels.anyReaches(scores, at + from, threshold)) {
        continue;
      }
      for (int k = from; k < to; k++) {
        if (scores[at + k] > threshold) {
          best.offer(k, scores[at + k]);
          threshold = best.threshold();
        }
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

  /** A score below which an offer is in vain. It lags behind the offers since the last cut. */
  public float threshold() {
    return score(worst);
  }

  public void offer(int item, float score) {
    long pair = pair(item, score);
    if (pair > worst && !Float.isNaN(score)) {
      pairs[size++] = pair;
      isSorted = false;
      if (size == (isCut ? pairs.length : capacity)) {
        cut();
      }
    }
  }

  /** Drops all but the best offers, which brings the {@link #threshold} up to date. */
  public BestScores cut() {
    if (size > capacity || (size == capacity && size > 0 && !isCut)) {
      int from = 0;
      int to = size;
      for (int at = partition(from, to); at != capacity - 1; at = partition(from, to)) {
        from = at < capacity ? at + 1 : from;
        to = at < capacity ? to : at;
      }
      size = capacity;
      worst = pairs[capacity - 1];
      isCut = true;
    }
    return this;
  }

  /** The items that are kept, best first. */
  public int[] items() {
    sort();
    int[] items = new int[size];
    for (int k = 0; k < size; k++) {
      items[k] = Integer.MAX_VALUE & ~(int) pairs[k];
    }
    return items;
  }

  /** The scores of {@link #items}, in the same order. */
  public float[] scores() {
    sort();
    float[] scores = new float[size];
    for (int k = 0; k < size; k++) {
      scores[k] = score(pairs[k]);
    }
    return scores;
  }

  private void sort() {
    if (!isSorted) {
      cut().sort(0, size);
      isSorted = true;
    }
  }

  private void sort(int from, int to) {
    for (int end = to; end - from > 1; ) {
      int pivot = partition(from, end);
      sort(pivot + 1, end);
      end = pivot;
    }
  }

  /**
   * Moves the pairs of a range that beat one of them before it, and returns where that one ends up.
   * This is Lomuto's scheme without a branch. A hash picks the pair, so that no order is slow.
   */
  private int partition(int from, int to) {
    long[] all = pairs;
    int chosen = from + (int) (((Hashing.mix(from, to) >>> 33) * (to - from)) >>> 31);
    long pivot = all[chosen];
    all[chosen] = all[to - 1];
    int better = from;
    for (int k = from; k < to - 1; k++) {
      long pair = all[k];
      all[k] = all[better];
      all[better] = pair;
      better += (int) ((pivot - pair) >>> 63);
    }
    all[to - 1] = all[better];
    all[better] = pivot;
    return better;
  }

  /** The top bit only repeats the sign, so the difference of two pairs cannot overflow. */
  private static long pair(int item, float score) {
    // Adding 0 turns −0 into 0, so that the two tie.
    return ((long) inOrder(Float.floatToRawIntBits(score + 0f)) << 31) | (Integer.MAX_VALUE - item);
  }

  private static float score(long pair) {
    return Float.intBitsToFloat(inOrder((int) (pair >> 31)));
  }

  /** Turns a float's bits into an integer that sorts as the float does, and back. */
  private static int inOrder(int bits) {
    return bits ^ (bits >> 31 & Integer.MAX_VALUE);
  }
}
