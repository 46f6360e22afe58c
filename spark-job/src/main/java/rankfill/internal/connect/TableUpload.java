package rankfill.internal.connect;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import rankfill.core.internal.Iterators;
import rankfill.internal.backend.Output;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.spark.frame.TableOutput;

/**
 * Sends rows to a table in batches. Several batches are gathered in a table beside the target, so
 * that the target is written once, and only when all have arrived.
 */
final class TableUpload {
  private static final long BATCH_BYTES = 4 << 20;

  private final SparkSession spark;
  private final StructType schema;
  private final Iterator<Object[]> rows;
  private long sent;

  /** Takes one or more sets of rows with the same fields. */
  TableUpload(SparkSession spark, List<ResultRows> all) {
    this.spark = spark;
    schema = TableOutput.schema(all.get(0).fields());
    rows = Iterators.flatMap(all.iterator(), ResultRows::all);
  }

  void saveAs(Output output) {
    Dataset<Row> first = nextBatch();
    if (!rows.hasNext()) {
      save(first, output);
      return;
    }
    String suffix = "_rankfill_" + UUID.randomUUID().toString().substring(0, 8);
    String staging = output.table().strip().replaceFirst("`?$", suffix + "$0");
    // The name goes into SQL only once Spark has taken it for a table's name.
    first.write().saveAsTable(staging);
    try {
      while (rows.hasNext()) {
        nextBatch().write().mode("append").saveAsTable(staging);
      }
      TableOutput.checkArrived(spark, staging, sent);
      save(spark.table(staging), output);
    } finally {
      spark.sql("DROP TABLE IF EXISTS " + staging);
    }
  }

  private void save(Dataset<Row> all, Output output) {
    TableOutput.save(all, output);
    TableOutput.checkArrived(spark, output.table(), sent);
  }

  private Dataset<Row> nextBatch() {
    List<Row> batch = new ArrayList<>();
    for (long bytes = 0; bytes < BATCH_BYTES && rows.hasNext(); ) {
      Object[] row = rows.next();
      for (Object cell : row) {
        bytes +=
            Long.BYTES
                + (cell instanceof String text
                    ? text.length()
                    : cell instanceof float[] vector ? Float.BYTES * vector.length : 0);
      }
      batch.add(RowFactory.create(row));
    }
    sent += batch.size();
    return spark.createDataFrame(batch, schema);
  }
}
