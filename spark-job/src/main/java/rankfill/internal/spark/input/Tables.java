package rankfill.internal.spark.input;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.table.IdField;
import rankfill.internal.read.table.Pivot;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.read.table.TableText;
import rankfill.internal.spark.rdd.Envelope;

/** Reads tables with the id first: of attributes, of labels, or just of ids. */
public final class Tables {
  /**
   * A table whose rows are read by the tasks that use them. A bad row fails its task.
   *
   * @param form what it is read as, in words
   * @param fieldNames those after the id
   */
  public record Distributed(
      String path, String form, List<String> fieldNames, JavaRDD<TableRow> rows) {
    /** The table with a field for each attribute, if it has a row for each id and attribute. */
    public Distributed pivoted() {
      Pivot suggested = Pivot.suggestedBy(fieldNames);
      Pivot pivot =
          suggested == null
              ? null
              : Failures.unwrapped(
                  () ->
                      suggested.confirmedBy(
                          rows.map(suggested::attribute).distinct().take(Pivot.MOST_ATTRIBUTES + 1),
                          rows.count(),
                          rows.map(row -> row.id().toString()).distinct().count()));
      return pivot == null
          ? this
          : new Distributed(path, form, pivot.fieldNames(), rows.map(pivot::turn));
    }

    public Table collect() {
      return new Table(
          path, form, fieldNames, Failures.unwrapped(() -> Envelope.collect(rows)), List.of());
    }
  }

  private Tables() {}

  /**
   * Reads a path or {@code table:NAME} on the driver.
   *
   * @param list whether only the ids are wanted
   */
  public static Table read(SparkSession spark, String path, boolean list) {
    InputFiles files = files(spark, path);
    Optional<Table> own = files == null ? Optional.empty() : Table.read(files, list);
    return own.orElseGet(() -> bySparkSql(spark, path, files, Distributed::collect));
  }

  /** Opens a path or {@code table:NAME}. */
  public static Distributed open(SparkSession spark, String path) {
    InputFiles files = files(spark, path);
    if (files == null || files.columnar() != null) {
      Optional<Distributed> own =
          files == null ? Optional.empty() : ParquetInput.table(spark, files);
      return own.orElseGet(() -> bySparkSql(spark, path, files, rows -> rows));
    }
    List<TableText> texts = TableText.of(files, false);
    JavaRDD<TableRow> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, texts.size()).boxed().toList(), texts.size())
            .flatMap(
                index -> {
                  TableText.RowReader more = texts.get(index).rows();
                  TaskContext.get()
                      .addTaskCompletionListener((TaskCompletionListener) task -> more.close());
                  return more;
                });
    return new Distributed(path, texts.get(0).form(), texts.get(0).fieldNames(), rows);
  }

  /** The files of a path, or null for a catalog's table. */
  private static @Nullable InputFiles files(SparkSession spark, String path) {
    return path.startsWith(InputFiles.TABLE) ? null : Table.files(HadoopStorage.of(spark), path);
  }

  private static <R> R bySparkSql(
      SparkSession spark, String path, @Nullable InputFiles files, Function<Distributed, R> work) {
    SparkTable table = SparkTable.of(spark, HadoopStorage.of(spark), path, files);
    return table.read(data -> work.apply(of(data, path, table.kind())));
  }

  /**
   * Takes a DataFrame.
   *
   * @param name what messages call it
   */
  public static Distributed of(Dataset<?> data, String name) {
    return of(data.toDF(), name, "a DataFrame");
  }

  private static Distributed of(Dataset<Row> data, String path, String form) {
    IdField id = IdField.among(List.of(data.columns()));
    return new Distributed(
        path,
        id.describe(form),
        id.others(),
        data.javaRDD().map(row -> id.row(path, SparkTable.cells(row))));
  }
}
