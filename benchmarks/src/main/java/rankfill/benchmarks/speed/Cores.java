package rankfill.benchmarks.speed;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;
import rankfill.core.internal.Workers;
import rankfill.ml.MatrixCompletion;

@Command(name = "cores", description = "Time the same fit on local[1] and local[2].")
public final class Cores extends DataSplit.OnSplit {
  /** The JIT takes the second core until it is done, and that takes several fits. */
  private static final int WARM_UP_FITS = 8;

  @Option(names = "--rounds", description = "Default: 7.")
  private int rounds = 7;

  @Override
  public void run() throws IOException {
    Path folder = Files.createTempDirectory("rankfill-cores");
    try {
      String data = folder.resolve("data").toString();
      try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
        Dataset<Row> training = Workloads.cached(spark, split.training());
        training.write().parquet(data);
        IntStream.range(0, WARM_UP_FITS).forEach(fit -> seconds(training));
      }
      measure(data);
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  private void measure(String data) throws IOException {
    double[][] seconds = new double[2][rounds];
    double[] ceilings = new double[rounds];
    for (int round = 0; round < rounds; round++) {
      for (int cores = 2; cores >= 1; cores--) {
        try (SparkSession spark = Workloads.session("local[" + cores + "]").getOrCreate()) {
          Dataset<Row> training = spark.read().parquet(data).cache();
          training.count();
          seconds[cores - 1][round] = seconds(training);
        }
      }
      ceilings[round] = ceiling();
    }
    double one = Timing.median(seconds[0]);
    double two = Timing.median(seconds[1]);
    double ceiling = Timing.median(ceilings);
    new MarkdownTable(
            "Two cores against one",
            "local[1], s",
            "local[2], s",
            "Ratio",
            "This machine's ceiling",
            "Ratio ÷ ceiling")
        .row(
            MarkdownTable.fixed(one, 2),
            MarkdownTable.fixed(two, 2),
            MarkdownTable.fixed(one / two, 2),
            MarkdownTable.fixed(ceiling, 2),
            MarkdownTable.fixed(one / two / ceiling, 2));
  }

  private static double seconds(Dataset<Row> training) {
    System.gc();
    return Timing.seconds(() -> new MatrixCompletion().setEngine("spark").fit(training));
  }

  /**
   * The same ratio for two gradient passes that share nothing. Two hardware threads of one core
   * stay well below 2.
   */
  private static double ceiling() {
    List<GradientBenchmark> passes = List.of(new GradientBenchmark(), new GradientBenchmark());
    for (GradientBenchmark pass : passes) {
      pass.width = 16;
      pass.drawFactors();
    }
    IntConsumer work = k -> IntStream.range(0, 400).forEach(round -> passes.get(k).gradient());
    try (Workers one = new Workers(1);
        Workers two = new Workers(2)) {
      double[] seconds =
          Timing.alternate(1, List.of(() -> one.forEach(2, work), () -> two.forEach(2, work)));
      return seconds[0] / seconds[1];
    }
  }
}
