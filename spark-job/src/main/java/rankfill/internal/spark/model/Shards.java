package rankfill.internal.spark.model;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/**
 * One side of a model on the executors. Each shard is a consecutive range of the sorted ids.
 *
 * @param rdd a shard in each partition
 * @param stored the files that the shards are read from, if they are exactly what those hold
 */
record Shards(
    Side side,
    IdCuts cuts,
    JavaRDD<ModelSide> rdd,
    ShardTotals totals,
    @Nullable StoredShards stored)
    implements Serializable {
  /** Beyond this, broadcasting a model costs more than sending rows to its shards. */
  private static final long LARGEST_BROADCAST = 512L << 20;

  /**
   * What the driver knows of all shards together.
   *
   * @param bytes the heap that they take, histories included
   * @param none the side without any id, which still has its type, its rank and its spread
   */
  record ShardTotals(long count, long bytes, ModelSide none) implements Serializable {
    private static ShardTotals of(ModelSide shard) {
      return new ShardTotals(shard.ids().size(), SizeEstimator.estimate(shard), shard.select());
    }

    private ShardTotals plus(ShardTotals other) {
      return new ShardTotals(
          count + other.count, bytes + other.bytes, none.followedBy(List.of(other.none)));
    }
  }

  /** Changes a shard's factors. */
  interface FactorsChange extends UnaryOperator<Factors>, Serializable {}

  /** Computes each shard, to count and weigh them and to find a type that holds all their ids. */
  static Shards of(Side side, IdCuts cuts, JavaRDD<ModelSide> rdd) {
    ShardTotals all = Results.reduce(rdd.map(ShardTotals::of), 0, ShardTotals::plus).orElseThrow();
    IdType type = all.none.type();
    JavaRDD<ModelSide> typed = rdd.map(shard -> new ModelSide(shard.ids(), type, shard.factors()));
    return new Shards(side, cuts, typed, all, null);
  }

  long count() {
    return totals.count;
  }

  ModelSide none() {
    return totals.none;
  }

  /** The driver needs a whole model and its broadcast, and several times over in a pipeline. */
  static boolean isBestKeptWhole(long bytes) {
    return bytes <= Math.min(LARGEST_BROADCAST, Heap.limit() / 8);
  }

  /** These shards, computed now and kept until the keeper is closed. */
  Shards replicated(Scratch keeper) {
    return new Shards(side, cuts, keeper.replicate(rdd, "model"), totals, null);
  }

  Shards readFrom(StoredShards files) {
    return new Shards(side, cuts, rdd, totals, files);
  }

  /** The same ids with changed factors, as those of a side. */
  Shards map(Side of, FactorsChange change) {
    return new Shards(
        of,
        cuts,
        rdd.map(shard -> shard.with(change.apply(shard.factors()))),
        new ShardTotals(count(), totals.bytes, none().with(change.apply(none().factors()))),
        null);
  }

  /** Each shard as a model, together with the rest. */
  Slices slices(Shared<Model> rest) {
    Side own = side;
    return new Slices(
        side, cuts, rdd.map(shard -> new Slices.Slice(rest.value().with(own, shard), shard.ids())));
  }

  /** At most so many ids, spread evenly over the first shard. */
  ModelSide sample(int most) {
    JavaRDD<Envelope<ModelSide>> samples =
        rdd.map(
            shard -> {
              long size = shard.ids().size();
              IntStream places = IntStream.range(0, most).map(k -> (int) (k * size / most));
              return new Envelope<>(
                  shard.select(places.filter(i -> i < size).distinct().toArray()));
            });
    return samples.collectPartitions(new int[] {0})[0].get(0).open();
  }

  /** The whole side on the driver, or a refusal that says what needs it there. */
  ModelSide gather(String purpose) {
    return gather(rdd, count(), purpose);
  }

  /** Those of some ids that are known, on the driver. */
  ModelSide gather(Ids ids) {
    try (Shared<Ids> wanted = new Shared<>(Partitions.context(rdd), ids)) {
      return gather(
          rdd.map(shard -> shard.restrictedTo(wanted.value())),
          Math.min(count(), ids.size()),
          "This");
    }
  }

  private ModelSide gather(JavaRDD<ModelSide> parts, long ids, String purpose) {
    int rank = none().factors().rank();
    String subject =
        purpose
            + " takes the factors of "
            + Words.count(ids, side.noun())
            + " to the driver, which";
    require(
        ids * Matrix.strideFor(rank) < Integer.MAX_VALUE,
        "%s cannot hold over 2^31 numbers in one factor.",
        subject);
    // The driver needs room for the parts, the joined side and its broadcast.
    Heap.require((long) (3.0 * totals.bytes * ids / count()), subject, "");
    List<ModelSide> gathered = new ArrayList<>();
    Results.forEachLarge(parts, gathered::add);
    return none().followedBy(gathered);
  }

  /** Each partition asks the shards for its ids, and they send back the rows that they have. */
  JavaRDD<Factors> factorsFor(JavaRDD<Ids> ids, Scratch scratch) {
    Router router = cuts;
    ModelSide empty = none().withoutExtras();
    JavaRDD<List<Tuple2<Integer, Ids>>> requests =
        scratch.exchange(
            ids,
            cuts.count(),
            (wanted, send) ->
                router.split(
                    wanted,
                    (shard, some) ->
                        send.accept(shard, new Tuple2<>(TaskContext.getPartitionId(), some))));
    JavaRDD<List<ModelSide>> replies =
        scratch.exchange(
            Partitions.zip(rdd, requests, Tuple2::new),
            ids.getNumPartitions(),
            (asked, send) ->
                asked
                    ._2()
                    .forEach(
                        one ->
                            send.accept(
                                one._1(), asked._1().withoutExtras().restrictedTo(one._2()))));
    return Partitions.zip(
        ids, replies, (wanted, found) -> empty.followedBy(found).factorsFor(wanted));
  }
}
