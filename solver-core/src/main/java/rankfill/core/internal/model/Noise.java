package rankfill.core.internal.model;

import java.io.Serializable;
import rankfill.core.LossKind;

/**
 * How values scatter about the model, and the loss that the fit charged for it. The components'
 * names are keys of the model folder's metadata.
 *
 * @param variance σ², the variance of a value of average weight
 * @param temperature what the loss is divided by against the prior; σ² for the squared loss
 */
public record Noise(
    double variance,
    double temperature,
    double meanWeight,
    LossKind loss,
    double lossWidth,
    double quantile)
    implements Serializable {
  /** Normal noise of this variance, with the squared loss and equal weights. */
  public static Noise normal(double variance) {
    return new Noise(variance, variance, 1, LossKind.SQUARED, 0, 0.5);
  }
}
