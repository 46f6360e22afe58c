package rankfill.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import rankfill.internal.job.Scoring;

/**
 * The params that the estimator and the model share. Spark finds params by reflection and compares
 * them by name and owner, so each accessor can make its param anew.
 *
 * @param <S> the stage that the setters return
 */
public interface ModelParams<S> extends Params {
  default Param<String> userCol() {
    return ParamKit.name(this, "userCol", "the column of user ids: int, long or string");
  }

  default String getUserCol() {
    return getOrDefault(userCol());
  }

  default S setUserCol(String value) {
    return ParamKit.with(this, userCol(), value);
  }

  default Param<String> itemCol() {
    return ParamKit.name(this, "itemCol", "the column of item ids: int, long or string");
  }

  default String getItemCol() {
    return getOrDefault(itemCol());
  }

  default S setItemCol(String value) {
    return ParamKit.with(this, itemCol(), value);
  }

  default Param<String> ratingCol() {
    return ParamKit.name(this, "ratingCol", "the column of observed values");
  }

  default String getRatingCol() {
    return getOrDefault(ratingCol());
  }

  default S setRatingCol(String value) {
    return ParamKit.with(this, ratingCol(), value);
  }

  default Param<String> weightCol() {
    return ParamKit.name(
        this, "weightCol", "the column of entry weights; unset, all weigh the same");
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  default S setWeightCol(String value) {
    return ParamKit.with(this, weightCol(), value);
  }

  default Param<String> predictionCol() {
    return ParamKit.name(this, "predictionCol", "the column of predictions to add");
  }

  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  default S setPredictionCol(String value) {
    return ParamKit.with(this, predictionCol(), value);
  }

  default Param<String> stdDevCol() {
    return ParamKit.name(
        this, "stdDevCol", "the column of standard deviations to add; unset, there is none");
  }

  default String getStdDevCol() {
    return getOrDefault(stdDevCol());
  }

  default S setStdDevCol(String value) {
    return ParamKit.with(this, stdDevCol(), value);
  }

  default Param<String> coldStartStrategy() {
    return ParamKit.choice(
        this,
        "coldStartStrategy",
        "what an unseen id gets: mean (plus whichever offset is known), nan or drop",
        Scoring.ColdStart.class);
  }

  default String getColdStartStrategy() {
    return getOrDefault(coldStartStrategy());
  }

  default S setColdStartStrategy(String value) {
    return ParamKit.with(this, coldStartStrategy(), value);
  }

  default BooleanParam checkIds() {
    return new BooleanParam(
        uid(),
        "checkIds",
        "whether transform reads the first 1,000 rows at once, to warn if no id in them is known");
  }

  default boolean getCheckIds() {
    return (Boolean) getOrDefault(checkIds());
  }

  default S setCheckIds(boolean value) {
    return ParamKit.with(this, checkIds(), value);
  }
}
