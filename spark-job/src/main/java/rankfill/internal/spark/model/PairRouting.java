package rankfill.internal.spark.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.rows.Predictions;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.model.SparkModel.PairFunction;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import scala.Tuple2;

/** Scores pairs by sending each to the shard that has its id. */
final class PairRouting {
  /** The rows that a task holds while it sorts them by shard. */
  private static final int BATCH = 16_384;

  private PairRouting() {}

  /** One shard's pairs of the chunk with this number. */
  private record ShardPairs(int chunk, Router.RoutedEntries pairs) implements Serializable {}

  /** The same, with a row of {@link Predictions#figures} for each pair. */
  private record ScoredPairs(ShardPairs request, double[][] figures) implements Serializable {}

  /** The replies travel on to a task for each chunk, which puts them back in order. */
  static JavaRDD<Object[]> predict(
      Slices shards, JavaRDD<Chunk> pairs, Predictions wanted, Scratch scratch) {
    Router router = shards.router();
    Side side = shards.side();
    int count = shards.count();
    JavaRDD<List<ShardPairs>> requests =
        scratch.exchange(
            JavaPairRDD.toRDD(pairs.zipWithIndex()).toJavaRDD(),
            count,
            (chunk, send) ->
                router.split(
                    chunk._1(),
                    side,
                    count,
                    (shard, part) ->
                        send.accept(shard, new ShardPairs(chunk._2().intValue(), part))));
    JavaRDD<ScoredPairs> replies =
        Partitions.zip(
                shards.rdd(),
                requests,
                (shard, own) ->
                    own.stream().map(one -> reply(shard.model(), one, wanted)).iterator())
            .flatMap(lazily -> lazily);
    JavaRDD<List<ScoredPairs>> byChunk =
        scratch.exchange(
            replies,
            (int) Math.max(1, pairs.count()),
            (reply, send) -> send.accept(reply.request().chunk(), reply));
    return byChunk.flatMap(own -> inOrder(own, wanted));
  }

  private static ScoredPairs reply(Model shard, ShardPairs request, Predictions wanted) {
    Chunk pairs = request.pairs().chunk();
    Matrix.Cells cells = wanted.figures(shard, pairs);
    double[][] figures = new double[wanted.width()][pairs.entries.size()];
    for (int k = 0; k < figures.length; k++) {
      int figure = k;
      Arrays.setAll(figures[k], e -> cells.at(e, figure));
    }
    return new ScoredPairs(request, figures);
  }

  private static Iterator<Object[]> inOrder(List<ScoredPairs> replies, Predictions wanted) {
    int size = replies.stream().mapToInt(reply -> reply.request().pairs().positions().length).sum();
    ScoredPairs[] from = new ScoredPairs[size];
    int[] entry = new int[size];
    for (ScoredPairs reply : replies) {
      int[] positions = reply.request().pairs().positions();
      for (int e = 0; e < positions.length; e++) {
        from[positions[e]] = reply;
        entry[positions[e]] = e;
      }
    }
    return IntStream.range(0, size)
        .mapToObj(
            at ->
                wanted.row(
                    from[at].request.pairs.chunk(), entry[at], (e, k) -> from[at].figures[k][e]))
        .filter(wanted::keeps)
        .iterator();
  }

  /** See {@link SparkModel#withColumns}. */
  static Dataset<Row> withColumns(
      Slices shards, Dataset<?> data, BySide<String> idColumns, Map<String, PairFunction> columns) {
    StructType schema = data.schema();
    BySide<Integer> ids =
        idColumns.map(
            name -> data.schema().fieldIndex(EntryColumns.field(data.schema(), name).name()));
    for (String name : columns.keySet()) {
      schema = schema.add(name, DataTypes.DoubleType, false);
    }
    int key = ids.get(shards.side());
    Router router = shards.router();
    List<PairFunction> added = List.copyOf(columns.values());
    JavaRDD<Envelope<List<Object[]>>> routed =
        data.toDF()
            .javaRDD()
            .mapPartitionsToPair(
                rows ->
                    Iterators.flatMap(
                        Iterators.batches(rows, some -> batch(some, key, router)), List::iterator))
            .partitionBy(new HashPartitioner(shards.count()))
            .values();
    JavaRDD<Row> scored =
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
                              .map(row -> scored(model, row, ids, added))
                              .iterator());
                });
    // A DataFrame made from an RDD has new columns, so those of the data and its aliases could not
    // be
    // selected from it. A union has the columns of its first part, and the optimizer drops that
    // part.
    Dataset<Row> none = data.toDF().limit(0);
    for (String name : columns.keySet()) {
      none = none.withColumn(name, functions.lit(0.0));
    }
    return none.union(data.sparkSession().createDataFrame(scored, schema));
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

  private static Row scored(
      Model model, Object[] cells, BySide<Integer> ids, List<PairFunction> added) {
    Object[] all = Arrays.copyOf(cells, cells.length + added.size());
    for (int k = 0; k < added.size(); k++) {
      all[cells.length + k] = added.get(k).apply(model, cells[ids.users()], cells[ids.items()]);
    }
    return RowFactory.create(all);
  }
}
