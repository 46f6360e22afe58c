package rankfill.benchmarks.cold;

import static rankfill.benchmarks.cold.Processes.LAUNCHER;

import java.io.IOException;
import picocli.CommandLine.Command;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;

/** What distribution costs: all JVMs are new, and only the fit is timed, not the reading. */
@Command(
    name = "executors",
    description = "Time a fit on two executor JVMs of one core against the same on two threads.")
public final class OnExecutors extends DataSplit.OnSplit {
  @Override
  public void run() throws IOException {
    String fit = "fit --json --overwrite --output model --input";
    try (Processes shell = new Processes()) {
      double threads =
          Summaries.figure(shell.run(LAUNCHER, fit, split.training()), "seconds", "fit");
      double executors =
          Summaries.figure(
              shell.run(
                  LAUNCHER,
                  fit,
                  split.training(),
                  "--engine spark --master local-cluster[2,1,4096] --conf spark.executor.memory=4g",
                  "--conf spark.driver.host=127.0.0.1 --conf spark.driver.bindAddress=127.0.0.1 --conf spark.ui.enabled=false"),
              "seconds",
              "fit");
      new MarkdownTable(split.name(), "Two threads, s", "Two executors, s", "Ratio")
          .row(
              MarkdownTable.fixed(threads, 1),
              MarkdownTable.fixed(executors, 1),
              MarkdownTable.fixed(executors / threads, 2));
    }
  }
}
