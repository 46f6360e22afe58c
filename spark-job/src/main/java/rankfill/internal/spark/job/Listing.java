package rankfill.internal.spark.job;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.model.WholeModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/**
 * Brings together what a task needs to make lists: some askers, the pairs that they leave out, and
 * a model with every candidate that could make their lists. Users ask; for lists of users,
 * transpose the model.
 */
public final class Listing {
  private final SparkModel model;
  private final Side side;
  private final int top;
  private final JavaSparkContext context;
  private final Scratch scratch;

  /**
   * Prepares lists of so many items.
   *
   * @param similar whether items ask for similar items, and not users for their best
   */
  public Listing(
      SparkModel model, boolean similar, int top, JavaSparkContext context, Scratch scratch) {
    require(top > 0, "The number of recommendations must be at least 1, not %d.", top);
    this.model = similar && hasShardsOf(model, Side.ITEMS) ? model.whole("Comparing items") : model;
    side = similar ? Side.ITEMS : Side.USERS;
    this.top = top;
    this.context = context;
    this.scratch = scratch;
  }

  private static boolean hasShardsOf(SparkModel model, Side side) {
    return model instanceof ShardedModel sharded && sharded.side() == side;
  }

  /** All askers that the model knows. */
  public Slices all() {
    return model.slices(side, context);
  }

  /** These askers, in their order unless the model has them in shards. */
  public Slices only(Ids askers) {
    if (hasShardsOf(model, side)) {
      Shared<Ids> shared = scratch.share(context, askers);
      return only(Partitions.numbered(context, 1).map(one -> shared.value()));
    }
    return (model instanceof WholeModel whole ? whole : new WholeModel(model.sample()))
        .slices(side, askers, context, scratch);
  }

  /** These askers, each once. */
  public Slices only(JavaRDD<Ids> askers) {
    return all().askedBy(askers, scratch);
  }

  /** Does some work for each slice of askers, with their excluded pairs. */
  public <R> JavaRDD<R> run(Slices askers, @Nullable JavaRDD<Chunk> exclude, Slices.Work<R> work) {
    Slices ready =
        model instanceof ShardedModel sharded && sharded.side() == Side.ITEMS
            ? withFinalists(askers, sharded.slices(), exclude)
            : askers;
    return ready.with(exclude, scratch, work);
  }

  /**
   * Where the items are in shards, each shard makes every asker's list from its own items. The best
   * of all items are among those, so a model of only the listed items gives the same lists.
   */
  private Slices withFinalists(Slices askers, Slices shards, @Nullable JavaRDD<Chunk> exclude) {
    Shared<List<Ids>> asking =
        scratch.share(
            context,
            Results.collect(
                askers.rdd().map(Slices.Slice::ids), Long.BYTES * model.count(Side.USERS)));
    int length = top;
    JavaRDD<Tuple2<Integer, ModelSide>> finalists =
        shards
            .with(
                exclude,
                scratch,
                (shard, excluded) ->
                    Iterators.range(
                        0,
                        asking.value().size(),
                        slice ->
                            new Tuple2<>(
                                slice,
                                listed(
                                    shard.model(), asking.value().get(slice), length, excluded))))
            .flatMap(lazily -> lazily);
    JavaRDD<List<ModelSide>> received =
        scratch.<Tuple2<Integer, ModelSide>, ModelSide, List<ModelSide>>exchange(
            finalists,
            askers.count(),
            (some, send) -> send.accept(some._1(), some._2()),
            (slice, parts) -> parts);
    return new Slices(
        Side.USERS,
        askers.router(),
        Partitions.zip(
            askers.rdd(),
            received,
            (slice, parts) ->
                new Slices.Slice(
                    slice
                        .model()
                        .with(
                            Side.ITEMS, slice.model().side(Side.ITEMS).select().followedBy(parts)),
                    slice.ids())));
  }

  /** The items of a shard that are in any asker's list. */
  private static ModelSide listed(Model shard, Ids askers, int top, List<Chunk> exclude) {
    Lister lister = new Lister(shard, askers, top, false, exclude);
    BitSet listed = new BitSet();
    for (int batch = 0; batch < lister.batches(); batch++) {
      lister
          .lists(batch)
          .forEachRemaining(best -> Arrays.stream(best.candidates()).forEach(listed::set));
    }
    return shard.side(Side.ITEMS).select(listed.stream().toArray());
  }
}
