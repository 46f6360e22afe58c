package rankfill.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import rankfill.core.Duplicates;
import rankfill.core.LossKind;
import rankfill.core.Solver;
import rankfill.core.Tuning;
import rankfill.internal.spark.EngineKind;

/**
 * The params of a fit. The getter of a param that is unset and has no default throws, as in Spark.
 *
 * @param <S> the stage that the setters return
 */
public interface FitParams<S> extends ModelParams<S> {
  default Param<String> solver() {
    return ParamKit.choice(
        this, "solver", "adaptive, or the paper's relaxed, direct or palm", Solver.class);
  }

  default String getSolver() {
    return getOrDefault(solver());
  }

  default S setSolver(String value) {
    return ParamKit.with(this, solver(), value);
  }

  default Param<String> engine() {
    return ParamKit.choice(
        this, "engine", "where passes run: auto, spark or driver", EngineKind.class);
  }

  default String getEngine() {
    return getOrDefault(engine());
  }

  default S setEngine(String value) {
    return ParamKit.with(this, engine(), value);
  }

  default Param<String> loss() {
    return ParamKit.choice(this, "loss", "squared, huber or quantile", LossKind.class);
  }

  default String getLoss() {
    return getOrDefault(loss());
  }

  default S setLoss(String value) {
    return ParamKit.with(this, loss(), value);
  }

  default Param<String> duplicates() {
    return ParamKit.choice(
        this,
        "duplicates",
        "what a repeated pair becomes: mean, first, last, min, max or fail",
        Duplicates.class);
  }

  default String getDuplicates() {
    return getOrDefault(duplicates());
  }

  default S setDuplicates(String value) {
    return ParamKit.with(this, duplicates(), value);
  }

  default Param<String> tuning() {
    return ParamKit.choice(
        this,
        "tuning",
        "the paper's preset: simulated or real; unset, it follows the values",
        Tuning.class);
  }

  default String getTuning() {
    return getOrDefault(tuning());
  }

  default S setTuning(String value) {
    return ParamKit.with(this, tuning(), value);
  }

  default LongParam seed() {
    return new LongParam(uid(), "seed", "the seed of the random start");
  }

  default long getSeed() {
    return (Long) getOrDefault(seed());
  }

  default S setSeed(long value) {
    return ParamKit.with(this, seed(), value);
  }

  default IntParam rank() {
    return ParamKit.atLeast(this, "rank", "a fixed rank; unset, the fit finds it", 0);
  }

  default int getRank() {
    return (Integer) getOrDefault(rank());
  }

  default S setRank(int value) {
    return ParamKit.with(this, rank(), value);
  }

  default IntParam maxRank() {
    return ParamKit.atLeast(this, "maxRank", "the most columns the factors may have", 0);
  }

  default int getMaxRank() {
    return (Integer) getOrDefault(maxRank());
  }

  default S setMaxRank(int value) {
    return ParamKit.with(this, maxRank(), value);
  }

  default IntParam maxIter() {
    return ParamKit.atLeast(this, "maxIter", "the iteration limit; unset, the solver's own", 1);
  }

  default int getMaxIter() {
    return (Integer) getOrDefault(maxIter());
  }

  default S setMaxIter(int value) {
    return ParamKit.with(this, maxIter(), value);
  }

  default IntParam numBlocks() {
    return ParamKit.atLeast(
        this, "numBlocks", "the blocks for each side; unset, chosen from the size", 1);
  }

  default int getNumBlocks() {
    return (Integer) getOrDefault(numBlocks());
  }

  default S setNumBlocks(int value) {
    return ParamKit.with(this, numBlocks(), value);
  }

  default DoubleParam rankPenalty() {
    return ParamKit.number(
        this,
        "rankPenalty",
        "the price of a column, the paper's lambda; unset, the fit chooses it",
        v -> v >= 0 && Double.isFinite(v));
  }

  default double getRankPenalty() {
    return (Double) getOrDefault(rankPenalty());
  }

  default S setRankPenalty(double value) {
    return ParamKit.with(this, rankPenalty(), value);
  }

