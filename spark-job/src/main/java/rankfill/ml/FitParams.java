package rankfill.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import rankfill.core.internal.option.Options;
import rankfill.internal.backend.EngineKind;

/**
 * The params of a fit. One that is unset and has no default is left to the solver, and its getter
 * throws {@link java.util.NoSuchElementException}, as in Spark. A setter throws {@link
 * IllegalArgumentException} for a value out of range.
 *
 * @param <S> the stage that the setters return
 */
public interface FitParams<S> extends ModelParams<S> {
  /** {@return the param that {@link #setSolver} sets} */
  default Param<String> solver() {
    return ParamTypes.choice(this, Options.SOLVER);
  }

  /** {@return the value of {@link #setSolver}} */
  default String getSolver() {
    return getOrDefault(solver());
  }

  /**
   * Sets {@code solver}.
   *
   * @param value {@code adaptive}, or the paper's {@code relaxed}, {@code direct} or {@code palm}
   * @return this stage
   */
  default S setSolver(String value) {
    return ParamTypes.with(this, solver(), value);
  }

  /** {@return the param that {@link #setLoss} sets} */
  default Param<String> loss() {
    return ParamTypes.choice(this, Options.LOSS);
  }

  /** {@return the value of {@link #setLoss}} */
  default String getLoss() {
    return getOrDefault(loss());
  }

  /**
   * Sets {@code loss}.
   *
   * @param value {@code squared}, {@code huber} or {@code quantile}
   * @return this stage
   */
  default S setLoss(String value) {
    return ParamTypes.with(this, loss(), value);
  }

  /** {@return the param that {@link #setDuplicates} sets} */
  default Param<String> duplicates() {
    return ParamTypes.choice(this, Options.DUPLICATES);
  }

  /** {@return the value of {@link #setDuplicates}} */
  default String getDuplicates() {
    return getOrDefault(duplicates());
  }

  /**
   * Sets {@code duplicates}.
   *
   * @param value {@code mean}, {@code first}, {@code last}, {@code min}, {@code max} or {@code
   *     fail}
   * @return this stage
   */
  default S setDuplicates(String value) {
    return ParamTypes.with(this, duplicates(), value);
  }

  /** {@return the param that {@link #setTuning} sets} */
  default Param<String> tuning() {
    return ParamTypes.choice(this, Options.TUNING);
  }

  /** {@return the value of {@link #setTuning}} */
  default String getTuning() {
    return getOrDefault(tuning());
  }

  /**
   * Sets {@code tuning}.
   *
   * @param value the paper's preset, {@code simulated} or {@code real}
   * @return this stage
   */
  default S setTuning(String value) {
    return ParamTypes.with(this, tuning(), value);
  }

  /** {@return the param that {@link #setSeed} sets} */
  default LongParam seed() {
    return ParamTypes.longParam(this, Options.SEED);
  }

  /** {@return the value of {@link #setSeed}} */
  default long getSeed() {
    return (Long) getOrDefault(seed());
  }

  /**
   * Sets {@code seed}.
   *
   * @param value the seed of the random start
   * @return this stage
   */
  default S setSeed(long value) {
    return ParamTypes.with(this, seed(), value);
  }

  /** {@return the param that {@link #setRank} sets} */
  default IntParam rank() {
    return ParamTypes.intParam(this, Options.RANK);
  }

  /** {@return the value of {@link #setRank}} */
  default int getRank() {
    return (Integer) getOrDefault(rank());
  }

  /**
   * Sets {@code rank}.
   *
   * @param value a fixed rank
   * @return this stage
   */
  default S setRank(int value) {
    return ParamTypes.with(this, rank(), value);
  }

  /** {@return the param that {@link #setMaxRank} sets} */
  default IntParam maxRank() {
    return ParamTypes.intParam(this, Options.MAX_RANK);
  }

  /** {@return the value of {@link #setMaxRank}} */
  default int getMaxRank() {
    return (Integer) getOrDefault(maxRank());
  }

  /**
   * Sets {@code maxRank}.
   *
   * @param value the most columns that the factors may have
   * @return this stage
   */
  default S setMaxRank(int value) {
    return ParamTypes.with(this, maxRank(), value);
  }

