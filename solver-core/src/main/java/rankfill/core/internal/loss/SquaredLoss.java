package rankfill.core.internal.loss;

/** r² / 2. */
public record SquaredLoss() implements Loss {

  @Override
  public double value(double residual) {
    return 0.5 * residual * residual;
  }

  @Override
  public double slope(double residual) {
    return residual;
  }

  @Override
  public double curvature(double residual) {
    return 1;
  }
}
