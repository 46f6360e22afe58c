package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.ml.MatrixCompletion;
import rankfill.ml.MatrixCompletionModel;

@Command(
    name = "grid",
    description = "Score one untuned fit against the best of a grid of Spark's ALS.")
public final class AlsGrid extends DataSplit.OnSplits {
  @Option(names = "--als-ranks", split = ",", description = "Default: 5,10,30.")
  private List<Integer> ranks = List.of(5, 10, 30);

  @Option(names = "--reg-params", split = ",", description = "Default: 0.05,0.08,0.15.")
  private List<Double> regParams = List.of(0.05, 0.08, 0.15);

  @Option(
      names = "--alphas",
      split = ",",
      description = "Take the entries for events, and give ALS these values of alpha.")
  private List<Double> alphas = List.of();

  @Option(names = "--nonnegative", description = "Keep the factors of both methods non-negative.")
  private boolean nonnegative;

  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      boolean events = !alphas.isEmpty();
      MarkdownTable table =
          new MarkdownTable(
              nonnegative ? "Non-negative factors" : "Default settings",
              "Split",
              events ? "NDCG@20" : "Test RMSE",
              "Rank",
              "ALS's best",
              events ? "At rank, regParam, alpha" : "At rank, regParam");
      for (DataSplit split : splits) {
        Dataset<Row> training = Workloads.cached(spark, split.training());
        Dataset<Row> test = Workloads.cached(spark, split.test());
        if (events) {
          onEvents(table, split, training, test.select("user", "item"));
        } else {
          onRatings(table, split, training, test);
        }
      }
    }
  }

  private void onRatings(
      MarkdownTable table, DataSplit split, Dataset<Row> training, Dataset<Row> test) {
    MatrixCompletionModel model = new MatrixCompletion().setNonnegative(nonnegative).fit(training);
    TreeMap<Double, String> errors = new TreeMap<>();
    for (ALS als : grid()) {
      errors.put(Workloads.rmse(als.fit(training).transform(test), training), describe(als));
    }
    row(table, split, Workloads.rmse(model.transform(test), training), model, errors.firstEntry());
  }

  private void onEvents(
      MarkdownTable table, DataSplit split, Dataset<Row> pairs, Dataset<Row> test) {
    Dataset<Row> training = pairs.withColumn("rating", functions.lit(1f));
    MatrixCompletionModel model =
        new MatrixCompletion().setNonnegative(nonnegative).setImplicitPrefs(true).fit(training);
    TreeMap<Double, String> scores = new TreeMap<>();
    for (ALS als : grid()) {
      for (double alpha : alphas) {
        ALSModel rival = als.setImplicitPrefs(true).setAlpha(alpha).fit(training);
        scores.put(
            AlsLists.ndcg(rival, training, test, ListSpeed.TOP), describe(als) + ", " + alpha);
      }
    }
    row(table, split, ListSpeed.ndcg(model, training, test), model, scores.lastEntry());
  }

  private List<ALS> grid() {
    List<ALS> grid = new ArrayList<>();
    for (int rank : ranks) {
      for (double regParam : regParams) {
        grid.add(
            new ALS()
                .setNonnegative(nonnegative)
                .setRank(rank)
                .setRegParam(regParam)
                .setNumBlocks(2));
      }
    }
    return grid;
  }

  private static String describe(ALS als) {
    return als.getRank() + ", " + als.getRegParam();
  }

  private static void row(
      MarkdownTable table,
      DataSplit split,
      double own,
      MatrixCompletionModel model,
      Map.Entry<Double, String> best) {
    table.row(
        split.name(),
        MarkdownTable.fixed(own, 4),
        model.rank(),
        MarkdownTable.fixed(best.getKey(), 4),
        best.getValue());
  }
}
