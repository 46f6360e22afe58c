package rankfill.core.internal.ranking;

import java.util.Arrays;

/**
 * Finds the highest of many scores with a bounded heap, which has the worst on top. Ties go to the
 * lower index.
 */
public final class BestScores {
  private final float[] scores;
  private final int[] heap;
  private int size;

  private BestScores(float[] scores, int capacity) {
    this.scores = scores;
    heap = new int[capacity];
  }

  /**
   * The positions of the highest of {@code length} scores, counted from {@code at}, best first. A
   * score of −∞ is never taken.
   */
  public static int[] of(float[] scores, int at, int length, int count) {
    if (Math.min(count, length) == 0) {
      return new int[0];
    }
    BestScores best = new BestScores(scores, Math.min(count, length));
    int end = at + length;
    for (int next = best.nextAbove(at, end); next < end; next = best.nextAbove(next + 1, end)) {
      best.add(next);
    }
    int[] order = new int[best.size];
    while (best.size > 0) {
      order[--best.size] = best.heap[0] - at;
      best.sink(best.heap[best.size]);
    }
    return order;
  }

  /** The best of some items, which are in rising order and have a score each. */
  public static int[] among(int[] items, float[] scores, int count) {
    int[] best = of(scores, 0, items.length, count);
    Arrays.setAll(best, k -> items[best[k]]);
    return best;
  }

  private int nextAbove(int from, int end) {
    float threshold = size < heap.length ? Float.NEGATIVE_INFINITY : scores[heap[0]];
    for (int at = from; at < end; at++) {
      if (scores[at] > threshold) {
        return at;
      }
    }
    return end;
  }

  private void add(int position) {
    if (size == heap.length) {
      sink(position);
      return;
    }
    int at = size++;
    for (; at > 0 && worse(position, heap[(at - 1) / 2]); at = (at - 1) / 2) {
      heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = position;
  }

  /** Puts a position in the place of the worst. */
  private void sink(int position) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      int worst = child + 1 < size && worse(heap[child + 1], heap[child]) ? child + 1 : child;
      if (worse(position, heap[worst])) {
        break;
      }
      heap[at] = heap[worst];
      at = worst;
    }
    heap[at] = position;
  }

  private boolean worse(int position, int than) {
    return scores[position] < scores[than] || (scores[position] == scores[than] && position > than);
  }
}
