package rankfill.benchmarks.cold;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import picocli.CommandLine.Command;
import rankfill.benchmarks.MarkdownTable;
import rankfill.benchmarks.Measurement;
import rankfill.benchmarks.Timing;
import rankfill.core.Recommender;

/**
 * No exact list can be quicker than reading the factors once, which the ranking holds as floats.
 */
@Command(
    name = "list",
    description = "Time Recommender's top 10 of 100,000 items, against a read of the factors.")
public final class OneList implements Measurement {
  private static final RandomModel MODEL = new RandomModel(300, 100_000, 64);
  private static final int RUNS = 7;

  /** Keeps the compiler from dropping the work. */
  private long checksum;

  @Override
  public void run() throws IOException {
    try (Processes scratch = new Processes()) {
      Path folder = scratch.folder.resolve("model");
      MODEL.save(1, folder);
      Recommender recommender = Recommender.open(folder);
      // Ints, because the compiler vectorises their sum, and not that of floats.
      int[] sameBytes = new Random(1).ints((long) MODEL.items() * MODEL.rank()).toArray();
      double[] seconds =
          Timing.alternate(
              RUNS,
              List.of(
                  () -> {
                    for (int user = 0; user < MODEL.users(); user++) {
                      checksum += recommender.recommend(user, 10).hashCode();
                    }
                  },
                  () -> {
                    for (int user = 0; user < MODEL.users(); user++) {
                      sameBytes[user] = (int) checksum;
                      checksum += sum(sameBytes);
                    }
                  }));
      new MarkdownTable("One user's top 10", "Items", "Rank", "List, ms", "Read, ms", "Ratio")
          .row(
              MODEL.items(),
              MODEL.rank(),
              MarkdownTable.fixed(1000 * seconds[0] / MODEL.users(), 2),
              MarkdownTable.fixed(1000 * seconds[1] / MODEL.users(), 2),
              MarkdownTable.fixed(seconds[0] / seconds[1], 2));
    }
  }

  private static int sum(int[] numbers) {
    int sum = 0;
    for (int number : numbers) {
      sum += number;
    }
    return sum;
  }
}
