package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.core.Settings;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.rdd.LocalTasks;

@Command(
    name = "skew",
    description =
        "Compare task times when one item is rated by every user, and one user rated every item.")
public final class Skew implements Measurement {
  private static final int USERS = 200_000;
  private static final int ITEMS = 50_000;
  private static final int WARM_UP = 4;
  private static final int MEASURED = 10;

  @Override
  public void run() throws IOException {
    try (SparkSession spark =
        Workloads.session("local[2]").config(LocalTasks.SETTING, false).getOrCreate()) {
      Column rating = functions.col("id").mod(5).plus(1).cast("float");
      Dataset<Row> data =
          Workloads.generated(spark, USERS, ITEMS, 5_000_000)
              .union(
                  spark
                      .range(USERS)
                      .select(functions.col("id").cast("int"), functions.lit(ITEMS), rating))
              .union(
                  spark
                      .range(ITEMS)
                      .select(functions.lit(USERS), functions.col("id").cast("int"), rating))
              .cache();
      TaskLog log = new TaskLog(spark.sparkContext());
      MarkdownTable table =
          new MarkdownTable(
              "With a core for each block, an iteration's time ÷ that of an even split",
              "Layout",
              "Blocks",
              "Ratio");
      for (Layout layout : List.of(Layout.DRIVER, Layout.EXECUTORS)) {
        spark.conf().set(Layout.SETTING, layout.name());
        for (int blocks : new int[] {4, 16}) {
          table.row(
              layout.name().toLowerCase(Locale.ROOT),
              blocks,
              MarkdownTable.fixed(imbalance(data, blocks, log), 2));
        }
      }
    }
  }

  /** Each stage waits for its slowest task. A task's time is its median over the iterations. */
  private static double imbalance(Dataset<Row> data, int blocks, TaskLog log) {
    List<Map<Integer, Long>> stages = new ArrayList<>();
    Workloads.secondsPerIteration(
        data,
        Settings.defaults().withRank(30).withMaxIter(WARM_UP + MEASURED).withTol(0),
        blocks,
        number -> {
          if (number == WARM_UP) {
            log.clear();
          } else if (number == WARM_UP + MEASURED) {
            log.settle();
            stages.addAll(new TreeMap<>(log.stages).values());
          }
        });
    int perIteration = stages.size() / MEASURED;
    double slowest = 0;
    double total = 0;
    for (int stage = 0; stage < perIteration; stage++) {
      int own = stage;
      DoubleSummaryStatistics tasks =
          stages.get(stage).keySet().stream()
              .mapToDouble(
                  task ->
                      Timing.median(
                          IntStream.range(0, MEASURED)
                              .mapToDouble(
                                  i -> stages.get(i * perIteration + own).getOrDefault(task, 0L))
                              .toArray()))
              .summaryStatistics();
      slowest += tasks.getMax();
      total += tasks.getSum();
    }
    return slowest / (total / blocks);
  }
}
