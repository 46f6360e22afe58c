package rankfill.internal.spark.input;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Iterators;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.EntryBatch;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.Lookalikes;
import rankfill.internal.read.Tally;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.rdd.Cleanup;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.storage.Storage;

/** An input that Spark has read and cached. Closing it frees the cache. */
public record Input(JavaRDD<Envelope<EntryBatch>> cached, InputSummary summary)
    implements AutoCloseable {

  /** Reads a Hadoop path, folder or glob, or {@code table:NAME}. */
  public static Input read(SparkSession spark, String path, ReadOptions options) {
    Storage storage = HadoopStorage.of(spark);
    if (path.startsWith(InputFiles.TABLE)) {
      require(options.format == null || !options.strict, "--format does not apply to a table.");
      return read(SparkTable.of(spark, storage, path, null), options);
    }
    InputFiles files = InputFiles.of(storage, path, options);
    return files.columnar() == null
        ? TextInput.read(spark, new InputPlan(files))
        : ParquetInput.entries(spark, files)
            .orElseGet(() -> read(SparkTable.of(spark, storage, path, files), options));
  }

  /** Reads and caches batches; frees them again if their tallies give an error or no summary. */
  static @Nullable Input cache(
      JavaRDD<EntryBatch> parsed, Function<List<Tally>, @Nullable InputSummary> summarize) {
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
      return summary == null ? null : new Input(cached, summary);
    } finally {
      if (summary == null) {
        Cleanup.uncache(cached);
      }
    }
  }

  /**
   * The entries in the input's order, from the cache. A chunk holds its ids as numbers if it can,
   * even where the {@link #summary} says that the input's are strings.
   */
  public JavaRDD<Chunk> chunks() {
    return cached.map(batch -> batch.open().chunk()).filter(chunk -> chunk.entries.size() > 0);
  }

  @Override
  public void close() {
    Cleanup.uncache(cached);
  }

  /** Reads the entries of a table that Spark SQL opens. */
  private static Input read(SparkTable table, ReadOptions options) {
    return table.read(
        data -> {
          TypedRows reader = table.reader(data, options);
          List<StructField> fields = SparkTable.fields(data, reader);
          SqlTypes.idType(fields.get(0)); // Refuses a type that is no id's before any row is read.
          return requireNonNull(
              cache(
                  SparkTable.select(data, fields)
                      .javaRDD()
                      .map(SparkTable::cells)
                      .mapPartitions(rows -> Iterators.batches(rows, reader::batch)),
                  tallies ->
                      reader.summarize(tallies, place -> SqlTypes.idType(fields.get(place)))));
        });
  }
}
