package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.RDDInfo;
import picocli.CommandLine.Command;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Table;
import rankfill.core.Settings;

@Command(
    name = "scale",
    description =
        "Fit 10 and 100 million generated ratings, then 100 million with too little memory to cache them.")
public final class Scaling implements Measurement {
  /** At one width, so that only the size differs. */
  private static final Settings SETTINGS =
      Settings.defaults().withRank(30).withMaxIter(10).withTol(0);

  @Override
  public void run() throws IOException {
    Table table =
        new Table(
            "Ten iterations at rank 30",
            "Ratings",
            "Users × items",
            "Whole fit, s",
            "Iteration, s",
            "÷ 10 million",
            "Cached bytes a rating",
            "Of them on disk");
    double base;
    try (SparkSession spark = Workloads.session("local[2]").getOrCreate()) {
      Workloads.secondsPerIteration(
          Workloads.generated(spark, 70_000, 10_000, 10_000_000), SETTINGS, null, number -> {});
      base = measure(spark, table, 70_000, 10_000, 10_000_000, 0);
      measure(spark, table, 480_000, 18_000, 100_000_000, base);
    }
    try (SparkSession spark =
        Workloads.session("local[2]")
            .config("spark.memory.fraction", 6e8 / Runtime.getRuntime().maxMemory())
            .getOrCreate()) {
      measure(spark, table, 480_000, 18_000, 100_000_000, base);
    }
  }

  private static double measure(
      SparkSession spark, Table table, int users, int items, long entries, double base) {
    long[] bytes = new long[2];
    long began = System.nanoTime();
    double iteration =
        Workloads.secondsPerIteration(
            Workloads.generated(spark, users, items, entries),
            SETTINGS,
            null,
            number -> {
              Arrays.fill(bytes, 0);
              // From the block manager: the UI's totals overstate blocks that have spilled.
              for (RDDInfo cached : spark.sparkContext().getRDDStorageInfo()) {
                for (int block = 0; block < cached.numPartitions(); block++) {
                  SparkEnv.get()
                      .blockManager()
                      .getStatus(new RDDBlockId(cached.id(), block))
                      .foreach(
                          status -> {
                            bytes[0] += status.diskSize() > 0 ? 0 : status.memSize();
                            return bytes[1] += status.diskSize();
                          });
                }
              }
            });
    table.row(
        entries / 1_000_000 + " million",
        String.format(Locale.ROOT, "%,d × %,d", users, items),
        Table.fixed((System.nanoTime() - began) / 1e9, 1),
        Table.fixed(iteration, 2),
        base == 0 ? "" : Table.fixed(iteration / base, 1),
        Table.fixed((double) (bytes[0] + bytes[1]) / entries, 1),
        Table.fixed((double) bytes[1] / entries, 1));
    return iteration;
  }
}
