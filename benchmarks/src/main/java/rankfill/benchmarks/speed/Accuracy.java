package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.core.Settings;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.spark.job.Scoring;
import rankfill.internal.spark.model.SparkModel;
import rankfill.ml.MatrixCompletion;
import rankfill.ml.MatrixCompletionModel;

@Command(
    name = "accuracy",
    description = "Measure test RMSE, intervals, fold-in and warm starts with default settings.")
public final class Accuracy extends DataSplit.OnSplits {
  /** The normal distribution's 95% point. */
  private static final double Z = 1.6449;

  @Override
  public void run() throws IOException {
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      MarkdownTable table =
          new MarkdownTable(
              "Default settings",
              "Split",
              "RMSE, seeds 0 to 2",
              "Ranks",
              "90% interval covers",
              "Fold-in ÷ refit RMSE",
              "Warm start: RMSE, iterations",
              "Cold iterations");
      for (DataSplit split : splits) {
        Dataset<Row> training = Workloads.cached(spark, split.training());
        Dataset<Row> test = Workloads.cached(spark, split.test());
        List<MatrixCompletionModel> models =
            LongStream.range(0, 3)
                .mapToObj(seed -> new MatrixCompletion().setSeed(seed).fit(training))
                .toList();
        table.row(
            split.name(),
            models.stream()
                .map(model -> MarkdownTable.fixed(rmse(model, test), 4))
                .collect(Collectors.joining(", ")),
            models.stream()
                .map(model -> Integer.toString(model.rank()))
                .collect(Collectors.joining(", ")),
            MarkdownTable.fixed(100 * coverage(models.get(0), test), 1) + "%",
            MarkdownTable.fixed(foldIn(models.get(0), training, test), 4),
            warmStart(training, test),
            models.get(0).summary().totalIterations());
        training.unpersist();
        test.unpersist();
      }
    }
  }

  private static double rmse(MatrixCompletionModel model, Dataset<Row> test) {
    return Math.sqrt(
        model.transform(test).selectExpr("avg(pow(prediction - rating, 2))").first().getDouble(0));
  }

  private static double coverage(MatrixCompletionModel model, Dataset<Row> test) {
    return model
        .copy(ParamMap.empty())
        .setStdDevCol("sd")
        .transform(test)
        .selectExpr("avg(double(abs(prediction - rating) <= " + Z + " * sd))")
        .first()
        .getDouble(0);
  }

  /** On one user in ten, left out of the fit and folded in. */
  private static double foldIn(
      MatrixCompletionModel refit, Dataset<Row> training, Dataset<Row> test) {
    String newcomer = "pmod(hash(user), 10) = 0";
    MatrixCompletionModel folded =
        new MatrixCompletion()
            .fit(training.filter("not " + newcomer))
            .foldIn(training.filter(newcomer));
    return rmse(folded, test.filter(newcomer)) / rmse(refit, test.filter(newcomer));
  }

  /** From a model that lacks one rating in twenty. */
  private static String warmStart(Dataset<Row> training, Dataset<Row> test) {
    Function<@Nullable SparkModel, FitRequest<SparkModel>> from =
        start -> new FitRequest<>(Settings.defaults(), EngineKind.AUTO, null, start, null, false);
    SparkModel old =
        Workloads.fit(
                training.filter("pmod(hash(user, item), 20) > 0"), from.apply(null), number -> {})
            .model();
    Fitted<SparkModel> warm = Workloads.fit(training, from.apply(old), number -> {});
    Dataset<Row> scored =
        new Scoring("user", "item", "prediction", null, ColdStart.MEAN).score(warm.model(), test);
    return MarkdownTable.fixed(Workloads.rmse(scored, training), 4)
        + ", "
        + warm.summary().fit().iterations();
  }
}