  /** {@return the param that {@link #setMaxIter} sets} */
  default IntParam maxIter() {
    return ParamTypes.intParam(this, Options.MAX_ITER);
  }

  /** {@return the value of {@link #setMaxIter}} */
  default int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  /**
   * Sets {@code maxIter}.
   *
   * @param value the iteration limit
   * @return this stage
   */
  default S setMaxIter(int value) {
    return ParamTypes.with(this, maxIter(), value);
  }

  /** {@return the param that {@link #setRankPenalty} sets} */
  default DoubleParam rankPenalty() {
    return ParamTypes.doubleParam(this, Options.LAMBDA);
  }

  /** {@return the value of {@link #setRankPenalty}} */
  default double getRankPenalty() {
    return (Double) getOrDefault(rankPenalty());
  }

  /**
   * Sets {@code rankPenalty}.
   *
   * @param value λ: the penalty on a column, or for implicit feedback the ridge
   * @return this stage
   */
  default S setRankPenalty(double value) {
    return ParamTypes.with(this, rankPenalty(), value);
  }

  /** {@return the param that {@link #setTol} sets} */
  default DoubleParam tol() {
    return ParamTypes.doubleParam(this, Options.TOL);
  }

  /** {@return the value of {@link #setTol}} */
  default double getTol() {
    return (Double) getOrDefault(tol());
  }

  /**
   * Sets {@code tol}.
   *
   * @param value the change of the objective that counts as converged
   * @return this stage
   */
  default S setTol(double value) {
    return ParamTypes.with(this, tol(), value);
  }

  /** {@return the param that {@link #setCenter} sets} */
  default DoubleParam center() {
    return ParamTypes.doubleParam(this, Options.CENTER);
  }

  /** {@return the value of {@link #setCenter}} */
  default double getCenter() {
    return (Double) getOrDefault(center());
  }

  /**
   * Sets {@code center}.
   *
   * @param value a constant to subtract from the values first
   * @return this stage
   */
  default S setCenter(double value) {
    return ParamTypes.with(this, center(), value);
  }

  /** {@return the param that {@link #setQuantile} sets} */
  default DoubleParam quantile() {
    return ParamTypes.doubleParam(this, Options.QUANTILE);
  }

  /** {@return the value of {@link #setQuantile}} */
  default double getQuantile() {
    return (Double) getOrDefault(quantile());
  }

  /**
   * Sets {@code quantile}.
   *
   * @param value the quantile of the quantile loss
   * @return this stage
   */
  default S setQuantile(double value) {
    return ParamTypes.with(this, quantile(), value);
  }

  /** {@return the param that {@link #setLossWidth} sets} */
  default DoubleParam lossWidth() {
    return ParamTypes.doubleParam(this, Options.LOSS_WIDTH);
  }

  /** {@return the value of {@link #setLossWidth}} */
  default double getLossWidth() {
    return (Double) getOrDefault(lossWidth());
  }

  /**
   * Sets {@code lossWidth}.
   *
   * @param value the residual at which a robust loss turns linear
   * @return this stage
   */
  default S setLossWidth(double value) {
    return ParamTypes.with(this, lossWidth(), value);
  }

  /** {@return the param that {@link #setClipMin} sets} */
  default DoubleParam clipMin() {
    return ParamTypes.doubleParam(this, Options.CLIP_MIN);
  }

  /** {@return the value of {@link #setClipMin}} */
  default double getClipMin() {
    return (Double) getOrDefault(clipMin());
  }

  /**
   * Sets {@code clipMin}.
   *
   * @param value the least prediction
   * @return this stage
   */
  default S setClipMin(double value) {
    return ParamTypes.with(this, clipMin(), value);
  }

  /** {@return the param that {@link #setClipMax} sets} */
  default DoubleParam clipMax() {
    return ParamTypes.doubleParam(this, Options.CLIP_MAX);
  }

  /** {@return the value of {@link #setClipMax}} */
  default double getClipMax() {
    return (Double) getOrDefault(clipMax());
  }

  /**
   * Sets {@code clipMax}.
   *
   * @param value the greatest prediction
   * @return this stage
   */
  default S setClipMax(double value) {
    return ParamTypes.with(this, clipMax(), value);
  }

