package rankfill.core.internal.adaptive.search;

/**
 * What the rank search remembers.
 *
 * @param age iterations since columns were last added
 * @param seededRank the rank right after that, or 0 if none have been added
 * @param seededNoise σ² just before that
 * @param leastCut trials of ranks below this have failed
 * @param restarts 0 before any restart, 1 after the plain one, and 2 after that without offsets
 */
public record SearchState(
    Phase phase, int age, int seededRank, double seededNoise, int leastCut, int restarts) {
  enum Phase {
    /** The fit iterates, and drops the columns whose gain is below λ. */
    DESCENDING,
    /** A lower rank is on trial against the fit before the cut. */
    TRYING_LOWER_RANK,
    /** A few columns that start under a small σ² are on trial. */
    TRYING_RESTART,
    /** The rank has been found, and the features are being made non-negative. */
    CONSTRAINING,
    CONVERGED
  }

  /**
   * Returns the state before any column is added. The columns of a warm start have been fitted
   * already, so they start with the age at which a fit may stop.
   */
  static SearchState initial(double noise) {
    return new SearchState(Phase.DESCENDING, Thresholds.LEAST_ITERATIONS, 0, noise, 0, 0);
  }

  /** Whether this fit has looked for new columns. */
  boolean searched() {
    return seededRank > 0;
  }

  boolean onTrial() {
    return phase == Phase.TRYING_LOWER_RANK || phase == Phase.TRYING_RESTART;
  }

  SearchState in(Phase next) {
    return new SearchState(next, age, seededRank, seededNoise, leastCut, restarts);
  }

  SearchState older() {
    return new SearchState(phase, age + 1, seededRank, seededNoise, leastCut, restarts);
  }

  SearchState atMostOfAge(int most) {
    return new SearchState(phase, Math.min(age, most), seededRank, seededNoise, leastCut, restarts);
  }

  SearchState seeded(int rank, double noise) {
    return new SearchState(phase, 0, rank, noise, 0, restarts);
  }

  /** Notes that a trial of this rank has lost, so that later cuts are made above it. */
  SearchState failedAt(int rank) {
    return new SearchState(
        phase, age, seededRank, seededNoise, Math.max(leastCut, rank) + 1, restarts);
  }

  SearchState inRestart(int number) {
    return new SearchState(Phase.TRYING_RESTART, age, seededRank, seededNoise, leastCut, number);
  }
}
