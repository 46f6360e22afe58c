package rankfill.internal.spark.frame;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import rankfill.internal.backend.Output;
import rankfill.internal.rows.Field;

/** A command's rows as a catalog table, in a classic session or under Spark Connect. */
public final class TableOutput {
  private TableOutput() {}

  /** Refuses a table that {@link #save} would refuse. */
  public static void check(SparkSession spark, Output output) {
    if (output.kind() == Output.Kind.TABLE) {
      require(
          output.overwrite() || !spark.catalog().tableExists(output.table()),
          "The table %s already exists. To replace it, add --overwrite.",
          output.table());
    }
  }

  public static void save(Dataset<Row> rows, Output output) {
    rows.write()
        .mode(output.overwrite() ? "overwrite" : "errorifexists")
        .saveAsTable(output.table());
  }

  /** Fails if a table lacks rows, as one does whose executors wrote to their own disks. */
  public static void checkArrived(SparkSession spark, String table, long rows) {
    long found = spark.table(table).count();
    if (found < rows) {
      throw new IllegalStateException(
          String.format(
              Locale.ROOT,
              "The table %s holds %,d of the %,d rows that were written to it. Its files must lie on storage that all nodes share.",
              table,
              found,
              rows));
    }
  }

  public static StructType schema(List<Field> fields) {
    StructType schema = new StructType();
    for (Field field : fields) {
      schema =
          schema.add(
              field.name(),
              switch (field.type()) {
                case INT -> DataTypes.IntegerType;
                case LONG -> DataTypes.LongType;
                case DOUBLE -> DataTypes.DoubleType;
                case STRING -> DataTypes.StringType;
                case FLOATS -> DataTypes.createArrayType(DataTypes.FloatType, false);
              });
    }
    return schema;
  }
}
