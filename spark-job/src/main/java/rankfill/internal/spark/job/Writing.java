package rankfill.internal.spark.job;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.CollectionAccumulator;
import rankfill.core.internal.Iterators;
import rankfill.internal.backend.Output;
import rankfill.internal.parquet.RowWriter;
import rankfill.internal.rows.Csv;
import rankfill.internal.rows.Field;
import rankfill.internal.rows.ParquetRows;
import rankfill.internal.spark.frame.TableOutput;
import rankfill.internal.spark.rdd.DriverOnlyFiles;
import rankfill.internal.spark.rdd.PartFiles;
import rankfill.internal.spark.rdd.ResultStream;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.Storage;

/** Writes a command's rows from an RDD. */
public final class Writing {
  private Writing() {}

  public static void write(
      SparkSession spark, JavaRDD<Object[]> rows, List<Field> fields, Output output)
      throws IOException {
    byte[] header = Csv.header(fields);
    JavaRDD<byte[]> pages = rows.mapPartitions(some -> Iterators.batches(some, Csv::page));
    switch (output.kind()) {
      case TABLE -> writeTable(spark, rows, fields, output);
      case PARQUET ->
          writeParts(rows, output, ".parquet", (some, file) -> writeParquet(fields, some, file));
      case CSV_PARTS ->
          writeParts(pages, output, ".csv", (some, file) -> writeCsv(header, some, file));
      case FILE ->
          output.write(
              out -> {
                out.write(header);
                try (InputStream bytes = new ResultStream(pages)) {
                  bytes.transferTo(out);
                }
              });
    }
  }

  private static <T> void writeParts(
      JavaRDD<T> parts, Output output, String suffix, PartFiles.Writer<T> writer)
      throws IOException {
    Replacement.publishFolder(
        output.folder(),
        staging -> {
          PartFiles.write(parts, staging, suffix, writer);
          staging.child("_SUCCESS").writeText("");
        });
  }

  private static void writeParquet(List<Field> fields, Iterator<Object[]> rows, Location file)
      throws IOException {
    try (RowWriter writer = ParquetRows.writer(file, fields)) {
      while (rows.hasNext()) {
        writer.add(rows.next());
      }
    }
  }

  private static void writeCsv(byte[] header, Iterator<byte[]> pages, Location file)
      throws IOException {
    try (OutputStream out = file.create()) {
      out.write(header);
      while (pages.hasNext()) {
        out.write(pages.next());
      }
    }
  }

  private static void writeTable(
      SparkSession spark, JavaRDD<Object[]> rows, List<Field> fields, Output output) {
    // Spark drops a table before it overwrites it, so a disk that is not shared must show first.
    if (output.overwrite() && spark.catalog().tableExists(output.table())) {
      String[] files = spark.table(output.table()).inputFiles();
      if (files.length > 0 && files[0].startsWith("file:")) {
        DriverOnlyFiles.check(
            JavaSparkContext.fromSparkContext(spark.sparkContext()),
            Storage.LOCAL.locate(URI.create(files[0]).getPath()));
      }
    }
    // A partition may be computed twice, so each reports its number with its count.
    CollectionAccumulator<long[]> counts = spark.sparkContext().collectionAccumulator();
    JavaRDD<Row> counted =
        rows.mapPartitionsWithIndex(
            (partition, some) -> {
              long[] count = {partition, 0};
              counts.add(count);
              return Iterators.flatMap(
                  some,
                  row -> {
                    count[1]++;
                    return List.of(RowFactory.create(row)).iterator();
                  });
            },
            false);
    TableOutput.save(spark.createDataFrame(counted, TableOutput.schema(fields)), output);
    Map<Long, Long> byPartition = new HashMap<>();
    counts.value().forEach(count -> byPartition.merge(count[0], count[1], Math::max));
    TableOutput.checkArrived(
        spark, output.table(), byPartition.values().stream().mapToLong(Long::longValue).sum());
  }
}
