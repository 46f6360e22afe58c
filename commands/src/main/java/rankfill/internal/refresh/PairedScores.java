package rankfill.internal.refresh;

import static rankfill.core.internal.PlainArrays.sumOfSquares;

import rankfill.internal.metrics.CaseScores;
import rankfill.internal.metrics.HashSample;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.TestSet;

/**
 * Two contenders' figures on the test cases that they share.
 *
 * @param independent how many independent cases those are worth
 * @param first the first one's RMSE or NDCG
 * @param standardError that of the difference between the two figures
 */
record PairedScores(
    long cases, double independent, double first, double second, double standardError) {
  /**
   * Pairs scores by their cases. Entries that were drawn at random are independent. The latest ones
   * are not: a few users may have made most of them, and a model is right or wrong about a user as
   * a whole. So there, each user's cases count as one cluster.
   *
   * @param kind says what was measured, and on what test
   */
  static PairedScores of(HashSample first, HashSample second, Night.Score kind) {
    HashSample.Overlap both = first.overlap(second);
    int cases = both.shared();
    double firstMean = 0;
    double secondMean = 0;
    for (int k = 0; k < cases; k++) {
      firstMean += both.earlier()[k] / cases;
      secondMean += both.later()[k] / cases;
    }
    boolean byUser = kind.source() == TestSet.TestOrigin.LATEST;
    double[] deviations = new double[byUser ? CaseScores.USER_BUCKETS : cases];
    double[] sizes = new double[deviations.length];
    for (int k = 0; k < cases; k++) {
      int cluster = byUser ? CaseScores.bucket(both.keys()[k]) : k;
      deviations[cluster] += (both.later()[k] - secondMean) - (both.earlier()[k] - firstMean);
      sizes[cluster]++;
    }
    // This is Kish's effective sample size.
    double independent = cases == 0 ? 0 : (double) cases * cases / sumOfSquares(sizes);
    double error =
        independent <= 1
            ? 0
            : Math.sqrt(sumOfSquares(deviations) * independent / (independent - 1)) / cases;
    if (!kind.isError()) {
      return new PairedScores(cases, independent, firstMean, secondMean, error);
    }
    // A difference of two roots is the difference of their squares, divided by their sum.
    double roots = Math.sqrt(firstMean) + Math.sqrt(secondMean);
    return new PairedScores(
        cases,
        independent,
        Math.sqrt(firstMean),
        Math.sqrt(secondMean),
        roots == 0 ? 0 : error / roots);
  }
}
