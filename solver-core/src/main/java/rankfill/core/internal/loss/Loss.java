package rankfill.core.internal.loss;

import java.io.Serializable;
import rankfill.core.LossKind;

/** The charge for a residual r = prediction − value. Its slope has Lipschitz constant 1. */
public interface Loss extends Serializable {
  double value(double residual);

  double slope(double residual);

  /**
   * The curvature of the flattest parabola that touches the loss at this residual and nowhere dips
   * below it: the entry's weight in iteratively reweighted least squares.
   */
  double curvature(double residual);

  /** The loss of a kind. The width and the quantile count only where the kind has them. */
  static Loss of(LossKind kind, double width, double quantile) {
    return switch (kind) {
      case SQUARED -> new SquaredLoss();
      case HUBER -> new HuberLoss(width);
      case QUANTILE -> new QuantileLoss(width, quantile);
    };
  }

  /** The default width of a robust loss for residuals of this scale. */
  static double widthFor(LossKind kind, double scale) {
    // Huber's 1.345 keeps 95% of the squared loss's efficiency under normal noise. The quantile's
    // smoothing moves a 90% quantile by less than one point.
    return (kind == LossKind.HUBER ? 1.345 : 0.5) * scale;
  }
}
