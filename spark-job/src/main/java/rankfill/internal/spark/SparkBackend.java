package rankfill.internal.spark;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Collections;
import java.util.Iterator;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.backend.AttributePaths;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.ListInputs;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.Output;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.ids.Chunk;
import rankfill.internal.measurements.MeasurementPaths;
import rankfill.internal.metrics.EntrySelection;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Table;
import rankfill.internal.rows.ExportedVectors;
import rankfill.internal.rows.Lists;
import rankfill.internal.rows.Predictions;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.spark.engine.Ingest;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.frame.TableOutput;
import rankfill.internal.spark.input.Input;
import rankfill.internal.spark.input.Tables;
import rankfill.internal.spark.job.Evaluating;
import rankfill.internal.spark.job.ListJob;
import rankfill.internal.spark.job.MeasurementFit;
import rankfill.internal.spark.job.SparkAttributes;
import rankfill.internal.spark.job.SparkFit;
import rankfill.internal.spark.job.SparkUpdateSteps;
import rankfill.internal.spark.job.Writing;
import rankfill.internal.spark.model.ModelLoader;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.storage.Storage;

/**
 * Runs commands on a Spark session. Each method hands over to one of the jobs that Spark ML uses
 * too.
 */
public final class SparkBackend implements Backend<SparkBackend.Read, SparkModel> {
  private final SparkSession spark;
  private final JavaSparkContext context;
  private final Messages messages;
  private final OutputStream standardOutput;

  /** The inputs and the models' shards. */
  private final Scratch held = new Scratch();

  /** Entries, and the input that they are all or part of. */
  record Read(JavaRDD<Chunk> chunks, long count, InputSummary input) implements Backend.Entries {}

  private SparkBackend(SparkSession spark, Messages messages, OutputStream standardOutput) {
    this.spark = spark;
    this.messages = messages;
    this.standardOutput = standardOutput;
    context = EntryColumns.context(spark);
  }

  /** A backend on a session, which it leaves running when it is closed. */
  public static Backend<?, ?> on(
      SparkSession spark, Messages messages, OutputStream standardOutput) {
    return new SparkBackend(spark, messages, standardOutput);
  }

  @Override
  public Storage storage() {
    return HadoopStorage.of(spark);
  }

  @Override
  public Read read(String path, ReadOptions options) {
    Input input = Input.read(spark, path, options);
    held.onClose(input::close);
    InputSummary summary = input.summary();
    return new Read(input.chunks(), summary.entries(), summary);
  }

  @Override
  public Table readTable(String path, boolean idsOnly) {
    Table table = Tables.read(spark, path, idsOnly);
    messages.note(table.message());
    table.warnings().forEach(messages::warn);
    return table;
  }

  private SparkAttributes tables(AttributePaths paths) {
    return SparkAttributes.of(
        paths.users(), paths.items(), (path, side) -> Tables.open(spark, path));
  }

  @Override
  public <T> Optional<T> reduce(Read entries, long bytes, ChunkTask<T> task, ResultMerge<T> merge) {
    return Results.reduce(entries.chunks().map(task::apply), bytes, merge::apply);
  }

  @Override
  public Split<Read> split(Read all, EntrySelection holdout) {
    JavaRDD<Chunk> test =
        held.cache(
            all.chunks().map(chunk -> chunk.select(holdout.held(chunk), true)), "test entries");
    JavaRDD<Chunk> training =
        held.cache(
            all.chunks().map(chunk -> chunk.select(holdout.held(chunk), false)),
            "training entries");
    long tested = test.map(chunk -> (long) chunk.entries.size()).fold(0L, Long::sum);
    return new Split<>(
        new Read(training, all.count() - tested, all.input()), new Read(test, tested, all.input()));
  }

  @Override
  public Read join(Read first, Read second) {
    InputSummary both = first.input().widenedFor(second.input());
    JavaRDD<Chunk> chunks = first.chunks().union(second.chunks());
    return new Read(chunks, first.count() + second.count(), both);
  }

