package rankfill.core.internal.model;

import java.io.Serializable;

/**
 * All of a model that does not belong to one id. Each kind of model has its own terms, which say
 * how factors become predictions and lists. Any index may be {@link Factors#UNKNOWN}.
 *
 * <p>A new user is solved for by the solver that made the terms, and {@code FoldIn} chooses it.
 */
public sealed interface Terms extends Serializable permits RatingTerms, ImplicitTerms, RankerTerms {
  CommonTerms common();

  Terms with(CommonTerms other);

  /** Whether the entries were events, such as clicks, and not values. */
  default boolean isImplicit() {
    return !(this instanceof RatingTerms);
  }

  /** The constant in every prediction. */
  default double mean() {
    return 0;
  }

  /** The mean square of what the fit left unexplained. */
  double errorVariance();

  /** The unclipped prediction: the mean, plus both offsets, plus the product of the features. */
  default double score(Factors users, int user, Factors items, int item) {
    double sum = users.offset(user) + items.offset(item);
    for (int k = 0; k < users.rank(); k++) {
      sum += users.feature(user, k) * items.feature(item, k);
    }
    return mean() + sum;
  }

  /** The spread of a new observation about the prediction, or NaN if scores are not values. */
  default double standardDeviation(Factors users, int user, Factors items, int item) {
    return Double.NaN;
  }

  /** Whether a value in a new user's history counts. Of events, only those above 0 do. */
  default boolean isEntry(double value) {
    return value > 0 || !isImplicit();
  }

  /** Whether the model keeps each user's items, as {@link Extra#LISTS}. */
  default boolean holdsHistories() {
    return false;
  }

  /** These terms, for a caller who knows that the model is of ratings. */
  default RatingTerms ratings() {
    return (RatingTerms) this;
  }

  /** The terms of the factors, for a caller who knows that the model is of implicit feedback. */
  default ImplicitTerms implicit() {
    return (ImplicitTerms) this;
  }
}
