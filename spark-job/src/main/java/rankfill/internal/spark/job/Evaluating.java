package rankfill.internal.spark.job;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.internal.ids.Chunk;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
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
    JavaSparkContext context = Partitions.context(test);
    try (Scratch scratch = new Scratch()) {
      JavaRDD<Evaluation> parts;
      if (goal.top() == 0) {
        parts =
            model.mapPairs(
                test, (part, own) -> Evaluation.of(part, goal, own, List.of(), 1), scratch);
      } else {
        // Errors add up over any parts of a model, but a user's list needs all items in one place.
        Slices slices = model.withAll(Side.ITEMS, "Measuring lists").slices(Side.USERS, context);
        parts =
            Partitions.zip(
                slices.with(test, scratch, Tuple2::new),
                slices.route(known, scratch),
                (mine, left) -> Evaluation.of(mine._1().model(), goal, mine._2(), left, 1));
      }
      long bytes = goal.top() == 0 ? 0 : BYTES_PER_ITEM * model.count(Side.ITEMS);
      return Failures.unwrapped(
          () ->
              Results.reduce(parts, bytes, Evaluation::merge)
                  .orElseGet(() -> new Evaluation(goal)));
    }
  }
}
