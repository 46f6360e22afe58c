package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.core.ListRequest;
import rankfill.core.Recommender;
import rankfill.core.internal.model.RankerTerms;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.LocalLocation;

/**
 * A viewer's log: everyone watches a series in its order, and often comes back to one favourite.
 */
class RankingByTimeTest {
  @TempDir static Path folder;
  private static final List<String> EARLIER = new ArrayList<>();
  private static final List<String> LATER = new ArrayList<>();
  private static Path model;
  private static JsonNode summary;

  @BeforeAll
  static void fit() throws IOException {
    Random random = new Random(1);
    for (int user = 0; user < 300; user++) {
      int episode = random.nextInt(40);
      for (int step = 0; step < 12; step++) {
        int item = random.nextInt(3) == 0 ? 100 + user % 20 : episode++ % 40;
        (step < 10 ? EARLIER : LATER).add(user + "," + item + "," + (1000 * step + user));
      }
    }
    model = folder.resolve("model");
    summary =
        fit(EARLIER, model, "--goal", "next", "--test", file("later", LATER), "--top", 3).json();
  }

  private static Path file(String name, List<String> lines) throws IOException {
    return Files.write(
        folder.resolve(name + ".csv"),
        Stream.concat(Stream.of("user,item,time"), lines.stream()).toList());
  }

  private static Cli fit(List<String> lines, Path output, Object... more) throws IOException {
    Stream<Object> usual =
        Stream.of(
            "fit",
            "--implicit",
            "--time-col",
            "time",
            "--rank",
            8,
            "--json",
            "--input",
            file("input", lines),
            "--output",
            output);
    return Cli.succeed(Stream.concat(usual, Stream.of(more)).toArray());
  }

  private static Map<Integer, Set<Integer>> itemsByUser(List<String> lines) {
    Map<Integer, Set<Integer>> items = new TreeMap<>();
    for (String line : lines) {
      String[] cells = line.split(",");
      items
          .computeIfAbsent(Integer.valueOf(cells[0]), user -> new HashSet<>())
          .add(Integer.valueOf(cells[1]));
    }
    return items;
  }

  @Test
  void figuresAreThoseOfTheSavedModelsLists() throws IOException {
    Recommender saved = Recommender.open(model);
    Map<Integer, Set<Integer>> known = itemsByUser(EARLIER);
    List<Double> fresh = new ArrayList<>();
    List<Double> any = new ArrayList<>();
    itemsByUser(LATER)
        .forEach(
            (user, wanted) -> {
              any.add(ndcg(saved.recommend(user, 3), wanted));
              wanted.removeAll(known.get(user));
              if (!wanted.isEmpty()) {
                fresh.add(ndcg(saved.recommend(user, 3, known.get(user)), wanted));
              }
            });
    assertThat(summary.at("/test/users").asInt()).isEqualTo(fresh.size()).isLessThan(300);
    assertThat(summary.at("/test/ndcg").asDouble())
        .isCloseTo(mean(fresh), within(1e-9))
        .isGreaterThan(0.8);
    assertThat(summary.at("/test/withRepeats/ndcg").asDouble()).isCloseTo(mean(any), within(1e-9));
    JsonNode baselines = summary.get("baselines");
    assertThat(baselines.at("/ownHistory/withRepeats/ndcg").asDouble())
        .isBetween(2 * baselines.at("/trending/withRepeats/ndcg").asDouble(), mean(any));
    assertThat(baselines.at("/ownHistory/ndcg")).isEqualTo(baselines.at("/trending/ndcg"));
    assertThat(summary.get("warnings").toString()).doesNotContain("lose");
    assertThat(
            Cli.succeed(
                    "evaluate",
                    "--model",
                    model,
                    "--input",
                    file("later", LATER),
                    "--top",
                    3,
                    "--json")
                .json()
                .get("withRepeats"))
        .isEqualTo(summary.at("/test/withRepeats"));
    assertThat(Files.readString(model.resolve("report.html")))
        .contains("What the ranking rests on", "Lists of 3 with repeats");
  }

  private static double ndcg(List<Recommender.Item> list, Set<Integer> wanted) {
    return IntStream.range(0, 3)
            .filter(k -> wanted.contains(((Number) list.get(k).id()).intValue()))
            .mapToDouble(k -> 1 / Math.log(k + 2))
            .sum()
        / IntStream.range(0, Math.min(3, wanted.size()))
            .mapToDouble(k -> 1 / Math.log(k + 2))
            .sum();
  }

  private static double mean(List<Double> values) {
    return values.stream().mapToDouble(value -> value).average().orElseThrow();
  }

  @Test
  void aLossToEitherBaselineIsAWarning() throws IOException {
    // Test entries that break the series: everyone takes the trending items and their own
    // favourite.
    List<String> log = new ArrayList<>(EARLIER);
    IntStream.range(0, 200).forEach(k -> log.add((1000 + k) + "," + (200 + k % 3) + ",20000"));
    List<String> test = new ArrayList<>();
    IntStream.range(0, 300).forEach(user -> test.add(user + "," + (100 + user % 20) + ",30000"));
    IntStream.range(0, 30).forEach(user -> test.add(user + ",200,30000"));
    JsonNode result =
        fit(
                log,
                folder.resolve("losing"),
                "--goal",
                "next",
                "--test",
                file("odd", test),
                "--top",
                3)
            .json();
    assertThat(result.get("warnings").toString())
        .contains("lose to the trending items", "lose to each user's most frequent items");
  }

