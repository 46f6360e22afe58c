package rankfill.core.internal.adaptive.inference;

import java.util.stream.DoubleStream;

/**
 * What one iteration found, in standardised units.
 *
 * @param objective the variational free energy in nats per entry, up to a constant
 * @param error the root mean square of the residuals
 * @param gains of the kept columns, largest first
 * @param dropped the gains of the columns that this iteration removed
 */
public record Iterate(
    Posterior posterior,
    double objective,
    double lambda,
    double error,
    double[] gains,
    double[] dropped,
    double[] singularValues,
    double userGradient,
    double itemGradient) {
  public int rank() {
    return posterior.rank();
  }

  public double noise() {
    return posterior.noise();
  }

  public static double[] falling(DoubleStream values) {
    return values.map(v -> -v).sorted().map(v -> -v).toArray();
  }
}
