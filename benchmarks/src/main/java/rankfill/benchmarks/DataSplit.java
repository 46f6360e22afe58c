package rankfill.benchmarks;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** A pair of files NAME.train.csv and NAME.test.csv, known by their common prefix. */
public record DataSplit(String prefix) {
  /** A benchmark of one split. */
  public abstract static class OnSplit implements Measurement {
    @Option(
        names = "--split",
        required = true,
        paramLabel = "DIR/NAME",
        description = "The prefix of NAME.train.csv and NAME.test.csv.")
    protected DataSplit split;
  }

  /** A benchmark of several. */
  public abstract static class OnSplits implements Measurement {
    @Option(
        names = "--splits",
        required = true,
        split = ",",
        paramLabel = "DIR/NAME",
        description = "Prefixes of NAME.train.csv and NAME.test.csv.")
    protected List<DataSplit> splits;
  }

  public Path training() {
    return Path.of(prefix + ".train.csv").toAbsolutePath();
  }

  public Path test() {
    return Path.of(prefix + ".test.csv").toAbsolutePath();
  }

  public String name() {
    return Path.of(prefix).getFileName().toString();
  }
}
