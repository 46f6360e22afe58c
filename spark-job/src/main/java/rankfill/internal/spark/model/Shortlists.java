package rankfill.internal.spark.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import scala.Tuple2;

/**
 * Lists from a model whose items lie in shards, which take two rounds. First, each shard makes
 * every user's list from its own items. The best of all items are among those, so in the second
 * round a model of only these shortlisted items gives the same lists as the whole model.
 */
public final class Shortlists {
  private Shortlists() {}

  /** Makes the lister that finds some users' best items in a shard. */
  public interface Rule extends Serializable {
    Lister lister(Model shard, Ids users, List<Chunk> excluded);
  }

  static Slices addedTo(
      Slices users, Slices shards, @Nullable JavaRDD<Chunk> exclude, Rule rule, Scratch scratch) {
    List<Ids> gathered = new ArrayList<>();
    Results.forEachLarge(users.rdd().map(Slices.Slice::ids), gathered::add);
    Shared<List<Ids>> ids = scratch.share(Partitions.context(users.rdd()), gathered);
    JavaRDD<Iterator<Tuple2<Integer, ModelSide>>> shortlists =
        shards.with(
            exclude,
            scratch,
            (shard, excluded) ->
                Iterators.range(
                    0,
                    ids.value().size(),
                    slice -> {
                      Lister lister = rule.lister(shard.model(), ids.value().get(slice), excluded);
                      return new Tuple2<>(
                          slice, shard.model().side(Side.ITEMS).select(listed(lister)));
                    }));
    JavaRDD<List<ModelSide>> received =
        scratch.exchange(
            shortlists.flatMap(lazily -> lazily),
            users.count(),
            (some, send) -> send.accept(some._1(), some._2()));
    return new Slices(
        Side.USERS,
        users.router(),
        Partitions.zip(
            users.rdd(),
            received,
            (slice, parts) -> {
              ModelSide items = slice.model().side(Side.ITEMS).followedBy(parts);
              return new Slices.Slice(slice.model().with(Side.ITEMS, items), slice.ids());
            }));
  }

  /** The items that are in any of the lists. */
  private static int[] listed(Lister lister) {
    BitSet listed = new BitSet();
    for (int batch = 0; batch < lister.batches(); batch++) {
      lister
          .lists(batch)
          .forEachRemaining(best -> Arrays.stream(best.candidates()).forEach(listed::set));
    }
    return listed.stream().toArray();
  }
}
