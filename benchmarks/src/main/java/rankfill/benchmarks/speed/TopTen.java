package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;
import rankfill.ml.MatrixCompletion;
import rankfill.ml.MatrixCompletionModel;

@Command(
    name = "top",
    description = "Time the top 10 for all users, against ALS at the same rank. Set HEAP=2g.")
public final class TopTen extends DataSplit.OnSplit {
  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      Dataset<Row> training = Workloads.cached(spark, split.training());
      MatrixCompletionModel ours = new MatrixCompletion().fit(training);
      ALSModel theirs =
          new ALS()
              .setRank(ours.rank())
              .setRegParam(0.05)
              .setNumBlocks(2)
              .setMaxIter(3)
              .fit(training);
      double[] seconds =
          Timing.alternate(
              3,
              List.of(
                  () -> Workloads.materialise(ours.recommendForAllUsers(10)),
                  () -> Workloads.materialise(theirs.recommendForAllUsers(10))));
      new MarkdownTable(
              "Top 10 for all users", "Rank", "Heap, MB", "Rankfill, s", "ALS, s", "Ratio")
          .row(
              ours.rank(),
              Runtime.getRuntime().maxMemory() >> 20,
              MarkdownTable.fixed(seconds[0], 2),
              MarkdownTable.fixed(seconds[1], 2),
              MarkdownTable.fixed(seconds[1] / seconds[0], 1));
    }
  }
}
