package rankfill.core.internal.model;

import java.io.Serializable;
import rankfill.core.LossKind;
import rankfill.core.internal.loss.Loss;

/** How values scatter about the model, and the loss that the fit charged for it. */
public final class Noise implements Serializable {
  private static final long serialVersionUID = 1L;

  /** σ², the variance of a value of average weight. */
  public final double variance;

  /** What the loss is divided by against the prior. It is σ² for the squared loss. */
  public final double temperature;

  public final double meanWeight;
  public final LossKind kind;
  public final double width;
  public final double quantile;

  public Noise(
      double variance,
      double temperature,
      double meanWeight,
      LossKind kind,
      double width,
      double quantile) {
    this.variance = variance;
    this.temperature = temperature;
    this.meanWeight = meanWeight;
    this.kind = kind;
    this.width = width;
    this.quantile = quantile;
  }

  public Loss loss() {
    return Loss.of(kind, width, quantile);
  }
}
