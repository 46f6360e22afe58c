package rankfill.internal.spark.job;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function3;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.Lister;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.spark.model.Shortlists;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import scala.Tuple2;

/** Measures a model on test entries, in tasks. */
public final class Evaluating {
  /** An evaluation has a set of the listed items for each group of users. */
  private static final int BYTES_PER_ITEM = 8;

  private Evaluating() {}

  /**
   * The merged sums of {@link Evaluation#of}.
   *
   * @param known pairs that lists leave out
   */
  public static Evaluation of(
      SparkModel model, Goal goal, JavaRDD<Chunk> test, @Nullable JavaRDD<Chunk> known) {
    try (Scratch scratch = new Scratch()) {
      return Failures.unwrapped(() -> measured(model, goal, test, known, scratch))
          .among(model.count(Side.ITEMS));
    }
  }

  private static Evaluation measured(
      SparkModel model,
      Goal goal,
      JavaRDD<Chunk> test,
      @Nullable JavaRDD<Chunk> known,
      Scratch scratch) {
    if (goal.top() > 0 && !model.isSharded(Side.ITEMS)) {
      return byUser(
          model,
          goal,
          test,
          known,
          scratch,
          (part, own, left) -> Evaluation.of(part, goal, own, left, 1));
    }
    // Errors add up over any parts of a model, but a user's list needs its items in one place.
    Evaluation sums =
        merged(
            model.mapPairs(
                test, (part, own) -> Evaluation.withoutLists(part, goal, own, 1), scratch),
            0,
            goal);
    return goal.top() == 0
        ? sums
        : sums.merge(
            byUser(
                withListedItemsOnly(model, goal, test, known, scratch),
                goal,
                test,
                known,
                scratch,
                (part, own, left) -> Evaluation.listsAlone(part, goal, own, left, 1, share -> {})));
  }

  /** Measures each range of users on its own test entries and known pairs. */
  private static Evaluation byUser(
      SparkModel model,
      Goal goal,
      JavaRDD<Chunk> test,
      @Nullable JavaRDD<Chunk> known,
      Scratch scratch,
      Function3<Model, List<Chunk>, List<Chunk>, Evaluation> measure) {
    Slices slices = model.slices(Side.USERS, Partitions.context(test));
    JavaRDD<Evaluation> parts =
        Partitions.zip(
            slices.with(test, scratch, Tuple2::new),
            slices.route(known, scratch),
            (mine, left) -> measure.call(mine._1().model(), mine._2(), left));
    return merged(parts, BYTES_PER_ITEM * model.count(Side.ITEMS), goal);
  }

  /** Of a model whose items lie in shards, the driver gets only those in some test user's list. */
  private static SparkModel withListedItemsOnly(
      SparkModel model,
      Goal goal,
      JavaRDD<Chunk> test,
      @Nullable JavaRDD<Chunk> known,
      Scratch scratch) {
    ListJob job =
        new ListJob(
            model,
            ListOptions.plain(ListOptions.ListKind.BEST, goal.top()),
            Partitions.context(test),
            scratch);
    JavaRDD<Ids> parts =
        job.run(
            job.only(test),
            known,
            null,
            (slice, options, pairs) ->
                slice
                    .model()
                    .ids(Side.ITEMS)
                    .select(
                        Arrays.stream(
                            Shortlists.listed(
                                new Lister(slice.model(), slice.ids(), options, pairs)))));
    Ids listed = new Ids();
    Results.forEachLarge(parts, listed::addAll);
    return new SparkModel(
        new Model(
            model.rowsOf(Side.USERS, new Ids()), model.rowsOf(Side.ITEMS, listed), model.terms()));
  }

  private static Evaluation merged(JavaRDD<Evaluation> parts, long bytes, Goal goal) {
    return Results.reduce(parts, bytes, Evaluation::merge).orElseGet(() -> new Evaluation(goal));
  }
}
