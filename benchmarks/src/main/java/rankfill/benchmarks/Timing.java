package rankfill.benchmarks;

import java.util.Arrays;
import java.util.List;

/** Wall-clock measurements. */
public final class Timing {
  private Timing() {}

  public static double seconds(Runnable work) {
    long began = System.nanoTime();
    work.run();
    return (System.nanoTime() - began) / 1e9;
  }

  public static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /**
   * Runs the contenders in turn, once to warm up and then {@code runs} times, and gives their
   * medians.
   */
  public static double[] alternate(int runs, List<Runnable> contenders) {
    double[][] seconds = new double[contenders.size()][runs];
    for (int run = -1; run < runs; run++) {
      for (int k = 0; k < contenders.size(); k++) {
        System.gc();
        seconds[k][Math.max(run, 0)] = seconds(contenders.get(k));
      }
    }
    return Arrays.stream(seconds).mapToDouble(Timing::median).toArray();
  }
}
