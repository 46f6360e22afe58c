package rankfill.internal.connect;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import rankfill.internal.backend.Output;
import rankfill.internal.local.Catalog;
import rankfill.internal.read.EntryBatch;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.IdField;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.frame.TableOutput;
import rankfill.internal.spark.input.SparkTable;
import rankfill.internal.storage.Storage;

/** Streams rows between this JVM and a session: its catalog's tables, and its columnar files. */
public record SessionTables(SparkSession spark, Storage storage) implements Catalog {

  @Override
  public boolean reads(InputFiles files) {
    return files.columnar() != null && files.files().get(0).location() instanceof ServerLocation;
  }

  @Override
  public LocalInput entries(
      String path,
      @Nullable InputFiles files,
      ReadOptions options,
      LongConsumer checkRows,
      DoubleConsumer progress) {
    require(
        files != null || options.format == null || !options.strict,
        "--format does not apply to a table.");
    SparkTable table = SparkTable.of(spark, storage, path, files);
    return table.read(
        data -> {
          TypedRows reader = table.reader(data, options);
          List<StructField> fields = SparkTable.fields(data, reader);
          SqlTypes.idType(fields.get(0)); // Refuses a type that is no id's before any row is read.
          long count = data.count();
          checkRows.accept(count);
          List<EntryBatch> batches = new ArrayList<>();
          try (ArrivingRows rows = new ArrivingRows(SparkTable.select(data, fields))) {
            while (rows.hasNext()) {
              batches.add(reader.batch(rows));
              progress.accept((double) rows.taken / count);
            }
          }
          return LocalInput.of(batches, reader, place -> SqlTypes.idType(fields.get(place)));
        });
  }

  @Override
  public Table table(String path, @Nullable InputFiles files, LongConsumer checkCells) {
    SparkTable table = SparkTable.of(spark, storage, path, files);
    return table.read(
        data -> {
          List<String> names = List.of(data.columns());
          checkCells.accept(data.count() * names.size());
          IdField id = IdField.among(names);
          List<TableRow> rows = new ArrayList<>();
          try (ArrivingRows found = new ArrivingRows(data)) {
            found.forEachRemaining(cells -> rows.add(id.row(path, cells)));
          }
          return new Table(path, id.describe(table.kind()), id.others(), rows, List.of());
        });
  }

  @Override
  public void check(Output output) {
    TableOutput.check(spark, output);
  }

  @Override
  public void write(List<ResultRows> rows, Output output) {
    new TableUpload(spark, rows).saveAs(output);
  }

  /** A query's rows as they arrive. Those that have been taken are not kept. */
  private static final class ArrivingRows implements Iterator<@Nullable Object[]>, AutoCloseable {
    private final Iterator<Row> rows;
    private long taken;

    ArrivingRows(Dataset<Row> data) {
      rows = data.toLocalIterator();
    }

    @Override
    public boolean hasNext() {
      return rows.hasNext();
    }

    @Override
    public @Nullable Object[] next() {
      taken++;
      return SparkTable.cells(rows.next());
    }

    /** Frees the last batch's Arrow buffers, with which Spark 4.0 fails to close its session. */
    @Override
    public void close() {
      if (rows instanceof AutoCloseable open) {
        try {
          open.close();
        } catch (Exception e) {
          throw new IllegalStateException("Could not free the rows of a query.", e);
        }
      }
    }
  }
}
