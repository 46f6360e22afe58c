package rankfill.core.internal.paper;

/**
 * The penalty of a factor's columns, in units of λ, and its proximal map within the ball of radius
 * ς. Both act on a column through its norm alone.
 */
public interface ColumnPenalty {
  /** A column this close to its threshold counts as on it, so that rounding never sets the rank. */
  double TIE = 1e-12;

  /** The penalty of a column of this norm, where {@code threshold} is the paper's ν. */
  double value(double norm, double threshold);

  /**
   * The norm of a column after the proximal step.
   *
   * @param stepped its norm after the gradient step
   * @param before its norm before that step
   * @param strength λ divided by the step's curvature ι
   * @param bound ς
   */
  double prox(double stepped, double before, double strength, double threshold, double bound);

  /** The least λ at which the first step removes a column of this stepped norm: the paper's β. */
  double removalLambda(double stepped, double curvature, double threshold);
}
