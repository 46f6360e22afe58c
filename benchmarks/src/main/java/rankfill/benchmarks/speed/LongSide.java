package rankfill.benchmarks.speed;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.recommendation.ALS;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.ml.MatrixCompletion;
import rankfill.ml.MatrixCompletionModel;

@Command(
    name = "long-side",
    description =
        "Fit, save, load, evaluate and recommend with millions of users, on two executor JVMs. Run it with HEAP=1g.")
public final class LongSide implements Measurement {
  private static final int LIST_LENGTH = 10;
  private static final int SAMPLED_USERS = 10_000;

  @Mixin private Sizes sizes = new Sizes();

  @Option(names = "--als", description = "Also fit ALS, with its ten iterations.")
  private boolean als;

  @Option(names = "--als-rank", description = "Default: 30.")
  private int alsRank = 30;

  @Option(names = "--alpha", description = "ALS's alpha, with --implicit. Default: 10.")
  private double alpha = 10;

  @Option(
      names = "--no-times",
      description =
          "With --orders: fit the distinct pairs without their times, and hold out pairs at random.")
  private boolean withoutTimes;

  @Option(names = "--reg-param", description = "ALS's regParam. Default: 0.2.")
  private double regParam = 0.2;

  @Option(
      names = "--orders",
      description =
          "With --implicit: generate a shop's order log, hold out its latest events, and rank by time.")
  private boolean orders;

  @Option(names = "--max-rank", description = "The most columns. Default: the solver's.")
  private @Nullable Integer maxRank;

  @Option(names = "--fit-only", description = "Fit and evaluate; neither save nor recommend.")
  private boolean fitOnly;

  @Override
  public void run() throws IOException {
    require(sizes.implicit || !orders, "--orders needs --implicit.");
    Path folder = Files.createTempDirectory("rankfill-long-side");
    try (SparkSession spark = sizes.session().getOrCreate()) {
      String data = folder.resolve("data").toString();
      generated(spark).write().parquet(data);
      Dataset<Row> all = spark.read().parquet(data);
      measure(
          all.filter("not test").drop("test"),
          all.filter("test").drop("test"),
          folder.resolve("model").toString());
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** The entries, with a field that marks a fiftieth of them for the test. */
  private Dataset<Row> generated(SparkSession spark) {
    long entries = sizes.entries(sizes.users());
    if (!orders) {
      return Workloads.generated(spark, sizes.users(), sizes.items, entries)
          .selectExpr("*", "pmod(hash(user, item), 50) = 0 as test");
    }
    Dataset<Row> log = Workloads.orders(spark, sizes.users(), sizes.items, entries);
    if (withoutTimes) {
      return log.select("user", "item")
          .distinct()
          .selectExpr("*", "1.0 as rating", "pmod(hash(user, item), 50) = 0 as test");
    }
    double cutoff = log.stat().approxQuantile("time", new double[] {0.98}, 0.001)[0];
    return log.withColumn("test", log.col("time").geq(cutoff));
  }

  private MatrixCompletion estimator() {
    MatrixCompletion estimator =
        new MatrixCompletion().setImplicitPrefs(sizes.implicit).setPriors(!sizes.withoutPriors);
    if (maxRank != null) {
      estimator.setMaxRank(maxRank);
    }
    return orders && !withoutTimes ? estimator.setTimeCol("time") : estimator;
  }

  private void measure(Dataset<Row> training, Dataset<Row> test, String path) {
    MarkdownTable table =
        new MarkdownTable(
            sizes
                + ", a fiftieth held out; the driver has "
                + (Runtime.getRuntime().maxMemory() >> 20)
                + " MB",
            "Step",
            "Seconds",
            "Driver heap in use afterwards, MB",
            "Result");
    MatrixCompletionModel[] model = new MatrixCompletionModel[1];
    double fit =
        step(
            table,
            "Fit",
            () -> {
              model[0] = estimator().fit(training);
              return "rank "
                  + model[0].rank()
                  + " after "
                  + model[0].summary().totalIterations()
                  + " iterations";
            });
    if (!fitOnly) {
      step(
          table,
          "Save and load",
          () -> {
            model[0] = savedAndLoaded(model[0], path);
            return (FileUtils.sizeOfDirectory(Path.of(path).toFile()) >> 20) + " MB";
          });
    }
    step(
        table,
        "Evaluate",
        () -> sizes.implicit ? ndcg(model[0], test, training) : rmse(model[0], test, training));
    if (!fitOnly) {
      step(
          table,
          "Recommend " + LIST_LENGTH + " for every user",
          () ->
              String.format(
                  Locale.ROOT,
                  "%,d lists",
                  model[0].recommendForAllUsers(LIST_LENGTH, training).count()));
    }
    if (als) {
      ALSModel[] rival = new ALSModel[1];
      double seconds =
          step(
              table,
              "ALS's fit",
              () -> {
                rival[0] =
                    new ALS()
                        .setRank(alsRank)
                        .setAlpha(alpha)
                        .setRegParam(regParam)
                        .setImplicitPrefs(sizes.implicit)
                        .fit(training);
                return "rank " + alsRank;
              });
      table.row(
          "ALS ÷ Rankfill",
          MarkdownTable.fixed(seconds / fit, 1),
          "",
          sizes.implicit
              ? bothOnASample(model[0], rival[0], test, training)
              : "ALS's " + rmse(rival[0], test, training));
    }
  }

  /**
   * ALS's lists are made on the driver by brute force, so both are judged on the same few users.
   */
  private String bothOnASample(
      MatrixCompletionModel model, ALSModel rival, Dataset<Row> test, Dataset<Row> training) {
    String sampled = " % " + Math.max(1, sizes.users() / SAMPLED_USERS) + " = 0";
    Dataset<Row> wanted = test.filter("user" + sampled);
    Dataset<Row> known = training.filter("user" + sampled);
    double theirs =
        AlsLists.ndcg(
            rival.userFactors().filter("id" + sampled), rival.itemFactors(), known, wanted, 20);
    return "On a sample of the users, "
        + ndcg(model, wanted, known)
        + ", ALS "
        + MarkdownTable.fixed(theirs, 4);
  }

  private static MatrixCompletionModel savedAndLoaded(MatrixCompletionModel model, String path) {
    try {
      model.save(path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return MatrixCompletionModel.load(path);
  }

  private static String rmse(Transformer model, Dataset<Row> test, Dataset<Row> training) {
    return "test RMSE " + MarkdownTable.fixed(Workloads.rmse(model.transform(test), training), 4);
  }

  private String ndcg(MatrixCompletionModel model, Dataset<Row> test, Dataset<Row> training) {
    return model.rankingMetrics(test, 20, training).collectAsList().stream()
        .map(
            row ->
                row.getString(0)
                    + (orders && !withoutTimes && row.<Boolean>getAs("withRepeats")
                        ? " with repeats "
                        : " ")
                    + MarkdownTable.fixed(row.<Double>getAs("ndcg"), 4))
        .collect(Collectors.joining(", ", "NDCG@20: ", ""));
  }

  private static double step(MarkdownTable table, String name, Supplier<String> work) {
    long began = System.nanoTime();
    String result = work.get();
    double seconds = (System.nanoTime() - began) / 1e9;
    System.gc();
    table.row(
        name,
        MarkdownTable.fixed(seconds, 1),
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20,
        result);
    return seconds;
  }
}
