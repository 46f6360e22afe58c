package rankfill.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;

@Command(name = "kernels", description = "Run JMH on the vector and the scalar gradient pass.")
public final class KernelRace implements Measurement {
  @Override
  public void run() throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(GradientBenchmark.class.getSimpleName())
                    .mode(Mode.AverageTime)
                    .timeUnit(TimeUnit.NANOSECONDS)
                    .forks(1)
                    .warmupIterations(3)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(5)
                    .measurementTime(TimeValue.seconds(1))
                    .addProfiler(GCProfiler.class)
                    .verbosity(VerboseMode.SILENT)
                    .shouldFailOnError(true)
                    .build())
            .run();
    MarkdownTable table =
        new MarkdownTable(
            "Gradient pass in double precision, for each entry",
            "Width",
            "Vector, ns",
            "Scalar, ns",
            "Ratio",
            "Vector: bytes allocated");
    for (String width : List.of("32", "64")) {
      RunResult vector = find(results, width, "vector");
      double fast = vector.getPrimaryResult().getScore();
      double slow = find(results, width, "scalar").getPrimaryResult().getScore();
      table.row(
          width,
          MarkdownTable.fixed(fast, 1),
          MarkdownTable.fixed(slow, 1),
          MarkdownTable.fixed(slow / fast, 1),
          MarkdownTable.fixed(
              requireNonNull(vector.getSecondaryResults().get("gc.alloc.rate.norm")).getScore(),
              1));
    }
  }

  private static RunResult find(Collection<RunResult> results, String width, String kernels) {
    return results.stream()
        .filter(
            result ->
                result.getParams().getParam("width").equals(width)
                    && result.getParams().getParam("kernels").equals(kernels))
        .findFirst()
        .orElseThrow();
  }
}
