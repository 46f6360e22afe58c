package rankfill.core.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * The terms of a model of values, such as ratings or measurements.
 *
 * @param priors the users' prior, if the fit learned one
 * @param valueCaps the least and greatest value that the fit took as they were, if it capped others
 */
public record RatingTerms(
    CommonTerms common,
    double mean,
    Noise noise,
    @Nullable PriorTerms priors,
    double @Nullable [] valueCaps)
    implements Terms {
  /** The terms of a solver that learns no prior and takes no warm start, as the paper's do. */
  public RatingTerms(double mean, Noise noise) {
    this(new CommonTerms(0, false), mean, noise, null, null);
  }

  @Override
  public RatingTerms with(CommonTerms other) {
    return new RatingTerms(other, mean, noise, priors, valueCaps);
  }

  public RatingTerms with(PriorTerms learned) {
    return new RatingTerms(common, mean, noise, learned, valueCaps);
  }

  public RatingTerms withMean(double other) {
    return new RatingTerms(common, other, noise, priors, valueCaps);
  }

  @Override
  public double errorVariance() {
    return noise.variance();
  }

  /** The noise and the uncertainty of the offsets and features are independent, so they add up. */
  @Override
  public double standardDeviation(Factors users, int user, Factors items, int item) {
    double variance =
        noise.variance() * users.noiseScale(user) * items.noiseScale(item)
            + users.offsetVariance(user)
            + items.offsetVariance(item);
    for (int k = 0; k < users.rank(); k++) {
      double x = users.feature(user, k);
      double y = items.feature(item, k);
      variance +=
          users.variance(user, k) * (y * y + items.variance(item, k))
              + items.variance(item, k) * x * x;
    }
    return Math.sqrt(variance);
  }
}