  @Override
  public Ids ids(Read entries, Side side) {
    return Ingest.idsOf(entries.chunks(), side, false, warning -> {});
  }

  @Override
  public Fitted<SparkModel> fit(
      Read entries, AttributePaths attributes, FitRequest<SparkModel> request) {
    return SparkFit.run(
        spark,
        new SparkEntries(entries.chunks(), BySide.of(entries::type), () -> {}),
        tables(attributes),
        request,
        Checkpoints.Use.EXCLUSIVE,
        messages,
        held);
  }

  @Override
  public Fitted<SparkModel> fit(MeasurementPaths measurements, FitRequest<SparkModel> request) {
    return new MeasurementFit(spark, request, Checkpoints.Use.EXCLUSIVE, messages)
        .run(measurements);
  }

  @Override
  public void save(Saved<SparkModel> contents, String path, boolean overwrite) throws IOException {
    contents.model().save(storage().locate(path), overwrite, contents.description());
  }

  @Override
  public Saved<SparkModel> load(String path) throws IOException {
    return ModelLoader.load(spark, storage().locate(path), held);
  }

  @Override
  public SparkModel place(SparkModel model, AttributePaths attributes) {
    return tables(attributes).placeIn(model, messages, held);
  }

  @Override
  public SparkUpdateSteps updateSteps(
      Read entries, AttributePaths attributes, Duplicates duplicates) {
    return new SparkUpdateSteps(entries.chunks(), tables(attributes), duplicates, held);
  }

  @Override
  public Evaluation evaluate(SparkModel model, Goal goal, Read test, @Nullable Read known) {
    return Evaluating.of(model, goal, test.chunks(), chunks(known));
  }

  @Override
  public Output open(String path, boolean overwrite) throws IOException {
    Output output = new Output(path, overwrite, storage(), standardOutput);
    TableOutput.check(spark, output);
    return output;
  }

  @Override
  public void predict(SparkModel model, Read pairs, Predictions predictions, Output output)
      throws IOException {
    try (Scratch scratch = new Scratch()) {
      Writing.write(
          spark, model.predict(pairs.chunks(), predictions, scratch), predictions.fields(), output);
    }
  }

  @Override
  public void recommend(SparkModel model, Lists lists, ListInputs<Read> inputs, Output output)
      throws IOException {
    try (Scratch scratch = new Scratch()) {
      ListJob job = new ListJob(model, lists.options(), context, scratch);
      Shared<Lists> shared = scratch.share(context, lists);
      Ids queries = inputs.queries();
      JavaRDD<Chunk> given = chunks(inputs.given());
      JavaRDD<Iterator<Object[]>> rows =
          job.run(
              queries != null ? job.only(queries) : given != null ? job.only(given) : job.all(),
              chunks(inputs.excluded()),
              given,
              (slice, options, own) -> shared.value().rows(slice.model(), slice.ids(), own).all());
      Writing.write(spark, rows.flatMap(lazily -> lazily), lists.fields(), output);
    }
  }

  @Override
  public void export(SparkModel model, ExportedVectors vectors, Output output) throws IOException {
    Writing.write(spark, model.vectors(vectors, context), vectors.fields(), output);
  }

  @Override
  public void write(ResultRows rows, Output output) throws IOException {
    try (Shared<ResultRows> shared = new Shared<>(context, rows)) {
      Writing.write(
          spark,
          Partitions.numbered(context, Math.max(1, rows.parts()))
              .flatMap(
                  part ->
                      part < shared.value().parts()
                          ? shared.value().part().make(part)
                          : Collections.emptyIterator()),
          rows.fields(),
          output);
    }
  }

  private static @Nullable JavaRDD<Chunk> chunks(@Nullable Read read) {
    return read == null ? null : read.chunks();
  }

  @Override
  public void close() {
    held.close();
  }
}
