package rankfill.internal.spark.input;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.ParquetFiles.FileGroup;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.table.IdField;

/**
 * Reads Parquet in Spark's tasks with the decoder that reads it without Spark, so that both give
 * the same ids and refuse the same damage. A result is empty if the files need Spark SQL.
 */
final class ParquetInput {
  /** The driver reads every footer, which for more files takes longer than the job. */
  private static final int MOST_FILES = 5000;

  /** Each row group's task parses its file's footer, which grows with the number of groups. */
  private static final int MOST_GROUPS_IN_A_FILE = 500;

  /** A task decodes a whole row group. Spark SQL streams those that would take more than this. */
  private static final long ROOM_FOR_A_GROUP = 256 << 20;

  private static final long ROWS_PER_TASK = 4_000_000;

  private ParquetInput() {}

  static Optional<Input> entries(SparkSession spark, InputFiles input) {
    return read(
        input,
        files -> {
          TypedRows reader = files.reader();
          List<String> used = files.namesOf(reader);
          return requireNonNull(
              Input.cache(
                  rows(spark, files, used)
                      .mapPartitions(rows -> Iterators.batches(rows, reader::batch)),
                  tallies -> reader.summarize(tallies, place -> files.idType(used.get(place)))));
        });
  }

  static Optional<Tables.Distributed> table(SparkSession spark, InputFiles input) {
    String path = input.path();
    return read(
        input,
        files -> {
          IdField id = IdField.among(files.names());
          return new Tables.Distributed(
              path,
              id.describe("Parquet"),
              id.others(),
              rows(spark, files, files.names()).map(row -> id.row(path, row)));
        });
  }

  private static <R> Optional<R> read(InputFiles input, Function<ParquetFiles, R> work) {
    return input.files().size() > MOST_FILES
        ? Optional.empty()
        : ParquetFiles.open(input)
            .filter(files -> files.mostGroupsInAFile() <= MOST_GROUPS_IN_A_FILE)
            .flatMap(files -> files.apply(work));
  }

  private static JavaRDD<@Nullable Object[]> rows(
      SparkSession spark, ParquetFiles files, List<String> names) {
    List<FileGroup> groups = files.groups(names, ROOM_FOR_A_GROUP);
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    long wanted = groups.stream().mapToLong(FileGroup::rows).sum() / ROWS_PER_TASK + 1;
    int tasks = (int) Math.min(groups.size(), Math.max(wanted, context.defaultParallelism()));
    // As the RDD's elements, the groups could meet Kryo, which cannot write records.
    return context
        .parallelize(IntStream.range(0, groups.size()).boxed().toList(), tasks)
        .flatMap(index -> groups.get(index).read(names));
  }
}
