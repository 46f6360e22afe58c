package rankfill.benchmarks.cold;

import static rankfill.benchmarks.cold.Processes.LAUNCHER;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;

/** Both programs read a text file, fit, and write a model. Testing is not timed. */
@Command(name = "libmf", description = "Time whole fits, from file to model, against LIBMF.")
public final class Libmf extends DataSplit.OnSplit {
  private static final String SETTINGS = "-k 32 -t 20 -s 2 -l2 0.05";
  private static final int MOST_ITERATIONS = 40;

  @Option(
      names = "--libmf",
      required = true,
      paramLabel = "FILE",
      description = "LIBMF's mf-train.")
  private Path program;

  @Option(names = "--runs", description = "Timed runs of each, after one more. Default: 3.")
  private int runs = 3;

  @Override
  public void run() throws IOException {
    Path libmf = program.toAbsolutePath();
    try (Processes shell = new Processes()) {
      withSpaces(split.training(), shell.folder.resolve("train.txt"));
      withSpaces(split.test(), shell.folder.resolve("test.txt"));
      // Its last line has the iteration, the training and the test RMSE, and the objective.
      String[] words =
          shell.run(libmf, SETTINGS, "-p test.txt train.txt mf").strip().split("\\s+", -1);
      double theirs = Double.parseDouble(words[words.length - 2]);

      String fit = "fit --overwrite --output model";
      int iterations = 0;
      String quick;
      double quickError;
      do {
        quick = "--no-priors --max-iter " + ++iterations;
        quickError =
            rmse(
                shell.run(
                    LAUNCHER,
                    fit,
                    quick,
                    "--json --input",
                    split.training(),
                    "--test",
                    split.test()));
      } while (quickError >= theirs && iterations < MOST_ITERATIONS);
      double error =
          rmse(
              shell.run(LAUNCHER, fit, "--json --input", split.training(), "--test", split.test()));

      String quickFit = fit + " " + quick;
      double[] seconds =
          Timing.alternate(
              runs,
              List.of(
                  () -> shell.run(libmf, SETTINGS, "train.txt mf"),
                  () -> shell.run(LAUNCHER, fit, "--input", split.training()),
                  () -> shell.run(LAUNCHER, quickFit, "--input", split.training())));
      List<String> names = List.of("LIBMF `" + SETTINGS + "`", "Rankfill", "`" + quick + "`");
      double[] errors = {theirs, error, quickError};
      MarkdownTable table =
          new MarkdownTable(split.name(), "Fit", "Test RMSE", "Seconds", "÷ LIBMF");
      for (int k = 0; k < seconds.length; k++) {
        table.row(
            names.get(k),
            MarkdownTable.error(errors[k]),
            MarkdownTable.fixed(seconds[k], 2),
            MarkdownTable.fixed(seconds[k] / seconds[0], 2));
      }
    }
  }

  private static double rmse(String summary) {
    return Summaries.figure(summary, "test", "rmse");
  }

  private static void withSpaces(Path from, Path to) throws IOException {
    try (Stream<String> lines = Files.lines(from);
        BufferedWriter out = Files.newBufferedWriter(to)) {
      for (Iterator<String> each = lines.iterator(); each.hasNext(); ) {
        out.append(each.next().replace(',', ' ')).append('\n');
      }
    }
  }
}
