package rankfill.core.internal.model;

/**
 * The terms of a model of implicit feedback with times. Its predictions are those of the factors,
 * but its lists are ordered by a weighted sum of signals, of which the factors are one.
 */
public record RankerTerms(ImplicitTerms implicit, RankerWeights weights) implements Terms {
  @Override
  public CommonTerms common() {
    return implicit.common();
  }

  @Override
  public RankerTerms with(CommonTerms other) {
    return new RankerTerms(implicit.with(other), weights);
  }

  @Override
  public double errorVariance() {
    return implicit.errorVariance();
  }

  @Override
  public boolean holdsHistories() {
    return true;
  }
}
