package rankfill.benchmarks.speed;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.ranking.FilteredBest;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.PrunedSearch;

/**
 * Sets each main kernel against what one core can do. For dense products that is two vector
 * multiply-adds in each cycle. For passes over entries, which fetch rows at random, it is a plain
 * read of the same table from start to end.
 */
@Command(name = "kernel-shares", description = "Give each main kernel's share of one core's peak.")
public final class KernelShares implements Measurement {
  private static final int RUNS = 5;
  private static final int ENTRIES = 1 << 20;
  private static final int RUN = 16;

  private final Kernels kernels = KernelChoice.create();
  private final SplittableRandom random = new SplittableRandom(1);

  /** Takes the results, so that no work is optimised away. */
  private long sink;

  @Override
  public void run() {
    MarkdownTable table =
        new MarkdownTable(
            "One core, in a warm JVM",
            "Kernel",
            "Unit, billions a second",
            "Rate",
            "Peak",
            "Share");
    double peak = peakMultiplyAdds();
    FloatMatrix tall = table(8192, 256);
    Matrix turn = Matrix.of(256, 256, tall::get);
    double products = 8192.0 * 256 * 256;
    try (Workers one = new Workers(1)) {
      row(
          table,
          "Turning a factor, width 256",
          "multiply-adds",
          rate(products, () -> TallProducts.times(tall, turn, one)),
          peak);
      row(
          table,
          "Its Gram matrix",
          "multiply-adds",
          rate(products / 2, () -> TallProducts.gram(tall, 256, one)),
          peak);
    }
    PrunedSearch search = new PrunedSearch(tall, 256);
    row(
        table,
        "Lists, where nothing is pruned",
        "multiply-adds",
        rate(products, () -> lists(search, tall)),
        peak);
    for (int[] size : new int[][] {{4000, 128}, {40_000, 256}}) {
      FloatMatrix rows = table(size[0], size[1]);
      int[] index = random.ints(ENTRIES, 0, size[0]).toArray();
      double read = rate(4.0 * ENTRIES * size[1], () -> read(rows));
      row(
          table,
          String.format(Locale.ROOT, "A gradient's entries, %,d × %d", size[0], size[1]),
          "bytes",
          rate(4.0 * ENTRIES * size[1], () -> gradient(rows, index)),
          read);
    }
  }

  private double peakMultiplyAdds() {
    int vectorBytes =
        Integer.parseInt(
            ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .getVMOption("MaxVectorSize")
                .getValue());
    int rounds = 50_000_000;
    // Each round takes two cycles, since each of its operations needs the one before.
    double clock =
        rate(
            2.0 * rounds,
            () -> {
              long chain = sink;
              for (int round = 0; round < rounds; round++) {
                chain = Long.rotateLeft(chain, 1) + round;
              }
              sink = chain;
            });
    return clock * 2 * vectorBytes / Float.BYTES;
  }

  private static void lists(PrunedSearch search, FloatMatrix queries) {
    FilteredBest[] best = new FilteredBest[PrunedSearch.GROUP];
    Arrays.setAll(best, q -> new FilteredBest(20, ItemFilter.ALL));
    search.search(queries.slice(0, best.length), best);
  }

  /** Reads as many rows as a gradient does, in their order. */
  private void read(FloatMatrix rows) {
    int[] index = IntStream.range(0, rows.rows()).toArray();
    float[] dots = new float[RUN];
    for (int e = 0; e < ENTRIES; e += RUN) {
      kernels.dots(rows.data(), 0, rows, index, e % rows.rows(), RUN, dots);
    }
  }

  private void gradient(FloatMatrix rows, int[] index) {
    float[] dots = new float[RUN];
    float[] sum = new float[rows.stride()];
    for (int e = 0; e < ENTRIES; e += RUN) {
      kernels.dots(rows.data(), 0, rows, index, e, RUN, dots);
      kernels.combine(dots, rows, index, e, RUN, sum, 0);
    }
  }

  private FloatMatrix table(int rows, int columns) {
    return FloatMatrix.of(rows, columns, (i, k) -> random.nextDouble() - 0.5);
  }

  /** The best of a few runs, after the kernels have been compiled. */
  private static double rate(double amount, Runnable work) {
    double best = Double.POSITIVE_INFINITY;
    long until = System.nanoTime() + 1_000_000_000L;
    for (int run = 0; run < RUNS || System.nanoTime() < until; run++) {
      best = Math.min(best, Timing.seconds(work));
    }
    return amount / best / 1e9;
  }

  private static void row(
      MarkdownTable table, String kernel, String unit, double rate, double peak) {
    table.row(
        kernel,
        unit,
        MarkdownTable.fixed(rate, 0),
        MarkdownTable.fixed(peak, 0),
        MarkdownTable.fixed(100 * rate / peak, 0) + "%");
  }
}
