package rankfill.internal.spark.job;

import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Terms;
import rankfill.internal.backend.Training;
import rankfill.internal.spark.engine.ShardedEngine;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;

/**
 * An earlier model in the indices of an engine that keeps one side on the executors.
 *
 * @param own the distributed side's factors, a piece for each block
 */
record WarmStart(JavaRDD<Factors> own, Factors others, Terms terms) {
  /**
   * Finds the engine's ids in the model, and says how many it knows.
   *
   * @param others the ids of the engine's other side
   */
  static WarmStart of(
      SparkModel model, ShardedEngine engine, Ids others, Training training, Scratch scratch) {
    Side side = engine.distributedSide();
    Model held = model.restrictedTo(side.other(), others);
    long knownOwn = model.countKnown(side, engine.ids(), scratch);
    long knownOthers = held.ids(side.other()).countKnown(others);
    training.announceStart(
        held.rank(),
        side == Side.USERS ? knownOwn : knownOthers,
        side == Side.USERS ? knownOthers : knownOwn);
    return new WarmStart(
        model.factorsFor(side, engine.ids(), scratch),
        held.side(side.other()).factorsFor(others),
        held.terms());
  }

  EngineModel on(ShardedEngine engine) {
    Side side = engine.distributedSide();
    Rows<Factors> distributed = engine.rows(own);
    Rows<Factors> held = engine.hold(side.other(), others);
    return new EngineModel(BySide.of(side, distributed, held), terms);
  }
}
