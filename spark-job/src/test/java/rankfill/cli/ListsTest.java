package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;

/**
 * Lists from the command line, on events in which each user keeps to one of five groups of items.
 */
class ListsTest {
  private static final int GROUPS = 5;

  @TempDir static Path shared;
  @TempDir Path folder;
  private static Path events;
  private static Path later;
  private static Path model;
  private static JsonNode summary;

  @BeforeAll
  static void fit() throws IOException {
    Random random = new Random(1);
    StringBuilder first = new StringBuilder("user,item\n");
    StringBuilder second = new StringBuilder("user,item\n");
    for (int user = 0; user < 300; user++) {
      for (int item = user % GROUPS; item < 100; item += GROUPS) {
        double draw = random.nextDouble();
        if (draw < 0.7) {
          (draw < 0.55 ? first : second).append(user).append(",i").append(item).append('\n');
        }
      }
    }
    events = Files.writeString(shared.resolve("events.csv"), first);
    later = Files.writeString(shared.resolve("later.csv"), second + "newcomer,i1\n");
    model = shared.resolve("model");
    summary =
        Cli.succeed(
                "fit",
                "--implicit",
                "--input",
                events,
                "--test",
                later,
                "--top",
                10,
                "--output",
                model,
                "--json")
            .json();
  }

  @Test
  void theFitBeatsPopularityAndEvaluateAgrees() {
    assertThat(summary.at("/test/recall").asDouble()).isGreaterThan(0.9);
    assertThat(summary.at("/baselines/popularity/recall").asDouble()).isBetween(0.02, 0.2);
    assertThat(summary.get("test").has("rmse")).isFalse();
    JsonNode figures =
        Cli.succeed(
                "evaluate",
                "--model",
                model,
                "--input",
                later,
                "--top",
                10,
                "--exclude",
                events,
                "--json")
            .json();
    assertThat(figures.get("test")).isEqualTo(summary.get("test"));
    assertThat(figures.get("ndcg")).isEqualTo(summary.at("/test/ndcg"));
    assertThat(figures.get("baselines")).isEqualTo(summary.get("baselines"));
    Cli unaided = Cli.succeed("evaluate", "--model", model, "--input", later);
    assertThat(unaided.out()).contains("NDCG@20");
    assertThat(unaided.err()).contains("Without --exclude");
  }

  @Test
  void theFiguresAreThoseOfTheListsThatRecommendWrites() throws IOException {
    Cli lists =
        Cli.succeed(
            "recommend",
            "--model",
            model,
            "--top",
            10,
            "--exclude",
            events,
            "--users",
            later,
            "--output",
            "-");
    assertThat(lists.err()).doesNotContain("predicted rating");
    Set<String> listed =
        lists.rows().stream().map(row -> row.get(0) + "," + row.get(1)).collect(Collectors.toSet());
    assertThat(listed).doesNotContainAnyElementsOf(Files.readAllLines(events));
    long hits = Files.readAllLines(later).stream().filter(listed::contains).count();
    assertThat((double) hits / listed.size())
        .isCloseTo(summary.at("/test/precision").asDouble(), within(1e-12));
  }

  @Test
  void anUnknownUserGetsThePopularItemsWithTheirLabels() throws IOException {
    Map<String, Long> counts =
        Files.readAllLines(events).stream()
            .collect(Collectors.groupingBy(line -> line.split(",")[1], Collectors.counting()));
    Path users = Files.writeString(folder.resolve("users.csv"), "user\nnobody\n7\n");
    Path labels =
        Files.writeString(
            folder.resolve("labels.csv"),
            counts.keySet().stream()
                .filter(id -> !id.equals("item"))
                .map(id -> id + ",=Title " + id + "\n")
                .collect(Collectors.joining("", "item,title\n", "")));
    Cli lists =
        Cli.succeed(
            "recommend",
            "--model",
            model,
            "--top",
            2,
            "--users",
            users,
            "--labels",
            labels,
            "--output",
            "-");
    assertThat(lists.out()).startsWith("user,item,rank,score,source,label\n");
    List<List<String>> rows = lists.rows();
    assertThat(rows.stream().map(row -> row.get(0) + " " + row.get(4)))
        .containsExactly("nobody popular", "nobody popular", "7 model", "7 model");
    assertThat(rows).allMatch(row -> row.get(5).equals("'=Title " + row.get(1)));
    assertThat(counts.values()).allMatch(count -> count <= counts.get(rows.get(0).get(1)));
  }

