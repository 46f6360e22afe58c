package rankfill.internal.spark.input;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.TextSplit;

/** Reads a plan's splits in Spark's tasks. */
final class TextInput {
  private static final long SMALLEST_SPLIT = 16 << 20;
  private static final long LARGEST_SPLIT = 128 << 20;

  private TextInput() {}

  static Input read(SparkSession spark, InputPlan plan) {
    long even = plan.bytes() / spark.sparkContext().defaultParallelism() + 1;
    String usual = Long.toString(Math.min(LARGEST_SPLIT, Math.max(SMALLEST_SPLIT, even)));
    return read(
        spark,
        plan,
        spark.sparkContext().getConf().getSizeAsBytes("spark.rankfill.splitBytes", usual));
  }

  private static Input read(SparkSession spark, InputPlan plan, long size) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    List<TextSplit> splits = plan.splits(size);
    long wanted = plan.bytes() / Math.min(size, LARGEST_SPLIT) + 1;
    int tasks = (int) Math.min(splits.size(), Math.max(wanted, context.defaultParallelism()));
    // The splits travel in the closure: as the RDD's elements they could meet Kryo, which cannot
    // write records.
    Input input =
        Input.cache(
            context
                .parallelize(IntStream.range(0, splits.size()).boxed().toList(), tasks)
                .flatMap(index -> open(splits.get(index))),
            tallies ->
                plan.needsWholeTexts(splits, tallies) ? null : plan.summarize(splits, tallies));
    return input != null ? input : read(spark, plan, InputPlan.WHOLE);
  }

  private static TextSplit.BatchReader open(TextSplit split) {
    TaskContext task = TaskContext.get();
    TextSplit.BatchReader batches = split.read(bytes -> task.killTaskIfInterrupted());
    task.addTaskCompletionListener((TaskCompletionListener) finished -> batches.close());
    return batches;
  }
}