  default DoubleParam tol() {
    return ParamKit.number(
        this,
        "tol",
        "the change of the objective that counts as converged",
        v -> v >= 0 && Double.isFinite(v));
  }

  default double getTol() {
    return (Double) getOrDefault(tol());
  }

  default S setTol(double value) {
    return ParamKit.with(this, tol(), value);
  }

  default DoubleParam center() {
    return ParamKit.number(
        this, "center", "a constant subtracted from the values first", v -> Double.isFinite(v));
  }

  default double getCenter() {
    return (Double) getOrDefault(center());
  }

  default S setCenter(double value) {
    return ParamKit.with(this, center(), value);
  }

  default DoubleParam quantile() {
    return ParamKit.number(
        this,
        "quantile",
        "the quantile of the quantile loss; unset, the median",
        v -> v > 0 && v < 1);
  }

  default double getQuantile() {
    return (Double) getOrDefault(quantile());
  }

  default S setQuantile(double value) {
    return ParamKit.with(this, quantile(), value);
  }

  default DoubleParam lossWidth() {
    return ParamKit.number(
        this,
        "lossWidth",
        "the residual at which a robust loss turns linear",
        v -> v > 0 && Double.isFinite(v));
  }

  default double getLossWidth() {
    return (Double) getOrDefault(lossWidth());
  }

  default S setLossWidth(double value) {
    return ParamKit.with(this, lossWidth(), value);
  }

  default DoubleParam clipMin() {
    return ParamKit.number(
        this,
        "clipMin",
        "the least prediction; with clipMax unset too, rating scales are clipped",
        v -> !Double.isNaN(v));
  }

  default double getClipMin() {
    return (Double) getOrDefault(clipMin());
  }

  default S setClipMin(double value) {
    return ParamKit.with(this, clipMin(), value);
  }

  default DoubleParam clipMax() {
    return ParamKit.number(this, "clipMax", "the greatest prediction", v -> !Double.isNaN(v));
  }

  default double getClipMax() {
    return (Double) getOrDefault(clipMax());
  }

  default S setClipMax(double value) {
    return ParamKit.with(this, clipMax(), value);
  }

  default BooleanParam offsets() {
    return new BooleanParam(
        uid(), "offsets", "whether the adaptive solver fits a mean and offsets; unset, it does");
  }

  default boolean getOffsets() {
    return (Boolean) getOrDefault(offsets());
  }

  default S setOffsets(boolean value) {
    return ParamKit.with(this, offsets(), value);
  }

  default BooleanParam lineSearch() {
    return new BooleanParam(
        uid(), "lineSearch", "whether the paper's solvers use their line search");
  }

  default boolean getLineSearch() {
    return (Boolean) getOrDefault(lineSearch());
  }

  default S setLineSearch(boolean value) {
    return ParamKit.with(this, lineSearch(), value);
  }

  default BooleanParam dimensionReduction() {
    return new BooleanParam(
        uid(), "dimensionReduction", "whether the paper's solvers remove zero columns");
  }

  default boolean getDimensionReduction() {
    return (Boolean) getOrDefault(dimensionReduction());
  }

  default S setDimensionReduction(boolean value) {
    return ParamKit.with(this, dimensionReduction(), value);
  }

  default BooleanParam consistency() {
    return new BooleanParam(
        uid(), "consistency", "whether the paper's solvers apply sparsity consistency");
  }

  default boolean getConsistency() {
    return (Boolean) getOrDefault(consistency());
  }

  default S setConsistency(boolean value) {
    return ParamKit.with(this, consistency(), value);
  }

  default Param<String> warmStart() {
    return ParamKit.name(this, "warmStart", "the path of a saved model to start from");
  }

  default String getWarmStart() {
    return getOrDefault(warmStart());
  }

  default S setWarmStart(String value) {
    return ParamKit.with(this, warmStart(), value);
  }

  default Param<String> checkpointDir() {
    return ParamKit.name(
        this, "checkpointDir", "a folder for checkpoints, from which the same fit resumes");
  }

  default String getCheckpointDir() {
    return getOrDefault(checkpointDir());
  }

  default S setCheckpointDir(String value) {
    return ParamKit.with(this, checkpointDir(), value);
  }
}
