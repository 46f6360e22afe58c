package rankfill.benchmarks.paper;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.Measurement;

@Command(name = "paper", description = "Reproduce the paper's tables and figures.")
public final class PaperCommand implements Measurement {
  enum Experiment {
    SYNTHETIC,
    ABLATION,
    EXAMPLE,
    REAL,
    FIGURES
  }

  @Option(
      names = "--experiment",
      split = ",",
      description = "Any of synthetic, ablation, example, real, figures. Default: all.")
  private List<Experiment> experiments = List.of(Experiment.values());

  @Option(
      names = "--quick",
      description = "One instance of a few settings, in place of five of each.")
  private boolean quick;

  @Option(
      names = "--instances",
      paramLabel = "N",
      description = "The instances in each mean. Default: 5.")
  private @Nullable Integer count;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder with ml-100k/, ml-1m/ and jester/. Default: data.")
  private Path data = Path.of("data");

  @Option(
      names = "--plots",
      paramLabel = "DIR",
      description = "Where the figures go. Default: target/plots.")
  private Path plots = Path.of("target", "plots");

  @Override
  public void run() throws IOException {
    int instances = requireNonNullElse(count, quick ? 1 : 5);
    require(instances > 0, "--instances must be at least 1, not %d.", instances);
    // An unrecorded round, so that no time includes the JIT's work.
    SyntheticComparison.run(6, 0.1, 0.15, 1);
    for (Experiment experiment : experiments) {
      switch (experiment) {
        case SYNTHETIC -> SyntheticComparison.print(instances, quick);
        case ABLATION -> Ablations.print(instances, quick);
        case EXAMPLE -> SmallExample.print();
        case REAL -> RealData.print(data, instances, quick);
        case FIGURES -> TheoryFigures.write(plots);
      }
    }
  }
}
