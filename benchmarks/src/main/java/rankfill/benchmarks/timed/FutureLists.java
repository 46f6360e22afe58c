package rankfill.benchmarks.timed;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rankfill.benchmarks.CommandRun;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.Summary;

@Command(
    name = "future",
    description = "Judge lists that are ranked by time on the events that came after the fit.")
public final class FutureLists implements Measurement {
  @Option(
      names = "--splits",
      required = true,
      split = ",",
      paramLabel = "DIR/NAME",
      description =
          "Prefixes of NAME.train.csv and NAME.test.csv, with the fields user, item and time. If NAME ends in -order, the goal is next and lists have 10 items.")
  private List<String> splits;

  @Option(names = "--seed", description = "The seed of the fits. Default: 0.")
  private long seed;

  @Override
  public void run() throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "NDCG on later events",
            "Log",
            "Goal",
            "Rank",
            "New items",
            "Popular",
            "Trending",
            "With repeats",
            "Own history");
    Path folder = Files.createTempDirectory("rankfill-benchmark");
    try {
      for (String split : splits) {
        boolean next = split.endsWith("-order");
        List<Object> command = new ArrayList<>(List.of("fit", "--implicit", "--time-col", "time"));
        command.addAll(List.of("--input", split + ".train.csv", "--test", split + ".test.csv"));
        command.addAll(List.of("--goal", next ? "next" : "period", "--top", next ? 10 : 20));
        command.addAll(
            List.of("--seed", seed, "--output", folder.resolve("model"), "--overwrite", "--json"));
        Summary summary = CommandRun.of(command).summary();
        Assessment tested = requireNonNull(summary.assessment());
        table.row(
            Path.of(split).getFileName(),
            next ? "next" : "period",
            summary.fit().rank(),
            ndcg(tested.test()),
            ndcg(tested.baselines().get(Assessment.POPULARITY)),
            ndcg(tested.baselines().get(Assessment.TRENDING)),
            ndcg(tested.test().withRepeats()),
            ndcg(requireNonNull(tested.baselines().get(Assessment.OWN_HISTORY)).withRepeats()));
      }
    } finally {
      new LocalLocation(folder).delete();
    }
  }

  private static String ndcg(@Nullable Figures figures) {
    return MarkdownTable.fixed(requireNonNull(requireNonNull(figures).ranking()).ndcg(), 4);
  }
}
