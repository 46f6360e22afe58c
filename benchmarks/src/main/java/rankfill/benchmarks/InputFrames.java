package rankfill.benchmarks;

import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.input.Input;

/** Turns what Rankfill has read into a DataFrame, as Spark's own readers would give it. */
public final class InputFrames {
  private InputFrames() {}

  /** The entries in the fields user, item, rating and weight. */
  public static Dataset<Row> of(SparkSession spark, Input input) {
    IdType user = input.summary().userType();
    IdType item = input.summary().itemType();
    StructType schema =
        new StructType()
            .add("user", SqlTypes.sqlType(user), false)
            .add("item", SqlTypes.sqlType(item), false)
            .add("rating", DataTypes.DoubleType, false)
            .add("weight", DataTypes.DoubleType, false);
    return spark.createDataFrame(
        input
            .chunks()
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
}
