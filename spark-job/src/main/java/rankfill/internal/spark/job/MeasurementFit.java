package rankfill.internal.spark.job;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.measurement.DriverMeasurements;
import rankfill.core.internal.measurement.MeasurementBlock;
import rankfill.core.internal.measurement.MeasurementEngine;
import rankfill.core.internal.model.Ids;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.Messages;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.measurements.LooseRows;
import rankfill.internal.measurements.MeasurementChunk;
import rankfill.internal.measurements.MeasurementPaths;
import rankfill.internal.measurements.MeasurementTraining;
import rankfill.internal.measurements.TableFields;
import rankfill.internal.measurements.TermFields;
import rankfill.internal.measurements.ValueFields;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.engine.SparkMeasurements;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Cancellation;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.summary.Summary;

/** One fit of measurements in two RDDs. One shuffle brings each one's terms and value together. */
public final class MeasurementFit {
  /** Up to so many terms, {@link EngineKind#AUTO} takes the driver engine. */
  private static final long SMALL_INPUT = 5_000_000;

  /** What a block holds for a term, and for a measurement. */
  private static final int BYTES_PER_TERM = 16;

  private static final int BYTES_PER_VALUE = 24;

  /** The blocks may take this share of the driver's heap. */
  private static final double HEAP_SHARE = 0.4;

  private final SparkSession spark;
  private final EngineKind kind;
  private final MeasurementTraining training;

  public MeasurementFit(
      SparkSession spark, FitRequest<?> request, Checkpoints.Use use, Messages messages) {
    require(
        Layout.setIn(spark) != Layout.EXECUTORS,
        "%s=executors cannot be combined with measurements, whose factors lie on the driver.",
        Layout.SETTING);
    this.spark = spark;
    kind = request.engine();
    training = new MeasurementTraining(request, HadoopStorage.of(spark), use, messages);
  }

  /** Reads the two tables and fits them. */
  public Fitted<SparkModel> run(MeasurementPaths paths) {
    Tables.Distributed terms = Tables.open(spark, paths.terms());
    Tables.Distributed values = Tables.open(spark, paths.values());
    return run(
        terms.rows(),
        TermFields.of(paths.terms(), terms.fieldNames()),
        values.rows(),
        ValueFields.of(paths, values.fieldNames(), training::warn),
        MeasurementTraining.input(paths, terms.form(), values.form()));
  }

  /** Fits, and gives back all that it used. {@code input} is what the command line read. */
  public Fitted<SparkModel> run(
      JavaRDD<TableRow> terms,
      TermFields termFields,
      JavaRDD<TableRow> values,
      ValueFields valueFields,
      Summary.@Nullable InputOrigin input) {
    try (Cancellation cancellation = new Cancellation(Partitions.context(terms));
        Workers workers = new Workers(Ingest.threads(terms));
        Scratch scratch = new Scratch()) {
      return Failures.unwrapped(
          () -> {
            JavaRDD<MeasurementChunk> chunks =
                scratch.cache(
                    chunks(values, valueFields).union(chunks(terms, termFields)),
                    "rows of measurements");
            MeasurementChunk.Size size =
                Results.reduce(chunks.map(MeasurementChunk::size), 0, MeasurementChunk.Size::plus)
                    .orElseGet(new MeasurementChunk()::size);
            MeasurementTraining.Plan plan = training.plan(size, termFields);
            JavaRDD<MeasurementBlock> blocks =
                blocks(chunks, plan, termFields.table(), valueFields.table(), scratch);
            return training
                .fit(
                    engine(blocks, size, workers, scratch),
                    plan.index(),
                    input,
                    cancellation::check)
                .map(SparkModel::new);
          });
    }
  }

  private static JavaRDD<MeasurementChunk> chunks(JavaRDD<TableRow> rows, TableFields fields) {
    return rows.mapPartitions(fields::chunks);
  }

  private static JavaRDD<MeasurementBlock> blocks(
      JavaRDD<MeasurementChunk> chunks,
      MeasurementTraining.Plan plan,
      String termsTable,
      String valuesTable,
      Scratch scratch) {
    Shared<BySide<Ids>> ids = scratch.share(Partitions.context(chunks), plan.index().ids());
    int count = plan.blocks();
    return scratch.<MeasurementChunk, LooseRows, MeasurementBlock>exchange(
        chunks,
        count,
        (chunk, send) -> {
          List<LooseRows> pieces = chunk.deal(count, ids.value());
          for (int block = 0; block < count; block++) {
            send.accept(block, pieces.get(block));
          }
        },
        (block, pieces) -> LooseRows.join(pieces, termsTable, valuesTable));
  }

  private MeasurementEngine engine(
      JavaRDD<MeasurementBlock> blocks,
      MeasurementChunk.Size size,
      Workers workers,
      Scratch scratch) {
    long bytes = size.terms() * BYTES_PER_TERM + size.values() * BYTES_PER_VALUE;
    long needed = (long) (bytes / HEAP_SHARE);
    if (kind == EngineKind.SPARK
        || (kind == EngineKind.AUTO && (needed > Heap.limit() || size.terms() > SMALL_INPUT))) {
      return new SparkMeasurements(
          blocks, size.users().size(), size.items().size(), workers, scratch);
    }
    Heap.require(
        needed,
        "With " + Words.count(size.terms(), "term") + ", the driver engine",
        ", or use the spark engine");
    List<MeasurementBlock> here = new ArrayList<>();
    Results.forEach(blocks, bytes, bytes / blocks.getNumPartitions(), here::add);
    return new DriverMeasurements(here, size.users().size(), size.items().size(), workers);
  }
}
