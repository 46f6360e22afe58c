package rankfill.internal.rows;

import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;

/** What to predict for a user or item that the model has not seen. */
public enum ColdStart {
  /** The mean, plus whichever offset is known. */
  MEAN,
  NAN,
  /** The row is left out. */
  DROP;

  /** A pair's prediction or its standard deviation. It is NaN where this rule gives none. */
  public double figure(Model model, int user, int item, boolean deviation) {
    if (this != MEAN && (user == Factors.UNKNOWN || item == Factors.UNKNOWN)) {
      return Double.NaN;
    }
    return deviation ? model.standardDeviation(user, item) : model.predict(user, item);
  }
}
