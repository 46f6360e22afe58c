package rankfill.internal.spark.frame;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.internal.spark.rdd.KryoRegistration;

/**
 * Where a DataFrame keeps its entries.
 *
 * @param rating null if the rows have no values
 * @param weight null if all entries weigh the same
 * @param time null if the entries have no times
 * @param events whether a row without both ids and a positive value is left out, and one with a
 *     negative weight is a dislike
 */
public record EntryColumns(
    String user,
    String item,
    @Nullable String rating,
    @Nullable String weight,
    @Nullable String time,
    boolean events)
    implements Serializable {

  /** Columns of pairs that need no values. */
  public static EntryColumns pairs(String user, String item) {
    return new EntryColumns(user, item, null, null, null, true);
  }

  /** The field of this name; if none matches exactly, the one that differs only in case. */
  public static StructField field(StructType schema, String name) {
    List<StructField> exact =
        Arrays.stream(schema.fields()).filter(f -> f.name().equals(name)).toList();
    List<StructField> found =
        exact.isEmpty()
            ? Arrays.stream(schema.fields()).filter(f -> f.name().equalsIgnoreCase(name)).toList()
            : exact;
    require(
        found.size() == 1,
        "There is %s column %s; the columns are %s.",
        found.isEmpty() ? "no" : "more than one",
        name,
        String.join(", ", schema.fieldNames()));
    return found.get(0);
  }

  /** The {@link #field} of this name, which must hold numbers. */
  public static StructField numericField(StructType schema, String name) {
    StructField field = field(schema, name);
    require(
        field.dataType() instanceof NumericType,
        "Column %s has type %s, but must be numeric.",
        name,
        field.dataType().simpleString());
    return field;
  }

  /**
   * The {@link #field} of this name. Left to itself, Spark would read a name that it does not find,
   * such as {@code user}, as a call of the function {@code current_user}.
   */
  public static Column column(Dataset<?> data, String name) {
    return column(field(data.schema(), name).name());
  }

  /** The column of exactly this name, whatever dots or backticks it has. */
  public static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  public static JavaSparkContext context(Dataset<?> data) {
    return context(data.sparkSession());
  }

  /** Refuses a session without RDDs, or with a serializer that cannot write Rankfill's. */
  public static JavaSparkContext context(SparkSession spark) {
    require(
        !spark.getClass().getName().contains(".connect."),
        "Rankfill's Spark ML stages need RDDs, so they cannot run in a Spark Connect client. There, call rankfill.cli.Main, which reads and writes through the session; or use a classic session, such as Databricks' dedicated compute.");
    KryoRegistration.check(spark.sparkContext().getConf());
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  /** Refuses a schema that lacks these columns or has them in the wrong types. */
  public void check(StructType schema) {
    SqlTypes.idType(field(schema, user));
    SqlTypes.idType(field(schema, item));
    for (String name : Stream.of(rating, weight).filter(Objects::nonNull).toList()) {
      numericField(schema, name);
    }
    if (time != null) {
      DataType type = field(schema, time).dataType();
      require(
          type instanceof NumericType || type.typeName().matches("date|timestamp.*|string.*"),
          "Column %s has type %s, but times must be timestamps, dates, numbers or strings.",
          time,
          type.simpleString());
    }
  }
}
