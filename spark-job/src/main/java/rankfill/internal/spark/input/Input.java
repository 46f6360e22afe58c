package rankfill.internal.spark.input;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.EntryBatch;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.Lookalikes;
import rankfill.internal.read.Tally;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.rdd.Cleanup;
import rankfill.internal.spark.rdd.Envelope;

/** An input that Spark has read and cached. Closing it frees the cache. */
public final class Input implements AutoCloseable {
  private final SparkSession spark;
  private final JavaRDD<Envelope<EntryBatch>> cached;
  private final InputSummary summary;

  private Input(SparkSession spark, JavaRDD<Envelope<EntryBatch>> cached, InputSummary summary) {
    this.spark = spark;
    this.cached = cached;
    this.summary = summary;
  }

  /** Reads a Hadoop path, folder or glob, or {@code table:NAME}. */
  public static Input read(SparkSession spark, String path, ReadOptions options) {
    if (path.startsWith(InputFiles.TABLE)) {
      require(options.format == null || !options.strict, "--format does not apply to a table.");
      return TableInput.read(spark, SparkTable.inCatalog(spark, path), options);
    }
    InputFiles files = InputFiles.of(HadoopStorage.of(spark), path, options);
    return files.columnar() == null
        ? TextInput.read(spark, new InputPlan(files))
        : ParquetInput.entries(spark, files)
            .orElseGet(
                () ->
                    TableInput.read(
                        spark, SparkTable.inFiles(spark, HadoopStorage.of(spark), files), options));
  }

  /** Reads and caches batches; frees them again if their tallies give an error or no summary. */
  static @Nullable Input cache(
      SparkSession spark,
      JavaRDD<EntryBatch> parsed,
      Function<List<Tally>, @Nullable InputSummary> summarize) {
    JavaRDD<Envelope<EntryBatch>> cached = Envelope.cache(parsed, "parsed input");
    JavaRDD<EntryBatch> batches = cached.map(Envelope::open);
    InputSummary summary = null;
    try {
      InputSummary found =
          summarize.apply(
              Failures.unwrapped(() -> Envelope.collect(batches.map(EntryBatch::tally))));
      summary =
          found == null
              ? null
              : found.withLookalikes(
                  odd -> batches.map(batch -> odd.in(batch.chunk())).reduce(Lookalikes::merge));
      return summary == null ? null : new Input(spark, cached, summary);
    } finally {
      if (summary == null) {
        Cleanup.uncache(cached);
      }
    }
  }

  public InputSummary summary() {
    return summary;
  }

  /**
   * The entries in the input's order, from the cache. A chunk holds its ids as numbers if it can,
   * even where the {@link #summary} says that the input's are strings.
   */
  public JavaRDD<Chunk> chunks() {
    return cached.map(batch -> batch.open().chunk()).filter(chunk -> chunk.entries.size() > 0);
  }

  /** The same in the fields user, item, rating and weight. */
  public Dataset<Row> frame() {
    IdType user = summary.userType();
    IdType item = summary.itemType();
    StructType schema =
        new StructType()
            .add("user", SqlTypes.sqlType(user), false)
            .add("item", SqlTypes.sqlType(item), false)
            .add("rating", DataTypes.DoubleType, false)
            .add("weight", DataTypes.DoubleType, false);
    return spark.createDataFrame(
        chunks()
            .flatMap(
                chunk -> {
                  Triples entries = chunk.entries;
                  Object[] users = boxed(chunk.users, user);
                  Object[] items = boxed(chunk.items, item);
                  return Iterators.range(
                      0,
                      entries.size(),
                      e ->
                          RowFactory.create(
                              users[entries.user(e)],
                              items[entries.item(e)],
                              entries.value(e),
                              (double) entries.weight(e)));
                }),
        schema);
  }

  private static Object[] boxed(Ids ids, IdType type) {
    return IntStream.range(0, ids.size()).mapToObj(i -> type.box(ids.get(i))).toArray();
  }

  @Override
  public void close() {
    Cleanup.uncache(cached);
  }
}
