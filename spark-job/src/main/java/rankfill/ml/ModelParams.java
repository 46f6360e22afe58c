package rankfill.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import rankfill.internal.rows.ColdStart;

/**
 * The params that the estimator and the model share. Spark finds params by reflection and compares
 * them by name and owner, so each accessor can make its param anew.
 *
 * @param <S> the stage that the setters return
 */
public interface ModelParams<S> extends Params {
  /** {@return the param that {@link #setUserCol} sets} */
  default Param<String> userCol() {
    return ParamTypes.name(this, "userCol", "the column of user ids: int, long or string");
  }

  /** {@return the value of {@link #setUserCol}} */
  default String getUserCol() {
    return getOrDefault(userCol());
  }

  /**
   * Sets {@code userCol}.
   *
   * @param value the column of user ids
   * @return this stage
   */
  default S setUserCol(String value) {
    return ParamTypes.with(this, userCol(), value);
  }

  /** {@return the param that {@link #setItemCol} sets} */
  default Param<String> itemCol() {
    return ParamTypes.name(this, "itemCol", "the column of item ids: int, long or string");
  }

  /** {@return the value of {@link #setItemCol}} */
  default String getItemCol() {
    return getOrDefault(itemCol());
  }

  /**
   * Sets {@code itemCol}.
   *
   * @param value the column of item ids
   * @return this stage
   */
  default S setItemCol(String value) {
    return ParamTypes.with(this, itemCol(), value);
  }

  /** {@return the param that {@link #setRatingCol} sets} */
  default Param<String> ratingCol() {
    return ParamTypes.text(
        this,
        "ratingCol",
        "the column of observed values; with implicitPrefs it may be missing, or empty for none");
  }

  /** {@return the value of {@link #setRatingCol}} */
  default String getRatingCol() {
    return getOrDefault(ratingCol());
  }

  /**
   * Sets {@code ratingCol}.
   *
   * @param value the column of observed values; with {@code implicitPrefs}, empty for none
   * @return this stage
   */
  default S setRatingCol(String value) {
    return ParamTypes.with(this, ratingCol(), value);
  }

  /** {@return the param that {@link #setWeightCol} sets} */
  default Param<String> weightCol() {
    return ParamTypes.name(
        this,
        "weightCol",
        "the column of entry weights; unset, all weigh the same. With implicitPrefs, what each event is worth: 0 is no event, and below 0 is a dislike");
  }

  /** {@return the value of {@link #setWeightCol}} */
  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /**
   * Sets {@code weightCol}.
   *
   * @param value the column of entry weights; with {@code implicitPrefs}, a negative one is a
   *     dislike
   * @return this stage
   */
  default S setWeightCol(String value) {
    return ParamTypes.with(this, weightCol(), value);
  }

  /** {@return the param that {@link #setTimeCol} sets} */
  default Param<String> timeCol() {
    return ParamTypes.name(
        this,
        "timeCol",
        "the column of when each entry happened: timestamps, dates, or numbers that grow with time");
  }

  /** {@return the value of {@link #setTimeCol}} */
  default String getTimeCol() {
    return getOrDefault(timeCol());
  }

  /**
   * Sets {@code timeCol}.
   *
   * @param value the column of when each entry happened; a null in it counts as the oldest time
   * @return this stage
   */
  default S setTimeCol(String value) {
    return ParamTypes.with(this, timeCol(), value);
  }

  /** {@return the param that {@link #setPredictionCol} sets} */
  default Param<String> predictionCol() {
    return ParamTypes.name(this, "predictionCol", "the column of predictions to add");
  }

  /** {@return the value of {@link #setPredictionCol}} */
  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  /**
   * Sets {@code predictionCol}.
   *
   * @param value the column of predictions to add
   * @return this stage
   */
  default S setPredictionCol(String value) {
    return ParamTypes.with(this, predictionCol(), value);
  }

  /** {@return the param that {@link #setStdDevCol} sets} */
  default Param<String> stdDevCol() {
    return ParamTypes.name(
        this, "stdDevCol", "the column of standard deviations to add; unset, there is none");
  }

  /** {@return the value of {@link #setStdDevCol}} */
  default String getStdDevCol() {
    return getOrDefault(stdDevCol());
  }

  /**
   * Sets {@code stdDevCol}.
   *
   * @param value the column of standard deviations to add
   * @return this stage
   */
  default S setStdDevCol(String value) {
    return ParamTypes.with(this, stdDevCol(), value);
  }

