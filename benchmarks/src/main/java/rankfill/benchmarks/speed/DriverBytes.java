package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.Settings;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.spark.engine.Layout;

@Command(
    name = "driver-bytes",
    description =
        "Count what moves in an iteration with the users on the executors, for a tenth of the users and for all.")
public final class DriverBytes implements Measurement {
  /** The iterations before these also build what the later ones reuse. */
  private static final int FIRST_COUNTED = 3;

  private static final int LAST_COUNTED = 4;

  @Mixin private Sizes sizes = new Sizes();

  @Override
  public void run() throws IOException {
    try (SparkSession spark = sizes.session().config(Layout.SETTING, "executors").getOrCreate()) {
      TaskLog log = new TaskLog(spark.sparkContext());
      MarkdownTable table =
          new MarkdownTable(
              "One iteration; " + sizes,
              "Users",
              "Seconds",
              "Stages",
              "Broadcast, MB",
              "Collected, MB",
              "Through the driver ÷ first row",
              "Shuffled, MB",
              "Cached, MB");
      double first = measure(spark, log, table, sizes.users() / 10, 0);
      measure(spark, log, table, sizes.users(), first);
    }
  }

  private double measure(
      SparkSession spark, TaskLog log, MarkdownTable table, int users, double first) {
    Settings settings =
        sizes.implicit
            ? Settings.defaults().withImplicitPrefs(true).withNeighbours(false)
            : Settings.defaults().withRank(30).withTol(0).withPriors(!sizes.withoutPriors);
    int counted = LAST_COUNTED - FIRST_COUNTED + 1;
    long[] began = new long[1];
    double[] throughDriver = new double[1];
    Workloads.fit(
        Workloads.generated(spark, users, sizes.items, sizes.entries(users)),
        new FitRequest<>(
            settings.withMaxIter(LAST_COUNTED + 1), EngineKind.SPARK, null, null, null, false),
        number -> {
          if (number == FIRST_COUNTED - 1) {
            log.clear();
            began[0] = System.nanoTime();
          } else if (number == LAST_COUNTED) {
            double seconds = (System.nanoTime() - began[0]) / 1e9 / counted;
            log.settle();
            throughDriver[0] = log.broadcast.get() + log.collected.get();
            Function<AtomicLong, String> megabytes =
                bytes -> MarkdownTable.fixed(bytes.get() / 1e6 / counted, 1);
            table.row(
                String.format(Locale.ROOT, "%,d", users),
                MarkdownTable.fixed(seconds, 2),
                log.stages.size() / counted,
                megabytes.apply(log.broadcast),
                megabytes.apply(log.collected),
                first == 0 ? "" : MarkdownTable.fixed(throughDriver[0] / first, 3),
                megabytes.apply(log.shuffled),
                Arrays.stream(spark.sparkContext().getRDDStorageInfo())
                        .mapToLong(rdd -> Math.max(rdd.memSize(), rdd.diskSize()))
                        .sum()
                    / 1_000_000);
          }
        });
    return throughDriver[0];
  }
}
