package rankfill.core.internal.ranking;

import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.Factors;

/**
 * What a user's signals are computed from.
 *
 * @param taste the user's features, scaled so that the best items' products with them are near 1
 * @param direction a unit vector toward the features of the user's latest items
 * @param traits the value of each {@link Trait}
 * @param repeatOdds how much the user comes back to items
 */
record UserProfile(
    History history, float[] taste, float[] direction, double[] traits, double repeatOdds) {
  /** What an event counts toward the direction, against the next one. */
  static final double DIRECTION_DECAY = 0.7;

  /** The best of a user's products is about this share of the length of all of them. */
  private static final double BEST_SHARE = 0.15;

  static UserProfile of(
      Factors users, int row, History history, ItemSignals items, double horizon, Kernels kernels) {
    FloatMatrix features = items.features;
    float[] taste = new float[features.stride()];
    // The factor's columns are orthogonal unless they are non-negative, and then this is a bound.
    double squares = 0;
    for (int k = 0; k < items.rank(); k++) {
      taste[k] = (float) users.feature(row, k);
      squares += taste[k] * taste[k] * items.columnSquares[k];
    }
    divide(taste, BEST_SHARE * Math.sqrt(squares));

    WeightedItems recent = history.recentItems(DIRECTION_DECAY);
    float[] coefficients = new float[recent.items().length];
    for (int e = 0; e < coefficients.length; e++) {
      coefficients[e] = (float) recent.weights()[e] * items.inverseNorms[recent.items()[e]];
    }
    float[] direction = new float[features.stride()];
    kernels.combine(coefficients, features, recent.items(), 0, coefficients.length, direction, 0);
    squares = 0;
    for (double value : direction) {
      squares += value * value;
    }
    divide(direction, Math.sqrt(squares));
    return new UserProfile(
        history,
        taste,
        direction,
        Trait.of(history, items, horizon),
        History.repeatOdds(history.size(), history.distinct.length));
  }

  /** A vector that is zero but for rounding stays so. */
  private static void divide(float[] vector, double by) {
    float factor = by > 1e-12 ? (float) (1 / by) : 0;
    for (int k = 0; k < vector.length; k++) {
      vector[k] *= factor;
    }
  }
}
