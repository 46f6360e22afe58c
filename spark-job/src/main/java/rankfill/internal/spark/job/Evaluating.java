package rankfill.internal.spark.job;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.spark.model.ShardedModel;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.model.WholeModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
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
    JavaSparkContext context = Partitions.context(test);
    try (Scratch scratch = new Scratch()) {
      JavaRDD<Evaluation> parts;
      if (goal.top() == 0 && model instanceof WholeModel whole) {
        Shared<Model> shared = whole.shared(context);
        parts =
            test.map(chunk -> Evaluation.of(shared.value(), goal, List.of(chunk), List.of(), 1));
      } else {
        Slices slices = slices(model, goal, context);
        parts =
            Partitions.zip(
                slices.with(test, scratch, Tuple2::new),
                slices.route(goal.top() == 0 ? null : known, scratch),
                (mine, left) -> Evaluation.of(mine._1().model(), goal, mine._2(), left, 1));
      }
      long bytes = goal.top() == 0 ? 0 : BYTES_PER_ITEM * model.count(Side.ITEMS);
      return Failures.unwrapped(
          () ->
              Results.reduce(parts, bytes, Evaluation::merge)
                  .orElseGet(() -> new Evaluation(goal)));
    }
  }

  /** Errors add up over any shards, but a user's list needs all items in one place. */
  private static Slices slices(SparkModel model, Goal goal, JavaSparkContext context) {
    if (model instanceof ShardedModel sharded
        && (goal.top() == 0 || sharded.side() == Side.USERS)) {
      return sharded.slices();
    }
    return model.whole("Measuring lists").slices(Side.USERS, context);
  }
}
