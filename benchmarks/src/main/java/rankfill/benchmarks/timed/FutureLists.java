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
import rankfill.benchmarks.DataSplit;
import rankfill.benchmarks.MarkdownTable;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.Summary;

@Command(
    name = "future",
    description =
        "Judge lists that are ranked by time on later events. The files have the fields user, item and time. If NAME ends in -order, the goal is next and lists have 10 items.")
public final class FutureLists extends DataSplit.OnSplits {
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
      for (DataSplit split : splits) {
        boolean next = split.name().endsWith("-order");
        List<Object> command = new ArrayList<>(List.of("fit", "--implicit", "--time-col", "time"));
        command.addAll(List.of("--input", split.training(), "--test", split.test()));
        command.addAll(List.of("--goal", next ? "next" : "period", "--top", next ? 10 : 20));
        command.addAll(
            List.of("--seed", seed, "--output", folder.resolve("model"), "--overwrite", "--json"));
        Summary summary = CommandRun.of(command).summary();
        Assessment tested = requireNonNull(summary.assessment());
        table.row(
            split.name(),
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