  /** {@return the param that {@link #setColdStartStrategy} sets} */
  default Param<String> coldStartStrategy() {
    return ParamTypes.choice(
        this,
        "coldStartStrategy",
        "what an unseen id gets: mean (plus whichever offset is known), nan or drop",
        ColdStart.class);
  }

  /** {@return the value of {@link #setColdStartStrategy}} */
  default String getColdStartStrategy() {
    return getOrDefault(coldStartStrategy());
  }

  /**
   * Sets {@code coldStartStrategy}.
   *
   * @param value what an unseen id gets: {@code mean}, {@code nan} or {@code drop}
   * @return this stage
   */
  default S setColdStartStrategy(String value) {
    return ParamTypes.with(this, coldStartStrategy(), value);
  }

  /** {@return the param that {@link #setCheckIds} sets} */
  default BooleanParam checkIds() {
    return new BooleanParam(
        uid(),
        "checkIds",
        "whether transform reads the first 1,000 rows at once, to warn if no id in them is known");
  }

  /** {@return the value of {@link #setCheckIds}} */
  default boolean getCheckIds() {
    return (Boolean) getOrDefault(checkIds());
  }

  /**
   * Sets {@code checkIds}.
   *
   * @param value whether {@code transform} warns if it knows none of the first rows' ids
   * @return this stage
   */
  default S setCheckIds(boolean value) {
    return ParamTypes.with(this, checkIds(), value);
  }

  /** {@return the param that {@link #setPopularFallback} sets} */
  default BooleanParam popularFallback() {
    return new BooleanParam(
        uid(),
        "popularFallback",
        "whether recommendForUserSubset gives unknown users the popular items, and adds a column source");
  }

  /** {@return the value of {@link #setPopularFallback}} */
  default boolean getPopularFallback() {
    return (Boolean) getOrDefault(popularFallback());
  }

  /**
   * Sets {@code popularFallback}.
   *
   * @param value whether {@code recommendForUserSubset} gives unknown users the popular items, and
   *     adds a column {@code source}
   * @return this stage
   */
  default S setPopularFallback(boolean value) {
    return ParamTypes.with(this, popularFallback(), value);
  }

  /** {@return the param that {@link #setExcludeKnown} sets} */
  default BooleanParam excludeKnown() {
    return new BooleanParam(
        uid(),
        "excludeKnown",
        "whether users' recommendations leave out the items of the model's own histories");
  }

  /** {@return the value of {@link #setExcludeKnown}} */
  default boolean getExcludeKnown() {
    return (Boolean) getOrDefault(excludeKnown());
  }

  /**
   * Sets {@code excludeKnown}.
   *
   * @param value whether users' recommendations leave out the items of the model's own histories,
   *     which it must hold
   * @return this stage
   */
  default S setExcludeKnown(boolean value) {
    return ParamTypes.with(this, excludeKnown(), value);
  }

  /** {@return the param that {@link #setExplain} sets} */
  default BooleanParam explain() {
    return new BooleanParam(
        uid(),
        "explain",
        "whether each item of users' recommendations also has because and reason");
  }

  /** {@return the value of {@link #setExplain}} */
  default boolean getExplain() {
    return (Boolean) getOrDefault(explain());
  }

  /**
   * Sets {@code explain}.
   *
   * @param value whether each item of users' recommendations also has {@code because}, the item of
   *     the user's history that adds most to its score, and {@code reason}, the kind of signal that
   *     does
   * @return this stage
   */
  default S setExplain(boolean value) {
    return ParamTypes.with(this, explain(), value);
  }

  /** {@return the param that {@link #setRankingLength} sets} */
  default IntParam rankingLength() {
    return ParamTypes.atLeast(
        this,
        "rankingLength",
        "makes transform give lists of this length for RankingEvaluator; unset, it gives predictions",
        1);
  }

  /** {@return the value of {@link #setRankingLength}} */
  default int getRankingLength() {
    return (Integer) getOrDefault(rankingLength());
  }

  /**
   * Sets {@code rankingLength}.
   *
   * @param value makes {@code transform} give {@link MatrixCompletionModel#rankingLists} of this
   *     length, without the pairs that were fitted
   * @return this stage
   */
  default S setRankingLength(int value) {
    return ParamTypes.with(this, rankingLength(), value);
  }
}