  @Test
  void theOrderOfFreshEventsDecidesWhatComesNextAndWhy() throws IOException {
    Recommender saved = Recommender.open(model);
    for (List<Integer> watched : List.of(List.of(30, 31, 7, 8), List.of(7, 8, 30, 31))) {
      ListRequest request =
          ListRequest.top(1).withHistory(watched.stream().map(ListRequest.Event::of).toList());
      for (ListRequest asked : List.of(request, request.forUser(5).excludeKnown(true))) {
        Recommender.ExplainedItem best = saved.explain(asked).get(0);
        assertThat(List.of(best.id().toString(), best.reason(), String.valueOf(best.because())))
            .containsExactly("" + (watched.get(3) + 1), "sequence", "" + watched.get(3));
      }
    }
    assertThat(saved.explain(ListRequest.top(1).forUser("nobody")).get(0).reason())
        .isEqualTo("trend");
  }

  @Test
  void anUpdateMovesTheHistoriesAndTheTrendsOn() throws IOException {
    Path before = folder.resolve("before");
    fit(EARLIER, before);
    List<String> fresh = new ArrayList<>(List.of("500,20,20001", "500,19,20000"));
    IntStream.range(0, 150).forEach(user -> fresh.add(user + ",77," + (20000 + user)));
    Path after = folder.resolve("after");
    Cli.succeed(
        "fold-in",
        "--update",
        "--model",
        before,
        "--input",
        file("fresh", fresh),
        "--time-col",
        "time",
        "--output",
        after);
    RankerTerms terms = (RankerTerms) ModelStore.load(new LocalLocation(after)).model().terms();
    assertThat(terms.weights().ages().latest()).isEqualTo(20149);
    Recommender updated = Recommender.open(after);
    assertThat(updated.recommend("nobody", 1).get(0).id()).hasToString("77");
    assertThat(updated.recommend(500, 1, List.of(77, 19, 20)).get(0).id()).hasToString("21");
    assertThat(
            Cli.succeed(
                    "fold-in",
                    "--model",
                    before,
                    "--input",
                    file("fresh", fresh),
                    "--output",
                    after,
                    "--overwrite")
                .err())
        .contains("have no times");
  }

  @Test
  void aDislikedItemIsNeverListedWithOrWithoutTimes() throws IOException {
    Path input =
        Files.write(
            folder.resolve("kinds.csv"),
            Stream.concat(
                    Stream.of("user,item,time,kind", "3,103,1,skip"),
                    EARLIER.stream().map(line -> line + ",play"))
                .toList());
    for (List<String> times : List.of(List.<String>of(), List.of("--time-col", "time"))) {
      Path output = folder.resolve("disliked" + times.size());
      Stream<Object> command =
          Stream.of(
              "fit",
              "--implicit",
              "--rank",
              8,
              "--input",
              input,
              "--output",
              output,
              "--event-col",
              "kind",
              "--event-weights",
              "play=1,skip=-1");
      Cli.succeed(Stream.concat(command, times.stream()).toArray());
      Recommender saved = Recommender.open(output);
      assertThat(saved.recommend(3, 100))
          .hasSize(59)
          .noneMatch(item -> item.id().toString().equals("103"));
      assertThat(saved.recommend(23, 100)).hasSize(60);
    }
  }

  @Test
  void aFoldInCanBringAModelItsFirstDislike() throws IOException {
    Path plain = folder.resolve("without-dislikes");
    Cli.succeed(
        "fit", "--implicit", "--rank", 4, "--input", file("plain", EARLIER), "--output", plain);
    Path fresh =
        Files.write(
            folder.resolve("dislike.csv"), List.of("user,item,worth", "900,5,1", "900,6,-1"));
    Cli.succeed(
        "fold-in",
        "--model",
        plain,
        "--input",
        fresh,
        "--weight-col",
        "worth",
        "--output",
        plain,
        "--overwrite");
    assertThat(Recommender.open(plain).recommend(900, 100))
        .hasSize(59)
        .noneMatch(item -> item.id().toString().equals("6"));
  }

  @Test
  void aGoalOrAHorizonWithoutTimesIsRefused() throws IOException {
    Path input = file("plain", EARLIER);
    Path output = folder.resolve("refused");
    Cli.run("fit", "--implicit", "--input", input, "--output", output, "--goal", "next")
        .refused("--goal", "--time-col");
    Cli.run("fit", "--implicit", "--input", input, "--output", output, "--horizon", "7d")
        .refused("--horizon", "--time-col");
    Cli.run("fit", "--input", input, "--output", output, "--goal", "next")
        .refused("--goal", "implicit");
  }
}
