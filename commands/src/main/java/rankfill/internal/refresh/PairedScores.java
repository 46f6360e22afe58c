package rankfill.internal.refresh;

import rankfill.internal.metrics.HashSample;

/**
 * Two contenders' figures on the test cases that they share.
 *
 * @param first the first one's RMSE or NDCG
 * @param standardError that of the difference between the two figures
 */
record PairedScores(long cases, double first, double second, double standardError) {
  /**
   * Pairs scores by their cases.
   *
   * @param squaredErrors whether the scores are squared errors, and not NDCGs
   */
  static PairedScores of(HashSample first, HashSample second, boolean squaredErrors) {
    HashSample.Overlap both = first.overlap(second);
    int cases = both.shared();
    double firstMean = 0;
    double secondMean = 0;
    for (int k = 0; k < cases; k++) {
      firstMean += both.earlier()[k] / cases;
      secondMean += both.later()[k] / cases;
    }
    double squares = 0;
    for (int k = 0; k < cases; k++) {
      double deviation = (both.later()[k] - secondMean) - (both.earlier()[k] - firstMean);
      squares += deviation * deviation;
    }
    double error = cases < 2 ? 0 : Math.sqrt(squares / (cases - 1) / cases);
    if (!squaredErrors) {
      return new PairedScores(cases, firstMean, secondMean, error);
    }
    // A difference of two roots is the difference of their squares, divided by their sum.
    double roots = Math.sqrt(firstMean) + Math.sqrt(secondMean);
    return new PairedScores(
        cases, Math.sqrt(firstMean), Math.sqrt(secondMean), roots == 0 ? 0 : error / roots);
  }
}
