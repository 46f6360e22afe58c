package rankfill.internal.read.table;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;

/**
 * Rounds the fills of a field to the digits that a fit can know, and to no more than the field has.
 *
 * @param size a usual magnitude of the field's values
 * @param decimals the most that any of them has
 * @param ratingScale whether they are a few steps, between which a fill still says something
 * @param nearestZero the one nearest to 0 if all have one sign, and otherwise 0
 */
public record Rounding(double size, int decimals, boolean ratingScale, double nearestZero) {
  /** The solvers keep floats and stop short of the optimum, so further digits are noise. */
  private static final double FINEST = 1e-6;

  /** However unsure the fit is, a cell keeps this much of its own size, or of its field's. */
  private static final double COARSEST = 1e-2;

  /** For a field's cells, with NaN for the gaps. */
  public static Rounding forField(double[] cells, boolean ratingScale) {
    double[] known =
        Arrays.stream(cells).filter(x -> !Double.isNaN(x)).sorted().distinct().toArray();
    if (known.length == 0) {
      return new Rounding(0, Integer.MAX_VALUE, ratingScale, 0);
    }
    double[] sizes = Arrays.stream(known).map(Math::abs).sorted().toArray();
    return new Rounding(
        sizes[(sizes.length - 1) / 10],
        Arrays.stream(sizes)
            .mapToInt(
                x -> x == Math.rint(x) ? 0 : BigDecimal.valueOf(x).stripTrailingZeros().scale())
            .reduce(0, Math::max),
        ratingScale,
        known[0] > 0 ? known[0] : Math.min(0, known[known.length - 1]));
  }

  /**
   * Keeps two digits of the fill's standard deviation. The field's own last decimal is the limit if
   * the fill is not surer than that, or if it all but hits a value that the field could hold.
   */
  public BigDecimal apply(double value, double deviation) {
    double magnitude = Math.max(size, Math.abs(value));
    double noise = FINEST * magnitude;
    double step = Math.max(noise, Math.min(deviation / 10, COARSEST * magnitude));
    int scale = step > 0 ? (int) Math.ceil(-Math.log10(step)) : 0;
    BigDecimal exact = BigDecimal.valueOf(value);
    if (scale > decimals) {
      double unit = Math.pow(10, -decimals);
      double change =
          Math.abs(exact.setScale(decimals, RoundingMode.HALF_EVEN).doubleValue() - value);
      boolean near = change <= Math.min(3 * Math.max(deviation, noise), unit / 100);
      scale = near || (!ratingScale && deviation >= unit / 2) ? decimals : scale;
    } else if (decimals == 1 || decimals == 2) {
      scale = decimals; // Among prices such as 530.30, a fill of 560.00 would look exact.
    }
    BigDecimal rounded = exact.setScale(scale, RoundingMode.HALF_EVEN);
    boolean lostSign = rounded.signum() == 0 && value * nearestZero > 0 && deviation > noise;
    return (lostSign ? BigDecimal.valueOf(nearestZero) : rounded).stripTrailingZeros();
  }
}
