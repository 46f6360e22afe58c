package rankfill.benchmarks.speed;

import static rankfill.core.internal.Checks.require;

import java.io.File;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.benchmarks.Timing;
import rankfill.core.Settings;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.synthetic.OrderGenerator;
import rankfill.core.internal.synthetic.RatingGenerator;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.Messages;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.job.SparkAttributes;
import rankfill.internal.spark.job.SparkFit;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;

/** Sessions, data and fits for the benchmarks. */
final class Workloads {
  private static final StructType SCHEMA = StructType.fromDDL("user int, item int, rating float");

  private static final EntryColumns COLUMNS =
      new EntryColumns("user", "item", "rating", null, null, false);

  private Workloads() {}

  static SparkSession.Builder session(String master) {
    return SparkSession.builder()
        .master(master)
        .appName("Rankfill benchmarks")
        .config("spark.ui.enabled", false)
        .config("spark.sql.shuffle.partitions", 2);
  }

  /** Two executor JVMs, each with one core and so many megabytes. */
  static SparkSession.Builder cluster(int megabytes) {
    return session("local-cluster[2,1," + megabytes + "]")
        .config("spark.executor.memory", megabytes + "m")
        .config("spark.jars", System.getProperty("rankfill.jar"))
        .config("spark.executor.extraJavaOptions", "--add-modules=jdk.incubator.vector")
        .config(
            "spark.executor.extraClassPath",
            Workloads.class.getProtectionDomain().getCodeSource().getLocation().getPath()
                + File.pathSeparator
                + System.getProperty("rankfill.jar"));
  }

  /** A headerless file of user,item,rating, cached in two partitions or more. */
  static Dataset<Row> cached(SparkSession spark, Path file) {
    require(Files.exists(file), "%s does not exist.", file);
    Dataset<Row> data = spark.read().schema(SCHEMA).csv(file.toString()).cache();
    data.count();
    return data;
  }

  /** Generated ratings, made anew by each scan. */
  static Dataset<Row> generated(SparkSession spark, int users, int items, long entries) {
    RatingGenerator generator = new RatingGenerator(users, items, entries, 20, 0.7, 1);
    return generated(spark, users, entries, generator::ratings, SCHEMA);
  }

  /** A generated order log, with the fields user, item and time. */
  static Dataset<Row> orders(SparkSession spark, int users, int items, long events) {
    OrderGenerator generator = new OrderGenerator(users, items, events, 20, 1);
    return generated(
        spark,
        users,
        events,
        generator::orders,
        StructType.fromDDL("user int, item int, time double"));
  }

  private interface UserEntries extends IntFunction<Triples>, Serializable {}

  private static Dataset<Row> generated(
      SparkSession spark, int users, long entries, UserEntries ofUser, StructType schema) {
    int tasks = (int) (entries / 10_000_000 + 1) * 2;
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, tasks).boxed().toList(), tasks)
            .flatMap(
                task ->
                    Iterators.flatMap(
                        Iterators.range(
                            (int) ((long) users * task / tasks),
                            (int) ((long) users * (task + 1) / tasks),
                            ofUser),
                        made ->
                            Iterators.range(
                                0,
                                made.size(),
                                e ->
                                    RowFactory.create(
                                        made.user(e),
                                        made.item(e),
                                        made.timed()
                                            ? (Object) made.time(e)
                                            : (Object) (float) made.value(e))))),
        schema);
  }

  /** Fits, and gives the model's shards back at once if it has any. */
  static Fitted<SparkModel> fit(
      Dataset<Row> data, FitRequest<SparkModel> request, IntConsumer afterIteration) {
    Messages messages =
        new Messages() {
          @Override
          public void note(String message) {}

          @Override
          public void warn(String message) {}

          @Override
          public void iteration(Iteration step) {
            afterIteration.accept(step.number());
          }
        };
    try (Scratch scratch = new Scratch()) {
      return SparkFit.run(
          data.sparkSession(),
          SparkEntries.of(data, COLUMNS, scratch),
          SparkAttributes.NONE,
          request,
          Checkpoints.Use.EXCLUSIVE,
          messages,
          scratch);
    }
  }

  /** Fits on the Spark engine, and gives the median seconds of an iteration. */
  static double secondsPerIteration(
      Dataset<Row> data, Settings settings, @Nullable Integer blocks, IntConsumer afterIteration) {
    List<Long> ends = new ArrayList<>();
    fit(
        data,
        new FitRequest<>(settings, EngineKind.SPARK, blocks, null, null, false),
        number -> {
          ends.add(System.nanoTime());
          afterIteration.accept(number);
        });
    return Timing.median(
        IntStream.range(1, ends.size())
            .mapToDouble(k -> (ends.get(k) - ends.get(k - 1)) / 1e9)
            .toArray());
  }

  /**
   * Test RMSE with predictions clipped to the training range, and the training mean for unseen ids.
   */
  static double rmse(Dataset<Row> predictions, Dataset<Row> training) {
    Row values =
        training
            .agg(functions.avg("rating"), functions.min("rating"), functions.max("rating"))
            .first();
    Column filled =
        functions.nanvl(functions.col("prediction").cast("double"), functions.lit(values.get(0)));
    Column error =
        functions
            .least(
                functions.greatest(filled, functions.lit(values.get(1))),
                functions.lit(values.get(2)))
            .minus(functions.col("rating"));
    return Math.sqrt(predictions.agg(functions.avg(error.multiply(error))).first().getDouble(0));
  }

  static void materialise(Dataset<Row> data) {
    data.write().format("noop").mode("overwrite").save();
  }
}