  @Test
  void similarItemsAndAFoldedInUserKeepToTheirGroup() throws IOException {
    assertThat(
            Cli.succeed("recommend", "--model", model, "--top", 3, "--similar", "--output", "-")
                .rows())
        .hasSize(300)
        .allMatch(row -> !row.get(0).equals(row.get(1)) && group(row.get(0)) == group(row.get(1)));
    Path history =
        Files.writeString(
            folder.resolve("new.csv"), "user,item\nnew,i2\nnew,i7\nnew,i12\nnew,i17\n");
    Path grown = folder.resolve("grown");
    Cli.succeed("fold-in", "--model", model, "--input", history, "--output", grown);
    assertThat(
            Cli.succeed(
                    "recommend",
                    "--model",
                    grown,
                    "--top",
                    5,
                    "--users",
                    history,
                    "--exclude",
                    history,
                    "--output",
                    "-")
                .rows())
        .hasSize(5)
        .allMatch(row -> group(row.get(1)) == 2 && row.get(4).equals("model"));
  }

  @Test
  void aRefreshIsSavedOnlyIfItsListsAreNoWorse() {
    Cli worse =
        Cli.run(
            "fit",
            "--implicit",
            "--input",
            events,
            "--test",
            later,
            "--warm-start",
            model,
            "--rank",
            1,
            "--no-neighbours",
            "--max-worsening",
            0.05,
            "--output",
            folder.resolve("m"));
    assertThat(worse.status()).as(worse.err()).isEqualTo(1);
    assertThat(worse.err()).contains("was not saved: its test NDCG");
    assertThat(folder.resolve("m")).doesNotExist();
    Cli.succeed(
        "fit",
        "--implicit",
        "--input",
        events,
        "--test",
        later,
        "--warm-start",
        model,
        "--max-worsening",
        0.05,
        "--output",
        folder.resolve("m"));
  }

  @Test
  void whatEventsHaveNoUseForIsRefused() {
    Cli.run("predict", "--model", model, "--input", later, "--stddev", "--output", "-")
        .refused("--stddev");
    Cli.run(
            "fold-in",
            "--model",
            model,
            "--input",
            later,
            "--duplicates",
            "last",
            "--output",
            folder.resolve("m"))
        .refused("does not apply");
  }

  @Test
  void aModelOfRatingsSaysHowItRanksAndNeedsFactorsToCompare() throws IOException {
    Path ratings = Files.writeString(folder.resolve("r.csv"), Fixtures.text("%d,%d,%.6f\n"));
    Path pairs = Files.writeString(folder.resolve("p.csv"), Fixtures.text("%d,%d\n"));
    Path offsets = folder.resolve("m");
    Cli.succeed("fit", "--input", ratings, "--rank", 0, "--output", offsets);
    Cli lists =
        Cli.succeed(
            "recommend", "--model", offsets, "--top", 3, "--exclude", ratings, "--output", "-");
    assertThat(lists.err()).containsPattern("rank by predicted rating.*--implicit");
    assertThat(lists.out()).startsWith("user,item,rank,score\n");
    assertThat(
            new HashSet<>(lists.rows().stream().map(row -> row.get(0) + "," + row.get(1)).toList()))
        .hasSize(240)
        .doesNotContainAnyElementsOf(Files.readAllLines(pairs));
    JsonNode withValues =
        Cli.succeed("evaluate", "--model", offsets, "--input", ratings, "--top", 3, "--json")
            .json();
    JsonNode without =
        Cli.succeed("evaluate", "--model", offsets, "--input", pairs, "--top", 3, "--json").json();
    assertThat(without.required("ndcg")).isEqualTo(withValues.required("ndcg"));
    assertThat(List.of(withValues.has("rmse"), without.has("rmse"))).containsExactly(true, false);
    Cli.run("recommend", "--model", offsets, "--top", 3, "--similar", "--output", "-")
        .refused("nothing to compare");
  }

  private static int group(String item) {
    return Integer.parseInt(item.substring(1)) % GROUPS;
  }
}
