package rankfill.core.internal.ranking;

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
    double squares = 0;
    for (double weight : weights) {
      squares += weight * weight;
    }
    return Math.sqrt(squares);
  }
}
