package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;
import rankfill.internal.spark.engine.Layout;

/** Implicit feedback with the items on the executors, against the same commands without Spark. */
class ManyItemsTest {
  @TempDir Path folder;

  @Test
  void aFitItsFiguresItsListsAndAFoldInAreThoseOfTheDriver() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder events = new StringBuilder("user,item\n");
    for (int e = 0; e < 3000; e++) {
      int user = e % 60;
      events
          .append(user)
          .append(',')
          .append(user % 3 + 3 * random.nextInt(1 + random.nextInt(100)))
          .append('\n');
    }
    // A bot's own items are set aside in this layout too.
    IntStream.range(1000, 3000).forEach(item -> events.append("99,").append(item).append('\n'));
    Path input = Files.writeString(folder.resolve("events.csv"), events);
    Path newcomer = Files.writeString(folder.resolve("new.csv"), "user,item\n77,3\n77,6\n");
    Path model = folder.resolve("model");
    Object[] fit = {
      "fit",
      "--implicit",
      "--no-neighbours",
      "--input",
      input,
      "--holdout=0.2",
      "--rank=3",
      "--lambda=0.5",
      "--blocks=2",
      "--json",
      "--overwrite",
      "--output",
      model
    };
    Object[] lists = {"recommend", "--model", model, "--top=3", "--exclude", input, "--output=-"};
    Object[] foldIn = {
      "fold-in",
      "--model",
      model,
      "--input",
      newcomer,
      "--overwrite",
      "--output",
      folder.resolve("grown")
    };
    Object[] predict = {
      "predict", "--model", folder.resolve("grown"), "--input", newcomer, "--output=-"
    };

    Cli whole = Cli.succeed(fit);
    Cli sharded = inShards(fit);

    assertThat(sharded.err())
        .contains("items' ids and factors stay on the executors", "perhaps a bot");
    for (String figure : List.of("/test/ndcg", "/test/coverage", "/baselines/popularity/ndcg")) {
      assertThat(sharded.json().at(figure).asDouble())
          .isPositive()
          .isCloseTo(whole.json().at(figure).asDouble(), within(1e-4));
    }
    assertThat(inShards(lists).out()).isEqualTo(Cli.succeed(lists).out());
    Cli.succeed(foldIn);
    String expected = Cli.succeed(predict).out();
    inShards(foldIn);
    assertThat(Cli.succeed(predict).out()).isEqualTo(expected);
  }

  private static Cli inShards(Object[] command) {
    Fixtures.spark().conf().set(Layout.SETTING, "executors");
    try {
      return Cli.succeedOnSpark(command);
    } finally {
      Fixtures.spark().conf().unset(Layout.SETTING);
    }
  }
}
