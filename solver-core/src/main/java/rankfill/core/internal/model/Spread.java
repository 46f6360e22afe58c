package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.Arrays;

/**
 * How much a side's ids differ from an average one. An unknown id is predicted as an average one,
 * so this is its uncertainty.
 *
 * @param features the mean square of each feature, uncertainty included
 * @param offset the variance of the offsets, likewise
 */
public record Spread(double[] features, double offset) implements Serializable {
  /**
   * Sums that add up over the shards of a side: the features' squares, then the offsets' squares,
   * sum and count.
   */
  public static double[] sums(Factors factors) {
    int rank = factors.rank();
    double[] sums = new double[rank + 3];
    for (int i = 0; i < factors.count(); i++) {
      for (int k = 0; k < rank; k++) {
        sums[k] += factors.feature(i, k) * factors.feature(i, k) + factors.variance(i, k);
      }
      sums[rank] += factors.offset(i) * factors.offset(i) + factors.offsetVariance(i);
      sums[rank + 1] += factors.offset(i);
    }
    sums[rank + 2] = factors.count();
    return sums;
  }

  public static Spread of(double[] sums) {
    int rank = sums.length - 3;
    double count = Math.max(1, sums[rank + 2]);
    double meanOffset = sums[rank + 1] / count;
    return new Spread(
        Arrays.stream(sums, 0, rank).map(sum -> sum / count).toArray(),
        Math.max(0, sums[rank] / count - meanOffset * meanOffset));
  }
}
