package rankfill.benchmarks.cold;

import static rankfill.benchmarks.cold.Processes.LAUNCHER;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Timing;

/**
 * Rankfill runs in a new JVM each time. Neither fit's time includes reading. Rankfill's lists are
 * timed as a whole command, from the model's folder to a file, and the peer's in memory.
 */
@Command(
    name = "implicit",
    description = "Time the implicit fit and all users' lists against the Python package implicit.")
public final class ImplicitPeer extends DataSplit.OnSplit {
  private static final String PEER =
      """
      import os, sys, time
      os.environ["OPENBLAS_NUM_THREADS"] = "1"
      import numpy as np, scipy.sparse
      from implicit.cpu.als import AlternatingLeastSquares
      pairs = np.loadtxt(sys.argv[1], delimiter=",", dtype=np.int64, usecols=(0, 1))
      users, items = (np.unique(ids, return_inverse=True)[1] for ids in pairs.T)
      events = scipy.sparse.csr_matrix((np.ones(len(pairs), np.float32), (users, items)))
      model = AlternatingLeastSquares(int(sys.argv[2]), 10, 30, num_threads=int(sys.argv[3]))
      began = time.perf_counter()
      model.fit(events, show_progress=False)
      fitted = time.perf_counter()
      model.recommend(np.arange(events.shape[0]), events, N=20)
      print(fitted - began, time.perf_counter() - fitted)
      """;

  @Option(
      names = "--python",
      required = true,
      paramLabel = "FILE",
      description = "A Python that can import implicit.")
  private Path python;

  @Option(names = "--factors", description = "The peer's factors. Default: 128.")
  private int factors = 128;

  @Option(names = "--runs", description = "Runs of each, of which the median counts. Default: 3.")
  private int runs = 3;

  @Override
  public void run() throws IOException {
    int threads = Runtime.getRuntime().availableProcessors();
    // The peer's fit and lists, and then Rankfill's.
    double[][] seconds = new double[4][runs];
    String summary = "";
    try (Processes shell = new Processes()) {
      Path script = Files.writeString(shell.folder.resolve("peer.py"), PEER);
      for (int run = 0; run < runs; run++) {
        String[] times =
            shell
                .run(python.toAbsolutePath(), script, split.training(), factors, threads)
                .strip()
                .split(" ", -1);
        seconds[0][run] = Double.parseDouble(times[0]);
        seconds[1][run] = Double.parseDouble(times[1]);
        summary =
            shell.run(
                LAUNCHER,
                "fit --implicit --json --overwrite --output model --input",
                split.training(),
                "--test",
                split.test());
        seconds[2][run] = Summaries.figure(summary, "seconds", "fit");
        seconds[3][run] =
            Timing.seconds(
                () ->
                    shell.run(
                        LAUNCHER,
                        "recommend --model model --top 20 --exclude-known --overwrite --output lists.csv"));
      }
    }
    MarkdownTable table =
        new MarkdownTable(
            split.name()
                + ": rank "
                + Summaries.rank(summary)
                + ", NDCG@20 "
                + MarkdownTable.fixed(Summaries.figure(summary, "test", "ndcg"), 4),
            "Work",
            "Rankfill, s",
            "implicit at " + factors + " factors, s",
            "Ratio");
    for (int work = 0; work < 2; work++) {
      double theirs = Timing.median(seconds[work]);
      double ours = Timing.median(seconds[2 + work]);
      table.row(
          work == 0 ? "The fit" : "The top 20 for all users",
          MarkdownTable.fixed(ours, 2),
          MarkdownTable.fixed(theirs, 2),
          MarkdownTable.fixed(ours / theirs, 2));
    }
  }
}
