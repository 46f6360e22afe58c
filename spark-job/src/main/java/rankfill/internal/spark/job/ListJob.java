package rankfill.internal.spark.job;

import java.io.Serializable;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListPairs;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;

/**
 * Brings together what a task needs to make lists: some queries, their pairs, and a model with
 * every item that could be in their lists. For lists of users, transpose the model.
 */
public final class ListJob {
  private final SparkModel model;
  private final Side side;
  private final Shared<ListOptions> options;
  private final JavaSparkContext context;
  private final Scratch scratch;

  /** What a task makes of its slice of the queries. */
  public interface ListWork<R> extends Serializable {
    R run(Slices.Slice slice, ListOptions options, ListPairs pairs);
  }

  public ListJob(SparkModel model, ListOptions options, JavaSparkContext context, Scratch scratch) {
    this.model = options.kind().isForUsers() ? model : model.withAll(Side.ITEMS, "Comparing items");
    side = options.kind().querySide();
    this.options = scratch.share(context, options);
    this.context = context;
    this.scratch = scratch;
  }

  /** All queries that the model knows. */
  public Slices all() {
    return model.slices(side, context);
  }

  /** These queries, in their order unless the model has them in shards. */
  public Slices only(Ids queries) {
    return model.slices(side, queries, context, scratch);
  }

  /** The ids that stand first in these pairs, each once. */
  public Slices only(JavaRDD<Chunk> pairs) {
    return all().withIds(pairs.map(chunk -> chunk.users), scratch);
  }

  /** Does some work for each slice of queries, with those of these pairs that are theirs. */
  public <R> JavaRDD<R> run(
      Slices queries,
      @Nullable JavaRDD<Chunk> excluded,
      @Nullable JavaRDD<Chunk> given,
      ListWork<R> work) {
    Function<Slices, JavaRDD<ListPairs>> pairsOf =
        slices ->
            Partitions.zip(
                slices.route(excluded, scratch), slices.route(given, scratch), ListPairs::new);
    Shared<ListOptions> common = options;
    Slices ready = model.withShortlists(queries, pairsOf, common, scratch);
    return Partitions.zip(
        ready.rdd(), pairsOf.apply(ready), (slice, own) -> work.run(slice, common.value(), own));
  }
}
