package rankfill;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import rankfill.core.Settings;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.Messages;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.job.SparkAttributes;
import rankfill.internal.spark.job.SparkFit;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.LocalTasks;
import rankfill.internal.spark.rdd.Scratch;

/** The tests' one Spark session, and data for it. */
public final class Fixtures {
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();
  public static final LowRankSample SAMPLE =
      LowRankSample.draw(80, 60, 3, Sampling.UNIFORM, 0.5, 0.1, 1, 1);

  private Fixtures() {}

  public static SparkSession spark() {
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.sql.shuffle.partitions", 2)
        .config(LocalTasks.SETTING, false)
        .config("spark.rankfill.splitBytes", "4k")
        .config(
            "spark.sql.warehouse.dir",
            Path.of("target", "warehouse-" + ProcessHandle.current().pid())
                .toAbsolutePath()
                .toString())
        .getOrCreate();
  }

  /**
   * Another session of the same context, whose fits and models keep the longer side on the
   * executors.
   */
  public static SparkSession shardingSession() {
    SparkSession session = spark().newSession();
    session.conf().set(Layout.SETTING, "executors");
    return session;
  }

  /** Does some work with a setting of the context changed. */
  public static <T> T withSetting(String key, String value, Supplier<T> work) {
    SparkConf conf = spark().sparkContext().conf();
    String before = conf.get(key, null);
    conf.set(key, value);
    try {
      return work.get();
    } finally {
      conf.remove(key);
      Optional.ofNullable(before).ifPresent(old -> conf.set(key, old));
    }
  }

  /** The same rows in another session. */
  public static Dataset<Row> in(SparkSession session, Dataset<Row> data) {
    return session.createDataFrame(data.collectAsList(), data.schema());
  }

  /** The sample as user, item and rating. */
  public static Dataset<Row> ratings() {
    Triples all = SAMPLE.entries();
    return frame(
        "user int, item int, rating double",
        IntStream.range(0, all.size())
            .mapToObj(e -> RowFactory.create(all.user(e), all.item(e), all.value(e)))
            .toArray(Row[]::new));
  }

  public static Dataset<Row> frame(String schema, Row... rows) {
    return spark().createDataFrame(List.of(rows), StructType.fromDDL(schema));
  }

  /** The sample as lines of text, made by a format from user, item and rating. */
  public static String text(String line) {
    Triples all = SAMPLE.entries();
    return IntStream.range(0, all.size())
        .mapToObj(e -> String.format(Locale.ROOT, line, all.user(e), all.item(e), all.value(e)))
        .collect(Collectors.joining());
  }

  /** Fits the sample's columns, and calls back after each iteration. */
  public static Fitted<SparkModel> train(
      Dataset<Row> data,
      Settings settings,
      EngineKind engine,
      Integer blocks,
      Path checkpoints,
      Consumer<Iteration> progress) {
    Messages messages =
        new Messages() {
          @Override
          public void note(String message) {}

          @Override
          public void warn(String message) {}

          @Override
          public void iteration(Iteration step) {
            progress.accept(step);
          }
        };
    try (Scratch scratch = new Scratch()) {
      Fitted<SparkModel> fitted =
          SparkFit.run(
              data.sparkSession(),
              SparkEntries.of(
                  data,
                  new EntryColumns(
                      "user",
                      "item",
                      "rating",
                      null,
                      List.of(data.columns()).contains("time") ? "time" : null,
                      settings.implicitPrefs()),
                  scratch),
              SparkAttributes.NONE,
              new FitRequest<>(
                  settings,
                  engine,
                  blocks,
                  null,
                  checkpoints == null ? null : checkpoints.toString(),
                  false),
              Checkpoints.Use.EXCLUSIVE,
              messages,
              scratch);
      fitted.clearCheckpoints().run();
      return new Fitted<>(
          fitted.model().withAll(Side.USERS, "The test").withAll(Side.ITEMS, "The test"),
          fitted.summary(),
          null,
          () -> {});
    }
  }

  /** All that a fit found, for comparing two fits. */
  public static List<Object> outcome(Fitted<SparkModel> fitted) {
    Model model = fitted.model().excerpt();
    return List.of(
        fitted.summary().fit().history(),
        Arrays.toString(model.users().features().data()),
        Arrays.toString(model.items().features().data()));
  }
}
