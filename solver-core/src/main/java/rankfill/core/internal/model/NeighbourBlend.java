package rankfill.core.internal.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Mixes the neighbour term into a user's scores: (1 − γ) times the factors' score plus γ times the
 * sum of the history's neighbour weights, each first divided by its best value outside the history.
 * For one thread.
 */
public final class NeighbourBlend {
  private static final float LEAST_BEST = 1e-9f;

  private final ItemLists neighbours;
  private final float[] sums;

  public NeighbourBlend(ItemLists neighbours) {
    this.neighbours = neighbours;
    sums = new float[neighbours.rows()];
  }

  /** Changes the scores of all items, which start at {@code scores[at]}. */
  public void apply(float[] scores, int at, int[] history, double share) {
    addNeighbours(history);
    float ofFactors = (float) (1 - share) / bestOutside(scores, at, history);
    float ofNeighbours = (float) share / bestOutside(sums, 0, history);
    for (int item = 0; item < sums.length; item++) {
      scores[at + item] = ofFactors * scores[at + item] + ofNeighbours * sums[item];
    }
  }

  /** For each listed item, what each item of the history adds to its blended score. */
  public double[][] parts(int[] history, int[] listed, double share) {
    addNeighbours(history);
    double scale = share / bestOutside(sums, 0, history);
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

  private void addNeighbours(int[] history) {
    Arrays.fill(sums, 0);
    for (int item : history) {
      for (int e = neighbours.start()[item]; e < neighbours.start()[item + 1]; e++) {
        sums[neighbours.items()[e]] += neighbours.weights()[e];
      }
    }
  }

  private float bestOutside(float[] values, int at, int[] history) {
    float[] hidden = new float[history.length];
    for (int k = 0; k < history.length; k++) {
      hidden[k] = values[at + history[k]];
      values[at + history[k]] = 0;
    }
    float best = 0;
    for (int item = at; item < at + sums.length; item++) {
      if (values[item] > best) {
        best = values[item];
      }
    }
    for (int k = history.length - 1; k >= 0; k--) {
      values[at + history[k]] = hidden[k];
    }
    return best > LEAST_BEST ? best : 1;
  }
}
