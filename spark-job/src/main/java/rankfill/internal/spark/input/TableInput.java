package rankfill.internal.spark.input;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.spark.sql.types.StructField;
import rankfill.core.internal.Iterators;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.spark.frame.SqlTypes;

/** Reads entries from Parquet, ORC and catalog tables. */
final class TableInput {
  private TableInput() {}

  static Input read(SparkTable table, ReadOptions options) {
    return table.read(
        data -> {
          TypedRows reader = table.reader(data, options);
          List<StructField> fields = SparkTable.fields(data, reader);
          SqlTypes.idType(fields.get(0)); // Refuses a type that is no id's before any row is read.
          return requireNonNull(
              Input.cache(
                  SparkTable.select(data, fields)
                      .javaRDD()
                      .map(SparkTable::cells)
                      .mapPartitions(rows -> Iterators.batches(rows, reader::batch)),
                  tallies ->
                      reader.summarize(tallies, place -> SqlTypes.idType(fields.get(place)))));
        });
  }
}
