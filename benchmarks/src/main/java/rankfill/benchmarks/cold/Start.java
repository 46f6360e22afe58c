package rankfill.benchmarks.cold;

import static rankfill.benchmarks.cold.Processes.LAUNCHER;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;

/** What a small job gains by not starting Spark. */
@Command(
    name = "start",
    description = "Time small jobs as whole processes, with and without Spark.")
public final class Start extends DataSplit.OnSplit {
  @Option(names = "--runs", description = "Timed runs of each, after one more. Default: 3.")
  private int runs = 3;

  @Override
  public void run() throws IOException {
    Path sample = Processes.PROJECT.resolve("data/sample.csv.gz");
    try (Processes shell = new Processes()) {
      shell.run(LAUNCHER, "fit --output model --input", split.training());
      Files.writeString(shell.folder.resolve("pair.csv"), "user,item\n1,1\n");
      String fit = "fit --overwrite --output sample --input";
      String predict = "predict --model model --input pair.csv --output -";
      double[] seconds =
          Timing.alternate(
              runs,
              List.of(
                  () -> shell.run(LAUNCHER, fit, sample),
                  () -> shell.run(LAUNCHER, fit, sample, "--engine spark"),
                  () -> shell.run(LAUNCHER, predict),
                  () -> shell.run(LAUNCHER, predict, "--master local[2]"),
                  () -> shell.run(LAUNCHER, "--version")));
      MarkdownTable table =
          new MarkdownTable("Whole processes", "Work", "Seconds", "On Spark", "Ratio");
      row(table, "Fit data/sample.csv.gz", seconds[0], seconds[1]);
      row(table, "One prediction", seconds[2], seconds[3]);
      table.row("--version", MarkdownTable.fixed(seconds[4], 2), "", "");
    }
  }

  private static void row(MarkdownTable table, String work, double plain, double spark) {
    table.row(
        work,
        MarkdownTable.fixed(plain, 2),
        MarkdownTable.fixed(spark, 2),
        MarkdownTable.fixed(spark / plain, 1));
  }
}
