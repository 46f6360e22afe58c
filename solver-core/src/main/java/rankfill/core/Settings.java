package rankfill.core;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;

/**
 * How to fit. Immutable: each {@code with} method checks its argument and returns a copy. A getter
 * returns null for a setting that is left to the solver. Settings that contradict each other are
 * refused when the fit starts.
 */
public final class Settings implements Cloneable {
  private final Map<Option<?>, Object> given;

  private Settings(Map<Option<?>, Object> given) {
    this.given = given;
  }

  /** {@return the adaptive solver with the squared loss and nothing tuned} */
  public static Settings defaults() {
    return new Settings(Map.of());
  }

  /**
   * Chooses the algorithm for values.
   *
   * @param value the solver; the adaptive one by default
   * @return the changed copy
   */
  public Settings withSolver(Solver value) {
    return with(Options.SOLVER, value);
  }

  /**
   * Chooses how a residual is charged.
   *
   * @param value the loss; the squared one by default
   * @return the changed copy
   */
  public Settings withLoss(LossKind value) {
    return with(Options.LOSS, value);
  }

  /**
   * Chooses what a repeated pair becomes.
   *
   * @param value the rule; the mean by default
   * @return the changed copy
   */
  public Settings withDuplicates(Duplicates value) {
    return with(Options.DUPLICATES, value);
  }

  /**
   * Fixes the random start.
   *
   * @param value any number; 0 by default
   * @return the changed copy
   */
  public Settings withSeed(long value) {
    return with(Options.SEED, value);
  }

  /**
   * Takes entries for events, such as clicks, and fits them to rank well. An entry whose value is
   * at or below 0 is no event.
   *
   * @param value false by default
   * @return the changed copy
   */
  public Settings withImplicitPrefs(boolean value) {
    return with(Options.IMPLICIT_PREFS, value);
  }

  /**
   * Lets lists from implicit feedback use each item's neighbours, where that ranks better.
   *
   * @param value true by default
   * @return the changed copy
   */
  public Settings withNeighbours(boolean value) {
    return with(Options.NEIGHBOURS, value);
  }

  /**
   * Lets the adaptive solver learn a prior and a noise level for each row and column of the matrix.
   *
   * @param value true by default; false gives the quickest fit
   * @return the changed copy
   */
  public Settings withPriors(boolean value) {
    return with(Options.PRIORS, value);
  }

  /**
   * Keeps every factor entry at or above 0.
   *
   * @param value false by default
   * @return the changed copy
   */
  public Settings withNonnegative(boolean value) {
    return with(Options.NONNEGATIVE, value);
  }

  /**
   * Sets what the lists of implicit feedback with times are for.
   *
   * @param value {@link RankingGoal#PERIOD} by default
   * @return the changed copy
   */
  public Settings withGoal(RankingGoal value) {
    return with(Options.GOAL, value);
  }

  /**
   * Sets how long the lists of implicit feedback with times must serve.
   *
   * @param value such as {@code 7d} or {@code 12h}, or a plain number if the times are not dates;
   *     unset, as long as the last twentieth of the events took
   * @return the changed copy
   */
  public Settings withHorizon(String value) {
    return with(Options.HORIZON, value);
  }

  /**
   * Sets the quantile that the quantile loss predicts.
   *
   * @param value the quantile; unset, the median
   * @return the changed copy
   * @throws InvalidInputException unless it lies strictly between 0 and 1
   */
  public Settings withQuantile(double value) {
    return with(Options.QUANTILE, value);
  }

  /**
   * Sets where a robust loss turns from squared to linear.
   *
   * @param value a residual, in the values' units
   * @return the changed copy
   * @throws InvalidInputException unless it is positive
   */
  public Settings withLossWidth(double value) {
    return with(Options.LOSS_WIDTH, value);
  }

  /**
   * Sets the penalty λ on a nonzero factor column, or for implicit feedback the ridge.
   *
   * @param value the penalty, in squared units of the values
   * @return the changed copy
   * @throws InvalidInputException if it is negative
   */
  public Settings withLambda(double value) {
    return with(Options.LAMBDA, value);
  }

  /**
   * Fixes the rank. The paper's solvers take λ = β(rank).
   *
   * @param value the number of factor columns
   * @return the changed copy
   * @throws InvalidInputException if it is negative
   */
  public Settings withRank(int value) {
    return with(Options.RANK, value);
  }

  /**
   * Limits the rank.
   *
   * @param value the most factor columns: the paper's d
   * @return the changed copy
   * @throws InvalidInputException if it is negative
   */
  public Settings withMaxRank(int value) {
    return with(Options.MAX_RANK, value);
  }

  /**
   * Shifts the values before the fit, and the predictions back.
   *
   * @param value the constant to subtract
   * @return the changed copy
   * @throws InvalidInputException unless it is finite
   */
  public Settings withCenter(double value) {
    return with(Options.CENTER, value);
  }

  /**
   * Lets the adaptive solver fit a mean, and an offset for each row and column of the matrix.
   *
   * @param value unset, it does
   * @return the changed copy
   */
  public Settings withOffsets(boolean value) {
    return with(Options.OFFSETS, value);
  }

  /**
   * Limits the iterations; for the paper's solvers, those for each λ.
   *
   * @param value the limit
   * @return the changed copy
   * @throws InvalidInputException if it is below 1
   */
  public Settings withMaxIter(int value) {
    return with(Options.MAX_ITER, value);
  }

  /**
   * Sets the change of the objective below which the fit has converged.
   *
   * @param value the tolerance; 0 runs to the iteration limit
   * @return the changed copy
   * @throws InvalidInputException if it is negative
   */
  public Settings withTol(double value) {
    return with(Options.TOL, value);
  }

