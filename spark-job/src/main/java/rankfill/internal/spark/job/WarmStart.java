package rankfill.internal.spark.job;

import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Terms;
import rankfill.internal.backend.Training;
import rankfill.internal.spark.engine.ShardedEngine;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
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
    ModelSide held = model.rowsOf(side.other(), others);
    long knownOwn =
        model
            .slices(side, Partitions.context(engine.ids()))
            .withIds(engine.ids(), scratch)
            .rdd()
            .map(slice -> (long) slice.model().ids(side).countKnown(slice.ids()))
            .fold(0L, Long::sum);
    BySide<Long> known = BySide.of(side, knownOwn, (long) held.ids().countKnown(others));
    training.announceStart(model.rank(), known.users(), known.items());
    return new WarmStart(
        model.factorsFor(side, engine.ids(), scratch), held.factorsFor(others), model.terms());
  }

  EngineModel on(ShardedEngine engine) {
    Side side = engine.distributedSide();
    Rows<Factors> distributed = engine.rows(own);
    Rows<Factors> held = engine.hold(side.other(), others);
    return new EngineModel(BySide.of(side, distributed, held), terms);
  }
}
