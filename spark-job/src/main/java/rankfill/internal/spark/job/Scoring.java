package rankfill.internal.spark.job;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/**
 * Adds predictions to a DataFrame.
 *
 * @param deviationCol the column of standard deviations, or null for none
 */
public record Scoring(
    String userCol,
    String itemCol,
    String predictionCol,
    @Nullable String deviationCol,
    ColdStart coldStart)
    implements Serializable {
  /** The rows at which {@link #probe} looks. */
  private static final int PROBE = 1000;

  /** The rows that a task holds while it sorts them by shard. */
  private static final int BATCH = 16_384;

  /**
   * With a whole model this is a column expression: no join, no shuffle, rows in order. Otherwise
   * the rows are shuffled to their shards.
   */
  public Dataset<Row> score(SparkModel model, Dataset<?> data) {
    JavaSparkContext context = EntryColumns.context(data);
    Dataset<Row> scored =
        model instanceof ShardedModel sharded && !data.isStreaming()
            ? byShard(sharded.slices(), data)
            : byExpression(model.whole("Scoring a stream").shared(context), data);
    return coldStart == ColdStart.DROP
        ? scored.filter(functions.not(functions.isnan(EntryColumns.column(scored, predictionCol))))
        : scored;
  }

  private Dataset<Row> byExpression(Shared<Model> model, Dataset<?> data) {
    Column[] ids = {EntryColumns.column(data, userCol), EntryColumns.column(data, itemCol)};
    Dataset<Row> scored = data.withColumn(predictionCol, expression(model, ids, false));
    return deviationCol == null
        ? scored
        : scored.withColumn(deviationCol, expression(model, ids, true));
  }

  private Column expression(Shared<Model> model, Column[] ids, boolean deviation) {
    UDF2<Object, Object, Double> function =
        (user, item) -> figure(model.value(), user, item, deviation);
    return functions.udf(function, DataTypes.DoubleType).asNonNullable().apply(ids);
  }

  private Dataset<Row> byShard(Slices shards, Dataset<?> data) {
    StructType given = data.schema();
    int user = given.fieldIndex(EntryColumns.field(given, userCol).name());
    int item = given.fieldIndex(EntryColumns.field(given, itemCol).name());
    int key = shards.side() == Side.USERS ? user : item;
    Router router = shards.router();
    JavaRDD<Envelope<List<Object[]>>> routed =
        data.toDF()
            .javaRDD()
            .mapPartitionsToPair(
                rows ->
                    Iterators.flatMap(
                        Iterators.batches(rows, some -> batch(some, key, router)), List::iterator))
            .partitionBy(new HashPartitioner(shards.count()))
            .values();
    StructType schema = given.add(predictionCol, DataTypes.DoubleType, false);
    return data.sparkSession()
        .createDataFrame(
            shards
                .rdd()
                .zipPartitions(
                    routed,
                    (shard, batches) -> {
                      Model model = Partitions.only(shard).model();
                      return Iterators.flatMap(
                          batches,
                          batch ->
                              batch.open().stream()
                                  .map(cells -> scored(model, cells, user, item))
                                  .iterator());
                    }),
            deviationCol == null ? schema : schema.add(deviationCol, DataTypes.DoubleType, false));
  }

  private static List<Tuple2<Integer, Envelope<List<Object[]>>>> batch(
      Iterator<Row> rows, int key, Router router) {
    Map<Integer, List<Object[]>> byShard = new HashMap<>();
    for (int taken = 0; taken < BATCH && rows.hasNext(); taken++) {
      Row row = rows.next();
      Object[] cells = IntStream.range(0, row.size()).mapToObj(row::get).toArray();
      byShard
          .computeIfAbsent(router.partitionOf(cells[key]), shard -> new ArrayList<>())
          .add(cells);
    }
    return byShard.entrySet().stream()
        .map(some -> new Tuple2<>(some.getKey(), new Envelope<>(some.getValue())))
        .toList();
  }

  private Row scored(Model model, Object[] cells, int user, int item) {
    Object[] all = Arrays.copyOf(cells, cells.length + (deviationCol == null ? 1 : 2));
    for (int k = cells.length; k < all.length; k++) {
      all[k] = figure(model, cells[user], cells[item], k > cells.length);
    }
    return RowFactory.create(all);
  }

  private double figure(
      Model model, @Nullable Object userId, @Nullable Object itemId, boolean deviation) {
    int user = model.ids(Side.USERS).indexOf(userId);
    int item = model.ids(Side.ITEMS).indexOf(itemId);
    if ((user == Factors.UNKNOWN || item == Factors.UNKNOWN) && coldStart != ColdStart.MEAN) {
      return Double.NaN;
    }
    return deviation ? model.standardDeviation(user, item) : model.predict(user, item);
  }

  /**
   * The warning that the model knows none of the users or items in the data's first rows, if so.
   */
  public Optional<String> probe(SparkModel model, Dataset<?> data) {
    List<Row> rows =
        data.select(EntryColumns.column(data, userCol), EntryColumns.column(data, itemCol))
            .takeAsList(PROBE);
    return Evaluation.unknownIds(
        rows.size(), known(model, Side.USERS, rows, 0), known(model, Side.ITEMS, rows, 1));
  }

  private static long known(SparkModel model, Side side, List<Row> rows, int field) {
    Ids asked = new Ids();
    rows.stream().map(row -> row.get(field)).filter(Objects::nonNull).forEach(asked::addAny);
    Ids ids = model.restrictedTo(side, asked).ids(side);
    return rows.stream().filter(row -> ids.indexOf(row.get(field)) != Factors.UNKNOWN).count();
  }
}
