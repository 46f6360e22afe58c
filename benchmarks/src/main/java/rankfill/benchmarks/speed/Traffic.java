package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;
import rankfill.core.Settings;
import rankfill.ml.MatrixCompletion;

@Command(
    name = "traffic",
    description = "Fit on two executor JVMs, and count the bytes that move in each iteration.")
public final class Traffic extends DataSplit.OnSplit {
  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.cluster(4096).getOrCreate()) {
      Dataset<Row> training = Workloads.cached(spark, split.training());
      double whole =
          Timing.alternate(
              3, List.of(() -> new MatrixCompletion().setEngine("spark").fit(training)))[0];
      TaskLog log = new TaskLog(spark.sparkContext());
      int counted = 5;
      double iteration =
          Workloads.secondsPerIteration(
              training,
              Settings.defaults().withRank(30).withMaxIter(counted + 1).withTol(0),
              null,
              number -> {
                if (number == 1) {
                  log.clear();
                }
              });
      log.settle();
      ToDoubleFunction<AtomicLong> megabytes = bytes -> bytes.get() / 1e6 / counted;
      new MarkdownTable(
              "Two executor JVMs; traffic for one iteration at rank 30",
              "Default fit, s",
              "Iteration, s",
              "Jobs",
              "Broadcast, MB",
              "Fetched by executors, MB",
              "Collected, MB")
          .row(
              MarkdownTable.fixed(whole, 1),
              MarkdownTable.fixed(iteration, 2),
              log.stages.size() / counted,
              MarkdownTable.fixed(megabytes.applyAsDouble(log.broadcast), 1),
              MarkdownTable.fixed(megabytes.applyAsDouble(log.fetched), 1),
              MarkdownTable.fixed(megabytes.applyAsDouble(log.collected), 1));
    }
  }
}
