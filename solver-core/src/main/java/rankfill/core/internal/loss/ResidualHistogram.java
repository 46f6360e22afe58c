package rankfill.core.internal.loss;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** Counts residuals in bins a few percent wide. Counts add up exactly, in any order. */
public final class ResidualHistogram implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A bin is a float's exponent and the top four bits of its fraction. */
  private static final int SHIFT = 19;

  private static final int BINS = 1 << (31 - SHIFT);
  private static final double NORMAL_QUARTILE = 0.6745;

  private final long[] negative = new long[BINS];
  private final long[] positive = new long[BINS];

  public void add(float residual) {
    (residual < 0 ? negative : positive)[Float.floatToRawIntBits(Math.abs(residual)) >>> SHIFT]++;
  }

  public void add(ResidualHistogram other) {
    for (int bin = 0; bin < BINS; bin++) {
      negative[bin] += other.negative[bin];
      positive[bin] += other.positive[bin];
    }
  }

  /** The interquartile range as a normal standard deviation: blind to outliers and to a shift. */
  public double scale() {
    return (quantile(0.75) - quantile(0.25)) / (2 * NORMAL_QUARTILE);
  }

  /** The residual below which this share lies, interpolated within its bin. */
  public double quantile(double share) {
    double below = share * total();
    for (int position = -BINS; position < BINS; position++) {
      long count = position < 0 ? negative[-position - 1] : positive[position];
      if (count > 0 && below <= count) {
        return edge(position) + (edge(position + 1) - edge(position)) * below / count;
      }
      below -= count;
    }
    return 0;
  }

  /** The mean of a function of the residuals, each taken at the middle of its bin. */
  public double mean(DoubleUnaryOperator function) {
    double sum = 0;
    for (int bin = 0; bin < BINS; bin++) {
      if (negative[bin] + positive[bin] > 0) {
        double middle = (edge(bin) + edge(bin + 1)) / 2;
        sum +=
            negative[bin] * function.applyAsDouble(-middle)
                + positive[bin] * function.applyAsDouble(middle);
      }
    }
    return sum / total();
  }

  private long total() {
    return Arrays.stream(negative).sum() + Arrays.stream(positive).sum();
  }

  private static double edge(int position) {
    return Math.copySign(Float.intBitsToFloat(Math.abs(position) << SHIFT), (float) position);
  }
}
