package rankfill.core.internal.solver;

/**
 * Splits the product of a user's and an item's features among the items of the user's history.
 *
 * <p>A user's features solve a ridge regression, x = A⁻¹·Σ rⱼ·yⱼ, with a term for each item j of
 * the history. So x·yᵢ = Σ rⱼ·yᵢᵀ·A⁻¹·yⱼ, and each term of that sum is what j adds to the score of
 * i. The idea is from Hu, Koren and Volinsky, "Collaborative Filtering for Implicit Feedback
 * Datasets".
 */
public interface HistoryShares {
  /** What each item of the history adds to the product with an item that has these features. */
  double[] of(double[] itemFeatures);
}
