package rankfill.core;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How to fit. Immutable: each {@code with} method checks its argument and returns a copy. A getter
 * returns null for a setting that is left to the solver. Settings that contradict each other are
 * refused when the fit starts.
 */
public final class Settings implements Cloneable {
  private Solver solver = Solver.ADAPTIVE;
  private LossKind loss = LossKind.SQUARED;
  private Duplicates duplicates = Duplicates.MEAN;
  private long seed;
  private boolean lineSearch = true;
  private boolean dimensionReduction = true;
  private boolean consistency = true;
  private @Nullable Double quantile;
  private @Nullable Double lossWidth;
  private @Nullable Double lambda;
  private @Nullable Integer rank;
  private @Nullable Integer maxRank;
  private @Nullable Double center;
  private @Nullable Boolean offsets;
  private @Nullable Integer maxIter;
  private @Nullable Double tol;
  private @Nullable Tuning tuning;
  private @Nullable Double clipMin;
  private @Nullable Double clipMax;

  private Settings() {}

  /** The adaptive solver with the squared loss and nothing tuned. */
  public static Settings defaults() {
    return new Settings();
  }

  public Settings withSolver(Solver value) {
    return with(s -> s.solver = requireNonNull(value));
  }

  public Settings withLoss(LossKind value) {
    return with(s -> s.loss = requireNonNull(value));
  }

  public Settings withDuplicates(Duplicates value) {
    return with(s -> s.duplicates = requireNonNull(value));
  }

  public Settings withSeed(long value) {
    return with(s -> s.seed = value);
  }

  /** The quantile that the quantile loss predicts; the median by default. */
  public Settings withQuantile(double value) {
    require(value > 0 && value < 1, "quantile must lie strictly between 0 and 1, not %s.", value);
    return with(s -> s.quantile = value);
  }

  /** The residual, in the values' units, at which a robust loss turns from squared to linear. */
  public Settings withLossWidth(double value) {
    require(value > 0 && Double.isFinite(value), "lossWidth must be positive, not %s.", value);
    return with(s -> s.lossWidth = value);
  }

  /** The price λ of a nonzero column, in squared units of the values. */
  public Settings withLambda(double value) {
    require(
        value >= 0 && Double.isFinite(value), "lambda must be zero or positive, not %s.", value);
    return with(s -> s.lambda = value);
  }

  /** Fixes the rank (adaptive solver), or sets λ = β(rank) (the paper's solvers). */
  public Settings withRank(int value) {
    require(value >= 0, "rank must be zero or positive, not %d.", value);
    return with(s -> s.rank = value);
  }

  /** The most columns the factors may have: the paper's d. */
  public Settings withMaxRank(int value) {
    require(value >= 0, "maxRank must be zero or positive, not %d.", value);
    return with(s -> s.maxRank = value);
  }

  /** A constant that is subtracted from the values and added back to the predictions. */
  public Settings withCenter(double value) {
    require(Double.isFinite(value), "center must be a finite number, not %s.", value);
    return with(s -> s.center = value);
  }

  /** Whether the adaptive solver fits a mean and an offset for each row and column. */
  public Settings withOffsets(boolean value) {
    return with(s -> s.offsets = value);
  }

  /** The iteration limit; for the paper's solvers, the limit for each λ. */
  public Settings withMaxIter(int value) {
    require(value >= 1, "maxIter must be at least 1, not %d.", value);
    return with(s -> s.maxIter = value);
  }

  /** The change of the objective below which the fit has converged; 0 runs to the limit. */
  public Settings withTol(double value) {
    require(value >= 0 && Double.isFinite(value), "tol must be zero or positive, not %s.", value);
    return with(s -> s.tol = value);
  }

  public Settings withTuning(Tuning value) {
    return with(s -> s.tuning = requireNonNull(value));
  }

  /** Keeps predictions within a range. Infinite limits switch clipping off. */
  public Settings withClip(double min, double max) {
    require(min < max, "clip needs a minimum below its maximum, not %s and %s.", min, max);
    return with(
        s -> {
          s.clipMin = min;
          s.clipMax = max;
        });
  }

  public Settings withLineSearch(boolean value) {
    return with(s -> s.lineSearch = value);
  }

  public Settings withDimensionReduction(boolean value) {
    return with(s -> s.dimensionReduction = value);
  }

  public Settings withConsistency(boolean value) {
    return with(s -> s.consistency = value);
  }

  public Solver solver() {
    return solver;
  }

  public LossKind loss() {
    return loss;
  }

  public Duplicates duplicates() {
    return duplicates;
  }

  public long seed() {
    return seed;
  }

  public boolean lineSearch() {
    return lineSearch;
  }

  public boolean dimensionReduction() {
    return dimensionReduction;
  }

  public boolean consistency() {
    return consistency;
  }

  public @Nullable Double quantile() {
    return quantile;
  }

  public @Nullable Double lossWidth() {
    return lossWidth;
  }

  public @Nullable Double lambda() {
    return lambda;
  }

  public @Nullable Integer rank() {
    return rank;
  }

  public @Nullable Integer maxRank() {
    return maxRank;
  }

  public @Nullable Double center() {
    return center;
  }

  public @Nullable Boolean offsets() {
    return offsets;
  }

  public @Nullable Integer maxIter() {
    return maxIter;
  }

  public @Nullable Double tol() {
    return tol;
  }

  public @Nullable Tuning tuning() {
    return tuning;
  }

  public @Nullable Double clipMin() {
    return clipMin;
  }

  public @Nullable Double clipMax() {
    return clipMax;
  }

  private Settings with(Consumer<Settings> change) {
    try {
      Settings copy = (Settings) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
