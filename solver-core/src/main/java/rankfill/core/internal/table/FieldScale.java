package rankfill.core.internal.table;

import java.util.Arrays;

/**
 * Turns a field's values into numbers of about size 1, and back.
 *
 * @param shift what is added before the logarithm is taken, so that a 0 has one; NaN for no
 *     logarithm
 */
record FieldScale(double shift, double center, double spread) {
  /** By the mean and the standard deviation of the known values, or of their logarithms. */
  static FieldScale of(KnownValues known, boolean logarithmic) {
    double shift = !logarithmic ? Double.NaN : known.min() > 0 ? 0 : known.leastPositive();
    double[] values =
        Arrays.stream(known.sorted()).map(new FieldScale(shift, 0, 1)::apply).toArray();
    double mean = Arrays.stream(values).average().orElse(0);
    double variance = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).average().orElse(0);
    return new FieldScale(shift, mean, Math.sqrt(variance));
  }

  boolean isLogarithmic() {
    return !Double.isNaN(shift);
  }

  double apply(double value) {
    return ((isLogarithmic() ? Math.log(value + shift) : value) - center) / spread;
  }

  double invert(double scaled) {
    double value = center + spread * scaled;
    return isLogarithmic() ? Math.exp(value) - shift : value;
  }

  /** How much the value changes with the scaled number, at this value. */
  double slopeAt(double value) {
    return isLogarithmic() ? spread * (value + shift) : spread;
  }
}
