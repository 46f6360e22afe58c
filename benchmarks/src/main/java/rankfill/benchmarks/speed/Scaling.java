package rankfill.benchmarks.speed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockStatus;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.RDDInfo;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.core.Settings;

@Command(
    name = "scale",
    description =
        "Fit 10 and 100 million generated ratings, then 100 million with too little memory to cache them.")
public final class Scaling implements Measurement {
  private static final int ITERATIONS = 10;

  /** At one width, so that only the size differs. */
  private static final Settings SETTINGS =
      Settings.defaults().withRank(30).withMaxIter(ITERATIONS).withTol(0);

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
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
      SparkSession spark, MarkdownTable table, int users, int items, long entries, double base) {
    List<BlockStatus> cached = new ArrayList<>();
    long began = System.nanoTime();
    double iteration =
        Workloads.secondsPerIteration(
            Workloads.generated(spark, users, items, entries),
            SETTINGS,
            null,
            number -> {
              if (number == ITERATIONS) {
                cached.addAll(cachedBlocks(spark));
              }
            });
    long onDisk = cached.stream().mapToLong(BlockStatus::diskSize).sum();
    long inMemory =
        cached.stream()
            .filter(block -> block.diskSize() == 0)
            .mapToLong(BlockStatus::memSize)
            .sum();
    table.row(
        entries / 1_000_000 + " million",
        String.format(Locale.ROOT, "%,d × %,d", users, items),
        MarkdownTable.fixed((System.nanoTime() - began) / 1e9, 1),
        MarkdownTable.fixed(iteration, 2),
        base == 0 ? "" : MarkdownTable.fixed(iteration / base, 1),
        MarkdownTable.fixed((double) (inMemory + onDisk) / entries, 1),
        MarkdownTable.fixed((double) onDisk / entries, 1));
    return iteration;
  }

  /** From the block manager: the UI's totals overstate blocks that have spilled. */
  private static List<BlockStatus> cachedBlocks(SparkSession spark) {
    List<BlockStatus> blocks = new ArrayList<>();
    for (RDDInfo rdd : spark.sparkContext().getRDDStorageInfo()) {
      for (int block = 0; block < rdd.numPartitions(); block++) {
        SparkEnv.get()
            .blockManager()
            .getStatus(new RDDBlockId(rdd.id(), block))
            .foreach(blocks::add);
      }
    }
    return blocks;
  }
}
