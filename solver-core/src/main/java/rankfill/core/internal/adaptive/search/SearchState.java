package rankfill.core.internal.adaptive.search;

/**
 * What the rank search remembers.
 *
 * @param age iterations since columns were last added
 * @param seededRank the rank right after that, or 0 if none have been added
 * @param seededNoise σ² just before that
 * @param leastCut trials of ranks below this have failed
 * @param restarts how many restarts have been considered
 */
public record SearchState(
    Phase phase, int age, int seededRank, double seededNoise, int leastCut, int restarts) {
  enum Phase {
    /** Iterating, and dropping the columns whose gain is below λ. */
    DESCENDING,
    /** A lower rank is on trial against the fit before the cut. */
    TRYING_LOWER_RANK,
    /** A few columns that start under a small σ² are on trial. */
    TRYING_RESTART,
    /** The rank has been found, and the features are being made non-negative. */
    CONSTRAINING,
    CONVERGED
  }

  /** A warm start's columns count as old. */
  static SearchState initial(double noise) {
    return new SearchState(Phase.DESCENDING, Thresholds.LEAST_ITERATIONS, 0, noise, 0, 0);
  }

  /** Whether this fit has looked for new columns. */
  public boolean searched() {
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

  SearchState seeded(int rank, double noise) {
    return new SearchState(phase, 0, rank, noise, 0, restarts);
  }

  SearchState failedAt(int rank) {
    return new SearchState(
        phase, age, seededRank, seededNoise, Math.max(leastCut, rank) + 1, restarts);
  }

  SearchState afterRestart() {
    return new SearchState(phase, age, seededRank, seededNoise, leastCut, restarts + 1);
  }
}
