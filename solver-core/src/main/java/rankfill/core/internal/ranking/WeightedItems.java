package rankfill.core.internal.ranking;

import rankfill.core.internal.PlainArrays;

/** Some items, each with a weight. An item may occur more than once. */
public record WeightedItems(int[] items, double[] weights) {
  double total() {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    return sum;
  }

  /** The Euclidean length of the weights. */
  double norm() {
    return Math.sqrt(PlainArrays.sumOfSquares(weights));
  }
}
