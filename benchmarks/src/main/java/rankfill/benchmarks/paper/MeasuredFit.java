package rankfill.benchmarks.paper;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import rankfill.benchmarks.MarkdownTable;

/** How one fit did, or the mean of several. */
record MeasuredFit(double error, double rank, double seconds) {
  /** Runs each way of fitting on each instance, and gives the mean outcome of each way. */
  static List<MeasuredFit> means(
      int instances, IntFunction<Instance> draw, List<Function<Instance, MeasuredFit>> ways) {
    double[][] sums = new double[ways.size()][3];
    for (int seed = 0; seed < instances; seed++) {
      try (Instance instance = draw.apply(seed)) {
        for (int k = 0; k < ways.size(); k++) {
          MeasuredFit outcome = ways.get(k).apply(instance);
          sums[k][0] += outcome.error;
          sums[k][1] += outcome.rank;
          sums[k][2] += outcome.seconds;
        }
      }
    }
    return Arrays.stream(sums)
        .map(sum -> new MeasuredFit(sum[0] / instances, sum[1] / instances, sum[2] / instances))
        .toList();
  }

  String rankText() {
    return MarkdownTable.fixed(rank, rank == Math.rint(rank) ? 0 : 1);
  }

  /** The error, with the paper's beside it. */
  String beside(String published) {
    return MarkdownTable.error(error) + " (" + published + ")";
  }
}
