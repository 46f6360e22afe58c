package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import picocli.CommandLine.Command;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Table;
import rankfill.benchmarks.Timing;
import rankfill.core.Settings;

@Command(
    name = "skew",
    description =
        "Compare task times when one item is rated by every user, and one user rated every item.")
public final class Skew implements Measurement {
  private static final int USERS = 200_000;
  private static final int ITEMS = 50_000;
  private static final int WARM_UP = 4;
  private static final int MEASURED = 40;

  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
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
      Table table =
          new Table(
              "Slowest task ÷ median task; each task's median over " + MEASURED + " iterations",
              "Blocks",
              "Half step by user",
              "Half step by item");
      for (int blocks : new int[] {4, 8, 16}) {
        Workloads.secondsPerIteration(
            data,
            Settings.defaults().withRank(30).withMaxIter(WARM_UP + MEASURED).withTol(0),
            blocks,
            number -> {
              if (number == WARM_UP) {
                log.clear();
              }
            });
        log.settle();
        List<Map<Integer, Long>> stages = List.copyOf(new TreeMap<>(log.stages).values());
        table.row(
            blocks, Table.fixed(imbalance(stages, 0), 2), Table.fixed(imbalance(stages, 1), 2));
      }
    }
  }

  private static double imbalance(List<Map<Integer, Long>> stages, int half) {
    double[] tasks =
        stages.get(half).keySet().stream()
            .mapToDouble(
                task ->
                    Timing.median(
                        IntStream.range(0, stages.size() / 2)
                            .mapToDouble(i -> stages.get(2 * i + half).getOrDefault(task, 0L))
                            .toArray()))
            .toArray();
    return Arrays.stream(tasks).max().orElseThrow() / Timing.median(tasks);
  }
}
