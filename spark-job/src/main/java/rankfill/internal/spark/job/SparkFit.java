package rankfill.internal.spark.job;

import java.util.EnumMap;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.Training;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.engine.ShardedEngine;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Cancellation;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;

/** One fit of entries in an RDD, in whichever layout suits their size. */
public record SparkFit(
    SparkEntries entries,
    SparkAttributes attributes,
    FitRequest<SparkModel> request,
    Layout layout,
    Messages messages,
    Training training) {

  /**
   * Fits, and gives back all that it used but the model.
   *
   * @param keeper holds the shards of a model that is too large for the driver
   */
  public static Fitted<SparkModel> run(
      SparkSession spark,
      SparkEntries entries,
      SparkAttributes attributes,
      FitRequest<SparkModel> request,
      Checkpoints.Use use,
      Messages messages,
      Scratch keeper) {
    Fitter.check(request.settings(), request.warmStart() != null, !attributes.bySide().isEmpty());
    try (Cancellation cancellation = new Cancellation(Partitions.context(entries.chunks()));
        Scratch scratch = new Scratch()) {
      Training training =
          new Training(request, HadoopStorage.of(spark), use, messages, cancellation::check);
      SparkFit fit =
          new SparkFit(entries, attributes, request, Layout.setIn(spark), messages, training);
      return Failures.unwrapped(() -> fit.run(scratch, keeper));
    }
  }

  private Fitted<SparkModel> run(Scratch scratch, Scratch keeper) {
    Ingest ingest =
        Ingest.of(
            entries.chunks(),
            new Ingest.EngineRequest(
                request.settings(), request.engine(), layout, request.blocks()),
            scratch);
    entries.release().run();
    Fitted<SparkModel> fitted =
        ingest.engine() instanceof ShardedEngine sharded
            ? inShards(sharded, ingest, scratch, keeper)
            : whole(ingest);
    return new Fitted<>(
        fitted.model(),
        fitted.summary().plusWarnings(ingest.warnings()),
        fitted.baseline(),
        () -> {
          fitted.clearCheckpoints().run();
          if (ingest.engine() instanceof ShardedEngine sharded) {
            sharded.clearCheckpoints(messages::note);
          }
        });
  }

  private Fitted<SparkModel> whole(Ingest ingest) {
    SparkModel start = request.warmStart();

    Fitted<Model> fitted =
        training.fitWhole(
            ingest.engine(),
            ingest.engineName(),
            new Training.Index(BySide.of(ingest::ids), entries.types()),
            attributes.collect(messages),
            start == null
                ? null
                : new Model(
                    BySide.of(side -> start.rowsOf(side, ingest.ids(side))), start.terms()));
    return fitted.map(SparkModel::new);
  }

  private Fitted<SparkModel> inShards(
      ShardedEngine engine, Ingest ingest, Scratch scratch, Scratch keeper) {
    Side side = engine.distributedSide();
    Ids others = ingest.ids(side.other());
    Map<Side, Rows<Attributes>> held =
        attributes.only(side.other()).collect(messages).forFit(engine, ingest::ids, messages);
    JavaRDD<SparkAttributes.Share> shares =
        attributes.shares(
            side,
            engine.cuts(),
            engine.cuts().count(),
            Partitions.context(entries.chunks()),
            scratch);
    JavaRDD<Attributes> encoded =
        attributes.has(side) ? attributes.encoded(engine, shares, messages) : null;
    training.announce(engine, ingest.engineName());
    messages.note(
        "The "
            + side.plural()
            + "' ids and factors stay on the executors, in "
            + Words.count(engine.cuts().count(), "block")
            + ".");
    SparkModel old = request.warmStart();
    WarmStart start = old == null ? null : WarmStart.of(old, engine, others, training, scratch);
    return engine.recovering(
        () -> {
          Map<Side, Rows<Attributes>> all = new EnumMap<>(Side.class);
          all.putAll(held);
          if (encoded != null) {
            all.put(side, engine.rows(encoded).pinned());
          }
          Fitted<SparkModel> fitted =
              training
                  .fit(
                      engine,
                      ingest.engineName(),
                      engine.idsFingerprint(),
                      start == null ? null : start.on(engine),
                      all,
                      engine::checkpointing)
                  .map(rows -> inShards(engine, others, rows));
          return fitted
              .with(attributes.placeAgain(fitted.model(), messages, scratch))
              .map(model -> model.lasting(layout == Layout.AUTO, keeper));
        },
        messages::note);
  }

  /** The model as it lies in the engine. */
  private SparkModel inShards(ShardedEngine engine, Ids others, EngineModel rows) {
    Side side = engine.distributedSide();
    IdType type = entries.types().get(side);
    ModelSide rest =
        new ModelSide(
            others, entries.types().get(side.other()), rows.factors(side.other()).whole());
    return SparkModel.sharded(
        side,
        engine.cuts(),
        Partitions.zip(
            engine.ids(),
            engine.pieces(rows.factors(side)),
            (ids, factors) -> new ModelSide(ids, type, factors)),
        rest,
        rows.terms());
  }
}