  /**
   * Chooses a preset of the paper's solvers.
   *
   * @param value the preset; unset, it follows the values
   * @return the changed copy
   */
  public Settings withTuning(Tuning value) {
    return with(Options.TUNING, value);
  }

  /**
   * Switches the line search of the paper's solvers.
   *
   * @param value true by default
   * @return the changed copy
   */
  public Settings withLineSearch(boolean value) {
    return with(Options.LINE_SEARCH, value);
  }

  /**
   * Switches the removal of zero columns by the paper's solvers.
   *
   * @param value true by default
   * @return the changed copy
   */
  public Settings withDimensionReduction(boolean value) {
    return with(Options.DIMENSION_REDUCTION, value);
  }

  /**
   * Switches the sparsity consistency of the paper's solvers.
   *
   * @param value true by default
   * @return the changed copy
   */
  public Settings withConsistency(boolean value) {
    return with(Options.CONSISTENCY, value);
  }

  /**
   * Keeps predictions within a range. Infinite limits switch clipping off.
   *
   * @param min the least prediction
   * @param max the greatest prediction
   * @return the changed copy
   * @throws InvalidInputException unless {@code min} is below {@code max}
   */
  public Settings withClip(double min, double max) {
    require(min < max, "clip needs a minimum below its maximum, not %s and %s.", min, max);
    return with(Options.CLIP_MIN, min).with(Options.CLIP_MAX, max);
  }

  /** {@return the value of {@link #withSolver}} */
  public Solver solver() {
    return requireNonNull(get(Options.SOLVER));
  }

  /** {@return the value of {@link #withLoss}} */
  public LossKind loss() {
    return requireNonNull(get(Options.LOSS));
  }

  /** {@return the value of {@link #withDuplicates}} */
  public Duplicates duplicates() {
    return requireNonNull(get(Options.DUPLICATES));
  }

  /** {@return the value of {@link #withSeed}} */
  public long seed() {
    return requireNonNull(get(Options.SEED));
  }

  /** {@return the value of {@link #withImplicitPrefs}} */
  public boolean implicitPrefs() {
    return requireNonNull(get(Options.IMPLICIT_PREFS));
  }

  /** {@return the value of {@link #withNeighbours}} */
  public boolean neighbours() {
    return requireNonNull(get(Options.NEIGHBOURS));
  }

  /** {@return the value of {@link #withPriors}} */
  public boolean priors() {
    return requireNonNull(get(Options.PRIORS));
  }

  /** {@return the value of {@link #withNonnegative}} */
  public boolean nonnegative() {
    return requireNonNull(get(Options.NONNEGATIVE));
  }

  /** {@return the value of {@link #withGoal}} */
  public RankingGoal goal() {
    return requireNonNull(get(Options.GOAL));
  }

  /** {@return the value of {@link #withHorizon}, or null} */
  public @Nullable String horizon() {
    return get(Options.HORIZON);
  }

  /** {@return the value of {@link #withQuantile}, or null} */
  public @Nullable Double quantile() {
    return get(Options.QUANTILE);
  }

  /** {@return the value of {@link #withLossWidth}, or null} */
  public @Nullable Double lossWidth() {
    return get(Options.LOSS_WIDTH);
  }

  /** {@return the value of {@link #withLambda}, or null} */
  public @Nullable Double lambda() {
    return get(Options.LAMBDA);
  }

  /** {@return the value of {@link #withRank}, or null} */
  public @Nullable Integer rank() {
    return get(Options.RANK);
  }

  /** {@return the value of {@link #withMaxRank}, or null} */
  public @Nullable Integer maxRank() {
    return get(Options.MAX_RANK);
  }

  /** {@return the value of {@link #withCenter}, or null} */
  public @Nullable Double center() {
    return get(Options.CENTER);
  }

  /** {@return the value of {@link #withOffsets}, or null} */
  public @Nullable Boolean offsets() {
    return get(Options.OFFSETS);
  }

  /** {@return the value of {@link #withMaxIter}, or null} */
  public @Nullable Integer maxIter() {
    return get(Options.MAX_ITER);
  }

  /** {@return the value of {@link #withTol}, or null} */
  public @Nullable Double tol() {
    return get(Options.TOL);
  }

  /** {@return the value of {@link #withTuning}, or null} */
  public @Nullable Tuning tuning() {
    return get(Options.TUNING);
  }

  /** {@return the value of {@link #withLineSearch}} */
  public boolean lineSearch() {
    return requireNonNull(get(Options.LINE_SEARCH));
  }

  /** {@return the value of {@link #withDimensionReduction}} */
  public boolean dimensionReduction() {
    return requireNonNull(get(Options.DIMENSION_REDUCTION));
  }

  /** {@return the value of {@link #withConsistency}} */
  public boolean consistency() {
    return requireNonNull(get(Options.CONSISTENCY));
  }

  /** {@return the lower limit of {@link #withClip}, or null} */
  public @Nullable Double clipMin() {
    return get(Options.CLIP_MIN);
  }

  /** {@return the upper limit of {@link #withClip}, or null} */
  public @Nullable Double clipMax() {
    return get(Options.CLIP_MAX);
  }

  /** Internal: a copy with any option set. */
  public <T> Settings with(Option<T> option, T value) {
    Map<Option<?>, Object> changed = new HashMap<>(given);
    changed.put(option, option.checked(value));
    return new Settings(changed);
  }

  /** Internal: any option's value, or its default. */
  public <T> @Nullable T get(Option<T> option) {
    return isSet(option) ? option.type().cast(given.get(option)) : option.defaultValue();
  }

  /** Internal: whether the user chose this option's value. */
  public boolean isSet(Option<?> option) {
    return given.containsKey(option);
  }
}
