package rankfill.internal.spark.job;

import static rankfill.core.internal.Checks.require;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;
import rankfill.internal.spark.model.Shortlists;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;

/**
 * Brings together what a task needs to make lists: some queries, the pairs that they leave out, and
 * a model with every item that could be in their lists. The queries are users or, for similar
 * items, items. For lists of users, transpose the model.
 */
public final class ListJob {
  private final SparkModel model;
  private final Side side;
  private final int top;
  private final JavaSparkContext context;
  private final Scratch scratch;

  /**
   * Prepares lists of so many items.
   *
   * @param similar whether the queries are items, whose most similar ones are wanted
   */
  public ListJob(
      SparkModel model, boolean similar, int top, JavaSparkContext context, Scratch scratch) {
    require(top > 0, "The number of recommendations must be at least 1, not %d.", top);
    this.model = similar ? model.withAll(Side.ITEMS, "Comparing items") : model;
    side = similar ? Side.ITEMS : Side.USERS;
    this.top = top;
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

  /** These queries, each once. */
  public Slices only(JavaRDD<Ids> queries) {
    return all().withIds(queries, scratch);
  }

  /** Does some work for each slice of queries, with their excluded pairs. */
  public <R> JavaRDD<R> run(Slices queries, @Nullable JavaRDD<Chunk> exclude, Slices.Work<R> work) {
    int length = top;
    Shortlists.Rule rule =
        (shard, users, excluded) -> new Lister(shard, users, length, false, excluded);
    return model.withShortlists(queries, exclude, rule, scratch).with(exclude, scratch, work);
  }
}
