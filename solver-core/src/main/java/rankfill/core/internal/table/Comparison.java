package rankfill.core.internal.table;

import java.util.Arrays;

/** Compares the absolute errors of a challenger with those of a default, on the same cells. */
final class Comparison {
  private final int count;
  private double total;
  private double gain;
  private double squares;

  Comparison(double[] ofDefault, double[] ofChallenger) {
    count = ofDefault.length;
    for (int k = 0; k < count; k++) {
      double difference = ofDefault[k] - ofChallenger[k];
      total += ofDefault[k] / 2 + ofChallenger[k] / 2;
      gain += difference;
      squares += difference * difference;
    }
  }

  /** Takes each error as a share of the sum of both on its cell. */
  static Comparison cellByCell(double[] ofDefault, double[] ofChallenger) {
    double[] shares = new double[ofDefault.length];
    Arrays.setAll(shares, k -> (ofDefault[k] + 1e-300) / (ofDefault[k] + ofChallenger[k] + 2e-300));
    return new Comparison(shares, Arrays.stream(shares).map(share -> 1 - share).toArray());
  }

  /** What the challenger saves, as a share of the mean of both errors. It lies from -2 to 2. */
  double relativeGain() {
    return total > 0 ? gain / total : 0;
  }

  /** What the challenger saves, in standard errors. */
  double standardErrors() {
    return gain == 0
        ? 0
        : gain / Math.sqrt(Math.max(squares - gain * gain / count, 1e-12 * squares));
  }
}