  /** {@return the param that {@link #setOffsets} sets} */
  default BooleanParam offsets() {
    return ParamTypes.booleanParam(this, Options.OFFSETS);
  }

  /** {@return the value of {@link #setOffsets}} */
  default boolean getOffsets() {
    return (Boolean) getOrDefault(offsets());
  }

  /**
   * Sets {@code offsets}.
   *
   * @param value whether to fit a mean, and an offset for each user and item
   * @return this stage
   */
  default S setOffsets(boolean value) {
    return ParamTypes.with(this, offsets(), value);
  }

  /** {@return the param that {@link #setLineSearch} sets} */
  default BooleanParam lineSearch() {
    return ParamTypes.booleanParam(this, Options.LINE_SEARCH);
  }

  /** {@return the value of {@link #setLineSearch}} */
  default boolean getLineSearch() {
    return (Boolean) getOrDefault(lineSearch());
  }

  /**
   * Sets {@code lineSearch}.
   *
   * @param value whether the paper's solvers use their line search
   * @return this stage
   */
  default S setLineSearch(boolean value) {
    return ParamTypes.with(this, lineSearch(), value);
  }

  /** {@return the param that {@link #setDimensionReduction} sets} */
  default BooleanParam dimensionReduction() {
    return ParamTypes.booleanParam(this, Options.DIMENSION_REDUCTION);
  }

  /** {@return the value of {@link #setDimensionReduction}} */
  default boolean getDimensionReduction() {
    return (Boolean) getOrDefault(dimensionReduction());
  }

  /**
   * Sets {@code dimensionReduction}.
   *
   * @param value whether the paper's solvers remove zero columns
   * @return this stage
   */
  default S setDimensionReduction(boolean value) {
    return ParamTypes.with(this, dimensionReduction(), value);
  }

  /** {@return the param that {@link #setConsistency} sets} */
  default BooleanParam consistency() {
    return ParamTypes.booleanParam(this, Options.CONSISTENCY);
  }

  /** {@return the value of {@link #setConsistency}} */
  default boolean getConsistency() {
    return (Boolean) getOrDefault(consistency());
  }

  /**
   * Sets {@code consistency}.
   *
   * @param value whether the paper's solvers apply sparsity consistency
   * @return this stage
   */
  default S setConsistency(boolean value) {
    return ParamTypes.with(this, consistency(), value);
  }

  /** {@return the param that {@link #setImplicitPrefs} sets} */
  default BooleanParam implicitPrefs() {
    return ParamTypes.booleanParam(this, Options.IMPLICIT_PREFS);
  }

  /** {@return the value of {@link #setImplicitPrefs}} */
  default boolean getImplicitPrefs() {
    return (Boolean) getOrDefault(implicitPrefs());
  }

  /**
   * Sets {@code implicitPrefs}.
   *
   * @param value whether rows are events, such as clicks, and not ratings
   * @return this stage
   */
  default S setImplicitPrefs(boolean value) {
    return ParamTypes.with(this, implicitPrefs(), value);
  }

  /** {@return the param that {@link #setNeighbours} sets} */
  default BooleanParam neighbours() {
    return ParamTypes.booleanParam(this, Options.NEIGHBOURS);
  }

  /** {@return the value of {@link #setNeighbours}} */
  default boolean getNeighbours() {
    return (Boolean) getOrDefault(neighbours());
  }

  /**
   * Sets {@code neighbours}.
   *
   * @param value whether lists from implicit feedback may use the items' neighbours
   * @return this stage
   */
  default S setNeighbours(boolean value) {
    return ParamTypes.with(this, neighbours(), value);
  }

  /** {@return the param that {@link #setPriors} sets} */
  default BooleanParam priors() {
    return ParamTypes.booleanParam(this, Options.PRIORS);
  }

  /** {@return the value of {@link #setPriors}} */
  default boolean getPriors() {
    return (Boolean) getOrDefault(priors());
  }

  /**
   * Sets {@code priors}.
   *
   * @param value whether the adaptive solver learns priors, and a noise level for each id
   * @return this stage
   */
  default S setPriors(boolean value) {
    return ParamTypes.with(this, priors(), value);
  }

