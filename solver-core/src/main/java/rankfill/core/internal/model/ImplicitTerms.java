package rankfill.core.internal.model;

import static java.util.Objects.requireNonNullElse;

/** The terms of a model of implicit feedback, whose scores order the items and are not values. */
public record ImplicitTerms(CommonTerms common, ImplicitWeights weights, double errorVariance)
    implements Terms {
  @Override
  public ImplicitTerms with(CommonTerms other) {
    return new ImplicitTerms(other, weights, errorVariance);
  }

  @Override
  public boolean holdsHistories() {
    return requireNonNullElse(weights.histories(), weights.blend() > 0);
  }
}
