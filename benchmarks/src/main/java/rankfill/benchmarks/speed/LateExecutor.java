package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.Settings;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.spark.engine.Layout;

@Command(
    name = "late-executor",
    description =
        "Start a fit on one executor JVM, add a second, and count the tasks that it gets.")
public final class LateExecutor implements Measurement {
  private static final int ITERATIONS = 5;
  private static final int ARRIVAL = 2;
  private static final long PATIENCE_SECONDS = 120;

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "An executor that arrives after iteration " + ARRIVAL,
            "Layout",
            "Tasks in the last iteration",
            "Of them on the new executor");
    for (Layout layout : List.of(Layout.DRIVER, Layout.EXECUTORS)) {
      try (SparkSession spark =
          Workloads.cluster(2048)
              .config(Layout.SETTING, layout.name())
              .config("spark.locality.wait", "30s")
              .getOrCreate()) {
        measure(spark, layout, table);
      }
    }
  }

  private static void measure(SparkSession spark, Layout layout, MarkdownTable table) {
    SparkContext context = spark.sparkContext();
    await(context, 2);
    context.killExecutor("1");
    await(context, 1);
    List<String> executors = new CopyOnWriteArrayList<>();
    TaskLog log = new TaskLog(context);
    context.addSparkListener(
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd end) {
            executors.add(end.taskInfo().executorId());
          }
        });
    Settings settings =
        Settings.defaults().withRank(10).withPriors(false).withTol(0).withMaxIter(ITERATIONS);
    Workloads.fit(
        Workloads.generated(spark, 100_000, 2_000, 10_000_000),
        new FitRequest<>(settings, EngineKind.SPARK, 8, null, null, false),
        number -> {
          log.settle();
          if (number == ARRIVAL) {
            context.requestExecutors(2); // The kill left Spark's count of requests at 0.
            await(context, 2);
          } else if (number == ITERATIONS) {
            table.row(
                layout.name().toLowerCase(Locale.ROOT),
                executors.size(),
                executors.stream().filter(id -> !id.equals("0")).count());
          }
          executors.clear();
        });
  }

  private static void await(SparkContext context, int executors) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (context.statusTracker().getExecutorInfos().length != executors + 1) {
      if (System.nanoTime() - deadline > 0) {
        throw new IllegalStateException("Spark did not come to " + executors + " executors.");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }
  }
}
