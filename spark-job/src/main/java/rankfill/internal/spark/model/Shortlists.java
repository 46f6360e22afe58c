package rankfill.internal.spark.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListPairs;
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

  /** {@code pairsOf} sends the pairs that shape the lists to the slices that they belong to. */
  static Slices addedTo(
      Slices users,
      Slices shards,
      Function<Slices, JavaRDD<ListPairs>> pairsOf,
      Shared<ListOptions> options,
      Scratch scratch) {
    List<Ids> gathered = new ArrayList<>();
    Results.forEachLarge(users.rdd().map(Slices.Slice::ids), gathered::add);
    Shared<List<Ids>> ids = scratch.share(Partitions.context(users.rdd()), gathered);
    JavaRDD<Iterator<Tuple2<Integer, ModelSide>>> shortlists =
        Partitions.zip(
            shards.rdd(),
            pairsOf.apply(shards),
            (shard, pairs) ->
                Iterators.range(
                    0,
                    ids.value().size(),
                    slice -> {
                      Lister lister =
                          new Lister(shard.model(), ids.value().get(slice), options.value(), pairs);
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

  /**
   * The items that are in any of the lists, or in those of popular items that they are judged by.
   */
  public static int[] listed(Lister lister) {
    BitSet listed = new BitSet();
    lister
        .map((query, list) -> List.of(list.items(), lister.popular(query).candidates()))
        .forEachRemaining(
            lists -> lists.forEach(items -> Arrays.stream(items).forEach(listed::set)));
    return listed.stream().toArray();
  }
}
