package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;
import rankfill.ml.MatrixCompletion;

/** Rankfill and ALS in one warm JVM, from the same cached DataFrame to a materialised model. */
@Command(
    name = "race",
    description = "Time Rankfill against ALS on NAME.train.csv, and score both on NAME.test.csv.")
public final class Race extends DataSplit.OnSplit {
  @Option(names = "--als-ranks", split = ",", description = "Default: 10,30.")
  private List<Integer> ranks = List.of(10, 30);

  @Option(
      names = "--als-blocks",
      split = ",",
      description = "The block counts among which ALS gets its fastest. Default: 1,2,4,10.")
  private List<Integer> blockCounts = List.of(1, 2, 4, 10);

  @Option(names = "--reg-param", description = "ALS's regParam. Default: 0.05.")
  private double regParam = 0.05;

  @Option(names = "--runs", description = "Default: 3.")
  private int runs = 3;

  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      Dataset<Row> training = Workloads.cached(spark, split.training());
      Dataset<Row> test = Workloads.cached(spark, split.test());
      Map<String, Supplier<Transformer>> contenders = new LinkedHashMap<>();
      contenders.put(
          "Rankfill, Spark engine", () -> new MatrixCompletion().setEngine("spark").fit(training));
      contenders.put("Rankfill, default engine", () -> new MatrixCompletion().fit(training));
      contenders.put(
          "Rankfill, no priors", () -> new MatrixCompletion().setPriors(false).fit(training));
      for (int rank : ranks) {
        int blocks = fastestBlocks(training, rank);
        // ALS's fit counts both factor RDDs, so its model is materialised too.
        contenders.put(
            "ALS, rank " + rank + ", " + blocks + " blocks", () -> als(rank, blocks).fit(training));
      }
      List<String> names = List.copyOf(contenders.keySet());
      List<Supplier<Transformer>> fits = List.copyOf(contenders.values());
      Transformer[] models = new Transformer[fits.size()];
      double[] seconds =
          Timing.alternate(
              runs,
              IntStream.range(0, fits.size())
                  .<Runnable>mapToObj(k -> () -> models[k] = fits.get(k).get())
                  .toList());
      MarkdownTable table =
          new MarkdownTable(
              split.name() + ": median of " + runs + " runs",
              "Fit",
              "Seconds",
              "Test RMSE",
              "÷ Spark engine",
              "÷ default engine");
      for (int k = 0; k < names.size(); k++) {
        table.row(
            names.get(k),
            MarkdownTable.fixed(seconds[k], 2),
            MarkdownTable.fixed(Workloads.rmse(models[k].transform(test), training), 4),
            MarkdownTable.fixed(seconds[k] / seconds[0], 1),
            MarkdownTable.fixed(seconds[k] / seconds[1], 1));
      }
    }
  }

  private ALS als(int rank, int blocks) {
    return new ALS().setRank(rank).setRegParam(regParam).setNumBlocks(blocks);
  }

  /** Judged on three iterations, after a first fit that warms ALS up. */
  private int fastestBlocks(Dataset<Row> training, int rank) {
    if (blockCounts.size() == 1) {
      return blockCounts.get(0);
    }
    als(rank, 2).setMaxIter(1).fit(training);
    Map<Integer, Double> seconds =
        blockCounts.stream()
            .collect(
                Collectors.toMap(
                    blocks -> blocks,
                    blocks -> Timing.seconds(() -> als(rank, blocks).setMaxIter(3).fit(training))));
    return Collections.min(seconds.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