  /** {@return the param that {@link #setNonnegative} sets} */
  default BooleanParam nonnegative() {
    return ParamTypes.booleanParam(this, Options.NONNEGATIVE);
  }

  /** {@return the value of {@link #setNonnegative}} */
  default boolean getNonnegative() {
    return (Boolean) getOrDefault(nonnegative());
  }

  /**
   * Sets {@code nonnegative}.
   *
   * @param value whether to keep every factor entry at or above 0
   * @return this stage
   */
  default S setNonnegative(boolean value) {
    return ParamTypes.with(this, nonnegative(), value);
  }

  /** {@return the param that {@link #setGoal} sets} */
  default Param<String> goal() {
    return ParamTypes.choice(this, Options.GOAL);
  }

  /** {@return the value of {@link #setGoal}} */
  default String getGoal() {
    return getOrDefault(goal());
  }

  /**
   * Sets {@code goal}, for implicit feedback with a {@code timeCol}.
   *
   * @param value what lists are for: {@code period}, the days ahead, or {@code next}, a user's next
   *     event
   * @return this stage
   */
  default S setGoal(String value) {
    return ParamTypes.with(this, goal(), value);
  }

  /** {@return the param that {@link #setHorizon} sets} */
  default Param<String> horizon() {
    return ParamTypes.text(this, Options.HORIZON);
  }

  /** {@return the value of {@link #setHorizon}} */
  default String getHorizon() {
    return getOrDefault(horizon());
  }

  /**
   * Sets {@code horizon}, for implicit feedback with a {@code timeCol}.
   *
   * @param value how long lists must serve, such as {@code 7d}
   * @return this stage
   */
  default S setHorizon(String value) {
    return ParamTypes.with(this, horizon(), value);
  }

  /** {@return the param that {@link #setEngine} sets} */
  default Param<String> engine() {
    return ParamTypes.choice(
        this, "engine", "where passes run: auto, spark or driver", EngineKind.class);
  }

  /** {@return the value of {@link #setEngine}} */
  default String getEngine() {
    return getOrDefault(engine());
  }

  /**
   * Sets {@code engine}.
   *
   * @param value where passes run: {@code auto}, {@code spark} or {@code driver}
   * @return this stage
   */
  default S setEngine(String value) {
    return ParamTypes.with(this, engine(), value);
  }

  /** {@return the param that {@link #setNumBlocks} sets} */
  default IntParam numBlocks() {
    return ParamTypes.atLeast(
        this, "numBlocks", "the blocks for each side; unset, chosen from the size", 1);
  }

  /** {@return the value of {@link #setNumBlocks}} */
  default int getNumBlocks() {
    return (Integer) getOrDefault(numBlocks());
  }

  /**
   * Sets {@code numBlocks}.
   *
   * @param value the blocks for each side
   * @return this stage
   */
  default S setNumBlocks(int value) {
    return ParamTypes.with(this, numBlocks(), value);
  }

  /** {@return the param that {@link #setWarmStart} sets} */
  default Param<String> warmStart() {
    return ParamTypes.name(this, "warmStart", "the path of a saved model to start from");
  }

  /** {@return the value of {@link #setWarmStart}} */
  default String getWarmStart() {
    return getOrDefault(warmStart());
  }

  /**
   * Sets {@code warmStart}.
   *
   * @param value the path of a saved model to start from
   * @return this stage
   */
  default S setWarmStart(String value) {
    return ParamTypes.with(this, warmStart(), value);
  }

  /** {@return the param that {@link #setCheckpointDir} sets} */
  default Param<String> checkpointDir() {
    return ParamTypes.name(
        this, "checkpointDir", "a folder for checkpoints, from which the same fit resumes");
  }

  /** {@return the value of {@link #setCheckpointDir}} */
  default String getCheckpointDir() {
    return getOrDefault(checkpointDir());
  }

  /**
   * Sets {@code checkpointDir}.
   *
   * @param value a folder for checkpoints, from which the same fit resumes
   * @return this stage
   */
  default S setCheckpointDir(String value) {
    return ParamTypes.with(this, checkpointDir(), value);
  }
}
