package rankfill.core.internal.model;

import java.io.Serializable;

/**
 * What the fit learned to expect of a user before seeing the values: a mean that depends on the
 * user's covariates, and a variance about it. Fold-in and warm starts need it. It is in the units
 * of the values, and each array over the factor's columns ends with the offset.
 *
 * @param weights for each feature, what it adds to each column's prior mean. The features are the
 *     pattern, the log of the count, the attributes, and 1
 * @param patternWidth how many of the features are the pattern's
 * @param centers subtracted from each feature, before it is multiplied by its entry of {@code
 *     scales}
 * @param variances each column's variance about its prior mean
 * @param noiseShape the shape of the gamma prior on a user's precision; 0 if users have no noise of
 *     their own
 * @param userNoisePower an entry's weight is divided by its user's noise scale to this power
 * @param itemNoisePower the same for its item
 * @param userOrigin what was subtracted from every user, so that one without entries is zero
 * @param itemOrigin the same for the items
 */
public record PriorTerms(
    double[][] weights,
    int patternWidth,
    double[] centers,
    double[] scales,
    double[] variances,
    double noiseShape,
    double userNoisePower,
    double itemNoisePower,
    double[] userOrigin,
    double[] itemOrigin)
    implements Serializable {}
