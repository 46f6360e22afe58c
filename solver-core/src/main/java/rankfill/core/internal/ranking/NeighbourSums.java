package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import rankfill.core.internal.model.ItemLists;

/**
 * The neighbour term of one user at a time: for each item, the sum of its weights as a neighbour of
 * the items in the user's history. Most items have none, so only those that have are visited. For
 * one thread.
 */
public final class NeighbourSums {
  private final ItemLists neighbours;
  private final float[] sums;

  /** The items that the present history has reached, with room for one more. */
  private final int[] reached;

  private int count;
  private float bestSum;

  public NeighbourSums(ItemLists neighbours) {
    this.neighbours = neighbours;
    sums = new float[neighbours.rows()];
    reached = new int[neighbours.rows() + 1];
  }

  /** Starts on another user. */
  public void sumOver(int[] history) {
    for (int k = 0; k < count; k++) {
      sums[reached[k]] = 0;
    }
    count = 0;
    for (int item : history) {
      addNeighbours(neighbours.start()[item], neighbours.start()[item + 1]);
    }
    float[] ofHistory = new float[history.length];
    for (int k = 0; k < history.length; k++) {
      ofHistory[k] = sums[history[k]];
      sums[history[k]] = 0;
    }
    float best = 0;
    for (int k = 0; k < count; k++) {
      best = sums[reached[k]] > best ? sums[reached[k]] : best;
    }
    bestSum = best > 0 ? best : 1;
    for (int k = history.length - 1; k >= 0; k--) {
      sums[history[k]] = ofHistory[k];
    }
  }

  private void addNeighbours(int from, int to) {
    int[] items = neighbours.items();
    float[] weights = neighbours.weights();
    int found = count;
    for (int e = from; e < to; e++) {
      // The item is always noted, and the note is kept if it is new. A branch would be slower.
      float sum = sums[items[e]];
      reached[found] = items[e];
      found += sum == 0 && weights[e] > 0 ? 1 : 0;
      sums[items[e]] = sum + weights[e];
    }
    count = found;
  }

  public float sum(int item) {
    return sums[item];
  }

  /** The largest sum of an item outside the history, or 1 if there is none. */
  public float bestSum() {
    return bestSum;
  }

  /** Sets these items' sums to 0, so that they are not found again. */
  public void forget(int[] items) {
    for (int item : items) {
      sums[item] = 0;
    }
  }

  /** The wanted items with the largest sums above 0, best first. */
  public int[] best(int most, IntPredicate wanted) {
    BestScores best = new BestScores(most);
    float threshold = Float.MIN_VALUE;
    for (int k = 0; k < count; k++) {
      if (sums[reached[k]] >= threshold && wanted.test(reached[k])) {
        best.offer(reached[k], sums[reached[k]]);
        threshold = Math.max(threshold, best.threshold());
      }
    }
    return best.items();
  }

  /** The wanted items whose sums are above 0 and reach a value. */
  int[] reaching(double least, IntPredicate wanted) {
    double threshold = Math.max(least, Float.MIN_VALUE);
    IntStream.Builder found = IntStream.builder();
    for (int k = 0; k < count; k++) {
      if (sums[reached[k]] >= threshold && wanted.test(reached[k])) {
        found.add(reached[k]);
      }
    }
    return found.build().toArray();
  }

  /** For each listed item, what each item of the history adds to its blended score. */
  public double[][] parts(int[] history, int[] listed, double share) {
    sumOver(history);
    double scale = share / bestSum;
    Map<Integer, double[]> parts = new HashMap<>();
    Arrays.stream(listed).forEach(item -> parts.put(item, new double[history.length]));
    for (int h = 0; h < history.length; h++) {
      for (int e = neighbours.start()[history[h]]; e < neighbours.start()[history[h] + 1]; e++) {
        double[] own = parts.get(neighbours.items()[e]);
        if (own != null) {
          own[h] = scale * neighbours.weights()[e];
        }
      }
    }
    return Arrays.stream(listed).mapToObj(parts::get).toArray(double[][]::new);
  }
}
