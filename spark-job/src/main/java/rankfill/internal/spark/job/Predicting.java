package rankfill.internal.spark.job;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.rows.Predictions;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.model.WholeModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/** The rows of {@code predict}, in the order of the pairs. */
public final class Predicting {
  private Predicting() {}

  /** One shard's pairs of the chunk with this number. */
  private record Request(int chunk, Router.Part pairs) implements Serializable {}

  /** The same, with each pair's prediction and, if it was asked for, its standard deviation. */
  private record Reply(Request request, double[][] figures) implements Serializable {}

  /** The pairs are read twice if the model is in shards, so they should be cached. */
  public static JavaRDD<Object[]> rows(
      SparkModel model, JavaRDD<Chunk> pairs, Predictions predictions, Scratch scratch) {
    if (model instanceof WholeModel whole) {
      Shared<Model> shared = whole.shared(Partitions.context(pairs));
      return pairs.flatMap(chunk -> predictions.rows(shared.value(), chunk));
    }
    Slices shards = ((ShardedModel) model).slices();
    Router router = shards.router();
    Side side = shards.side();
    int count = shards.count();
    JavaRDD<List<Request>> requests =
        scratch.<Tuple2<Chunk, Long>, Request, List<Request>>exchange(
            JavaPairRDD.toRDD(pairs.zipWithIndex()).toJavaRDD(),
            count,
            (chunk, send) ->
                router.split(
                    chunk._1(),
                    side,
                    count,
                    (shard, part) -> send.accept(shard, new Request(chunk._2().intValue(), part))),
            (shard, mine) -> mine);
    JavaRDD<Reply> replies =
        Partitions.zip(
                shards.rdd(),
                requests,
                (shard, mine) ->
                    mine.stream()
                        .map(request -> reply(shard.model(), request, predictions))
                        .iterator())
            .flatMap(lazily -> lazily);
    return scratch
        .<Reply, Reply, List<Reply>>exchange(
            replies,
            (int) Math.max(1, pairs.count()),
            (reply, send) -> send.accept(reply.request().chunk(), reply),
            (chunk, mine) -> mine)
        .flatMap(mine -> inOrder(mine, predictions));
  }

  private static Reply reply(Model shard, Request request, Predictions wanted) {
    // Rows are dropped once they are back in order.
    ColdStart coldStart = wanted.coldStart() == ColdStart.DROP ? ColdStart.NAN : wanted.coldStart();
    Chunk pairs = request.pairs().chunk();
    Iterator<Object[]> rows =
        new Predictions(wanted.userType(), wanted.itemType(), wanted.deviation(), coldStart)
            .rows(shard, pairs);
    double[][] figures = new double[wanted.deviation() ? 2 : 1][pairs.entries.size()];
    for (int e = 0; rows.hasNext(); e++) {
      Object[] row = rows.next();
      for (int k = 0; k < figures.length; k++) {
        figures[k][e] = (Double) row[2 + k];
      }
    }
    return new Reply(request, figures);
  }

  private static Iterator<Object[]> inOrder(List<Reply> replies, Predictions wanted) {
    int size = replies.stream().mapToInt(reply -> reply.request().pairs().positions().length).sum();
    Reply[] from = new Reply[size];
    int[] entry = new int[size];
    for (Reply reply : replies) {
      int[] positions = reply.request().pairs().positions();
      for (int e = 0; e < positions.length; e++) {
        from[positions[e]] = reply;
        entry[positions[e]] = e;
      }
    }
    return IntStream.range(0, size)
        .filter(
            at ->
                wanted.coldStart() != ColdStart.DROP
                    || !Double.isNaN(from[at].figures()[0][entry[at]]))
        .mapToObj(at -> row(from[at], entry[at], wanted))
        .iterator();
  }

  private static Object[] row(Reply reply, int e, Predictions wanted) {
    Chunk pairs = reply.request().pairs().chunk();
    Object[] row = new Object[2 + reply.figures().length];
    row[0] = wanted.userType().box(pairs.users.get(pairs.entries.user(e)));
    row[1] = wanted.itemType().box(pairs.items.get(pairs.entries.item(e)));
    for (int k = 0; k < reply.figures().length; k++) {
      row[2 + k] = reply.figures()[k][e];
    }
    return row;
  }
}
