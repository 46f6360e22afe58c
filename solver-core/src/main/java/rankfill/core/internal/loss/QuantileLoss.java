package rankfill.core.internal.loss;

/**
 * The pinball loss of a quantile τ, averaged over shifts of up to ±δ and scaled by 2δ. That is
 * Huber's loss plus a linear term, raised so that its minimum is 0.
 */
final class QuantileLoss implements Loss {
  private static final long serialVersionUID = 1L;

  private final HuberLoss bowl;
  private final double linear;

  QuantileLoss(double width, double quantile) {
    bowl = new HuberLoss(width);
    linear = width * (1 - 2 * quantile);
  }

  @Override
  public double value(double residual) {
    return bowl.value(residual) + linear * residual + 0.5 * linear * linear;
  }

  @Override
  public double slope(double residual) {
    return bowl.slope(residual) + linear;
  }

  @Override
  public double curvature(double residual) {
    return bowl.curvature(residual);
  }
}
