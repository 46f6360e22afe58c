package rankfill.core.internal.table;

/**
 * How one field's gaps were filled, and the mean absolute errors on its hidden cells. The errors
 * are NaN if none was hidden.
 */
public record FieldQuality(
    int gaps,
    int hidden,
    double error,
    double medianError,
    double interpolationError,
    FilledBy filledBy,
    boolean logarithmic,
    boolean ratingScale) {
  /** The blend fills a field unless a simple rule did better on the hidden cells. */
  public enum FilledBy {
    BLEND,
    MEDIAN,
    INTERPOLATION
  }

  /** Whether the fills are hardly better than the median, in a field whose values do vary. */
  public boolean isUnpredictable() {
    return hidden >= 5 && medianError > 0 && error > 0.97 * medianError;
  }
}
