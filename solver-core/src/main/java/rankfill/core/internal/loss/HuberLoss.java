package rankfill.core.internal.loss;

/** r² / 2 up to a width δ, and the tangent beyond it. */
record HuberLoss(double width) implements Loss {

  @Override
  public double value(double residual) {
    double slope = slope(residual);
    return slope * (residual - 0.5 * slope);
  }

  @Override
  public double slope(double residual) {
    return Math.max(-width, Math.min(width, residual));
  }

  @Override
  public double curvature(double residual) {
    return width / Math.max(width, Math.abs(residual));
  }
}
