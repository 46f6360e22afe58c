package rankfill.core;

/** How a residual is charged. */
public enum LossKind {
  /** Half the squared residual: predicts the mean. */
  SQUARED,
  /** Squared near zero and linear beyond: resists outliers. */
  HUBER,
  /** The smoothed pinball loss: predicts a quantile. At 0.5 it stands in for ℓ1. */
  QUANTILE
}
