package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;
import rankfill.ml.MatrixCompletion;
import rankfill.ml.MatrixCompletionModel;

/** Implicit feedback: the quality of the lists, and the race against ALS in one JVM. */
@Command(
    name = "lists",
    description =
        "Measure NDCG@20 on events, and time the whole fit against one fit of implicit ALS.")
public final class ListSpeed extends DataSplit.OnSplits {
  static final int TOP = 20;

  @Option(names = "--seeds", description = "Default: 3.")
  private int seeds = 3;

  @Option(names = "--als-rank", description = "Also time ALS at this rank.")
  private @Nullable Integer alsRank;

  @Option(names = "--copies", description = "Also time a fit of so many copies of the users.")
  private @Nullable Integer copies;

  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      MarkdownTable table =
          new MarkdownTable(
              "Implicit feedback",
              "Split",
              "NDCG@20 by seed",
              "Ranks",
              "Last fit, s",
              "ALS, s",
              "ALS ÷ Rankfill",
              "Copies ÷ one");
      for (DataSplit split : splits) {
        Dataset<Row> training = Workloads.cached(spark, split.training()).select("user", "item");
        Dataset<Row> test = Workloads.cached(spark, split.test()).select("user", "item");
        List<MatrixCompletionModel> models = new ArrayList<>();
        double seconds = 0;
        for (int seed = 0; seed < seeds; seed++) {
          MatrixCompletion estimator = new MatrixCompletion().setImplicitPrefs(true).setSeed(seed);
          seconds = Timing.seconds(() -> models.add(estimator.fit(training)));
        }
        double als = alsRank == null ? 0 : alsSeconds(training, alsRank);
        table.row(
            split.name(),
            models.stream()
                .map(model -> MarkdownTable.fixed(ndcg(model, training, test), 4))
                .collect(Collectors.joining(", ")),
            models.stream()
                .map(model -> Integer.toString(model.rank()))
                .collect(Collectors.joining(", ")),
            MarkdownTable.fixed(seconds, 1),
            als == 0 ? "" : MarkdownTable.fixed(als, 1),
            als == 0 ? "" : MarkdownTable.fixed(als / seconds, 1),
            copies == null
                ? ""
                : MarkdownTable.fixed(copiesSeconds(training, copies) / seconds, 1));
      }
    }
  }

  static double ndcg(MatrixCompletionModel model, Dataset<Row> training, Dataset<Row> test) {
    return model.rankingMetrics(test, TOP, training).first().<Double>getAs("ndcg");
  }

  private static double alsSeconds(Dataset<Row> training, int rank) {
    Dataset<Row> events = training.withColumn("rating", functions.lit(1f));
    ALS als = new ALS().setImplicitPrefs(true).setRank(rank).setNumBlocks(2);
    als.setMaxIter(1).fit(events.limit(20_000));
    return Timing.seconds(() -> als.setMaxIter(10).fit(events));
  }

  private static double copiesSeconds(Dataset<Row> training, int copies) {
    Dataset<Row> many =
        training
            .selectExpr(
                "explode(sequence(user * "
                    + copies
                    + ", user * "
                    + copies
                    + " + "
                    + (copies - 1)
                    + ")) AS user",
                "item")
            .cache();
    many.count();
    return Timing.seconds(() -> new MatrixCompletion().setImplicitPrefs(true).fit(many));
  }
}
