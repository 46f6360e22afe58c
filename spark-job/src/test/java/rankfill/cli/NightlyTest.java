package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import rankfill.Fixtures;
import rankfill.internal.json.Json;

/** The nightly job, as an operator meets it. */
class NightlyTest {
  private static final Object[] RATINGS = {"--holdout", 0.1, "--max-rank", 4};
  private static final Object[] EVENTS = {"--holdout", 0.1, "--implicit", "--max-rank", 8};

  /** In the order of their arrival. Users mostly pick their own group's items, and like those. */
  private static final List<Entry> LOG = log();

  private static final List<Entry> YESTERDAY = LOG.subList(0, 7_000);
  private static final List<Entry> TODAY = LOG.subList(0, 7_200);

  @TempDir static Path shared;
  @TempDir Path folder;

  private record Entry(int user, int item, double value) {
    @Override
    public String toString() {
      return user + "," + item + "," + value;
    }

    Entry valued(double other) {
      return new Entry(user, item, other);
    }
  }

  private static List<Entry> log() {
    Random random = new Random(1);
    List<Entry> log = new ArrayList<>();
    for (int user = 0; user < 400; user++) {
      for (int item = 0; item < 150; item++) {
        if (random.nextDouble() < (user % 5 == item % 5 ? 0.6 : 0.06)) {
          double taste = Math.cos(2 * Math.PI * (user - item) / 5) + item % 3 / 3.0;
          double value = Math.rint(2.3 + taste + 0.4 * random.nextGaussian());
          log.add(new Entry(user, 1000 + item, Math.max(1, Math.min(5, value))));
        }
      }
    }
    Collections.shuffle(log, random);
    return log;
  }

  private static List<Entry> each(UnaryOperator<Entry> change) {
    return TODAY.stream().map(change).toList();
  }

  private static Entry any(Random random) {
    return TODAY.get(random.nextInt(TODAY.size()));
  }

  private static List<Entry> shuffledValues() {
    Random random = new Random(2);
    return each(e -> e.valued(any(random).value));
  }

  private static List<Entry> shuffledItems() {
    Random random = new Random(3);
    return each(e -> new Entry(e.user, any(random).item, e.value));
  }

  private static List<Entry> plus(List<Entry> first, Stream<Entry> more) {
    return Stream.concat(first.stream(), more).toList();
  }

  private static Object[] command(Path model, List<?> entries, Object[] kind, Object... more)
      throws IOException {
    List<String> lines = new ArrayList<>(List.of("user,item,rating"));
    entries.forEach(e -> lines.add(e.toString()));
    Path input = Files.write(model.resolveSibling("input.csv"), lines);
    return Stream.of(
            new Object[] {"fit", "--input", input, "--output", model, "--json"}, kind, more)
        .flatMap(Stream::of)
        .toArray();
  }

  private Cli fit(List<?> entries, Object[] kind, Object... more) throws IOException {
    return Cli.run(command(folder.resolve("model"), entries, kind, more));
  }

  private JsonNode published(List<?> entries, Object[] kind, Object... more) throws IOException {
    return Cli.succeed(command(folder.resolve("model"), entries, kind, more)).json();
  }

  @BeforeAll
  static void publishYesterdaysModels() throws IOException {
    Cli.succeed(command(shared.resolve("ratings"), YESTERDAY, RATINGS, "--nightly"));
    Cli.succeed(command(shared.resolve("events"), YESTERDAY, EVENTS, "--nightly"));
  }

  private void startFromYesterday(Object[] kind) throws IOException {
    copy(shared.resolve(kind == RATINGS ? "ratings" : "events"));
  }

  private void copy(Path from) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve("model").resolve(from.relativize(file).toString()));
      }
    }
  }

  private static JsonNode check(JsonNode summary, String name) {
    for (JsonNode check : summary.at("/refresh/checks")) {
      if (check.get("name").asText().equals(name)) {
        return check;
      }
    }
    throw new AssertionError("There is no check " + name + " in " + summary.get("refresh"));
  }

  static Stream<Arguments> brokenNights() {
    Random random = new Random(4);
    List<Entry> later = LOG.subList(7_000, LOG.size());
    return Stream.of(
        Arguments.of("changedValues", RATINGS, shuffledValues()),
        Arguments.of("gain", RATINGS, shuffledValues()),
        Arguments.of("values", RATINGS, each(e -> e.valued(3))),
        Arguments.of("values", RATINGS, each(e -> e.valued(2 * e.value))),
        Arguments.of("users", RATINGS, each(e -> new Entry(e.item, e.user, e.value))),
        Arguments.of("items", RATINGS, each(e -> new Entry(e.user, e.item + 100, e.value))),
        Arguments.of("entries", RATINGS, TODAY.subList(0, 360)),
        Arguments.of(
            "scale",
            RATINGS,
            plus(YESTERDAY, later.stream().limit(99).map(e -> e.valued(2 * e.value)))),
        Arguments.of(
            "comparison",
            RATINGS,
            plus(YESTERDAY, later.stream().map(e -> e.valued(1 + random.nextInt(5))))),
        Arguments.of("pairs", EVENTS, shuffledItems()),
        Arguments.of("entries", EVENTS, TODAY.subList(0, 3_600)));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("brokenNights")
  void aBrokenNightIsRefusedAndChangesNothing(String name, Object[] kind, List<Entry> entries)
      throws IOException {
    startFromYesterday(kind);
    String before = Files.readString(folder.resolve("model/summary.json"));
    Cli refused = fit(entries, kind, "--nightly");
    assertThat(refused.status()).as(refused.err()).isEqualTo(1);
    assertThat(refused.err()).contains("check '" + name + "'", "--force").doesNotContain("stack");
    assertThat(refused.json().at("/refresh/published").asBoolean(true)).isFalse();
    JsonNode check = check(refused.json(), name);
    assertThat(check.get("passed").asBoolean()).isFalse();
    assertThat(check.get("change").asDouble()).isGreaterThan(check.get("limit").asDouble());
    assertThat(folder.resolve("model/summary.json")).hasContent(before);
    assertThat(folder.resolve("model.previous")).doesNotExist();
  }

  static Stream<Arguments> honestNights() {
    Stream<Entry> market =
        YESTERDAY.stream()
            .map(e -> new Entry(e.user + 400, e.item + 150, Math.min(5, e.value + e.user % 2)));
    return Stream.of(TODAY, LOG, LOG.subList(1_500, 8_500), plus(YESTERDAY, market))
        .flatMap(night -> Stream.of(Arguments.of(RATINGS, night), Arguments.of(EVENTS, night)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("honestNights")
  void growthASeasonAWindowAndANewMarketPass(Object[] kind, List<Entry> entries)
      throws IOException {
    startFromYesterday(kind);
    JsonNode summary = published(entries, kind, "--nightly");
    assertThat(summary.get("entries").asInt()).isEqualTo(entries.size());
    assertThat(check(summary, "comparison").get("standardError").asDouble()).isPositive();
    assertThat(summary.at("/refresh/history")).hasSize(2);
    assertThat(
            Json.parse(Files.readString(folder.resolve("model.previous/summary.json")))
                .get("entries")
                .asInt())
        .isEqualTo(YESTERDAY.size());
  }

  @Test
  void theTestFiguresAreThoseOfAFitThatNeverSawTheTest() throws IOException {
    for (Object[] kind : List.of(RATINGS, EVENTS)) {
      String figure = kind == RATINGS ? "/test/rmse" : "/test/ndcg";
      Path model = folder.resolve(figure.substring(6));
      JsonNode fresh = Cli.succeed(command(model, TODAY, kind)).json();
      JsonNode first =
          Cli.succeed(command(model, TODAY, kind, "--final-fit", "--overwrite")).json();
      assertThat(first.get("test")).isEqualTo(fresh.get("test"));
      JsonNode next = Cli.succeed(command(model, TODAY, kind, "--nightly")).json();
      assertThat(next.at("/settings/warmStart").asBoolean()).isTrue();
      assertThat(next.get("warnings").toString())
          .contains("has not changed")
          .doesNotContain("afresh");
      assertThat(next.at(figure).asDouble())
          .isCloseTo(fresh.at(figure).asDouble(), withinPercentage(2));
    }
  }

  @Test
  void aModelThatHasSeenTheHoldoutIsComparedOnTheNewEntriesAlone() throws IOException {
    published(YESTERDAY, new Object[0]);
    Cli worse = fit(LOG, new Object[] {"--holdout", 0.1}, "--nightly", "--rank", 1);
    assertThat(worse.err()).contains("check 'comparison'");
    JsonNode summary = published(LOG, RATINGS, "--nightly", "--max-worsening", 0.02);
    Path fresh = folder.resolve("fresh");
    long unseen =
        summary.at("/test/entries").asLong()
            - Cli.succeed(command(fresh, YESTERDAY, RATINGS)).json().at("/test/entries").asLong();
    assertThat(check(summary, "comparison").get("finding").asText())
        .contains("on " + unseen + " entries");
    assertThat(check(summary, "comparison").get("limit").asDouble()).isEqualTo(0.02);
  }

  @Test
  void aForcedModelIsNoTrapForTheNextGoodNight() throws IOException {
    for (Object[] kind : List.of(RATINGS, EVENTS)) {
      Path model = folder.resolve(kind == RATINGS ? "ratings" : "events");
      JsonNode fresh = Cli.succeed(command(model, TODAY, kind, "--nightly")).json();
      List<Entry> broken = kind == RATINGS ? shuffledValues() : shuffledItems();
      JsonNode forced = Cli.succeed(command(model, broken, kind, "--nightly", "--force")).json();
      assertThat(forced.at("/refresh/forced").asBoolean()).isTrue();
      assertThat(Cli.succeed(command(model, TODAY, kind, "--nightly")).json().get("test"))
          .isEqualTo(fresh.get("test"));
    }
  }

  @Test
  void withTimesAWindowIsTestedOnItsLatestEntriesAndSearchedAgainAsItMoves() throws IOException {
    List<Boolean> afresh = new ArrayList<>();
    Path input = folder.resolve("timed.csv");
    Object[] command = {
      "fit",
      "--input",
      input,
      "--output",
      folder.resolve("model"),
      "--json",
      "--nightly",
      "--holdout",
      0.1,
      "--implicit",
      "--max-rank",
      16,
      "--time-col",
      "time"
    };
    for (int night = 0; night < 5; night++) {
      List<String> lines = new ArrayList<>(List.of("user,item,rating,time"));
      for (int k = 450 * night; k < 7_000 + 450 * night; k++) {
        lines.add(LOG.get(k) + "," + k);
      }
      Files.write(input, lines);
      JsonNode summary = Cli.succeed(command).json();
      assertThat(summary.at("/testSet/source").asText()).isEqualTo("latest");
      assertThat(summary.get("entries").asInt()).isEqualTo(7_000);
      afresh.add(summary.get("warnings").toString().contains("changed as much"));
    }
    assertThat(afresh).containsExactly(false, false, false, false, true);
    Random random = new Random(6);
    List<String> lines = new ArrayList<>(List.of("user,item,rating,time"));
    LOG.subList(1_800, 8_800)
        .forEach(entry -> lines.add(entry + "," + (1_800 + random.nextInt(7_000))));
    Files.write(input, lines);
    assertThat(Cli.run(command).err()).contains("check 'times'");
  }

  @Test
  void aPlainRefreshOnlyWarnsAndKeepsNoPreviousModel() throws IOException {
    startFromYesterday(RATINGS);
    JsonNode summary = published(shuffledValues(), RATINGS, "--refresh");
    assertThat(summary.at("/refresh/published").asBoolean()).isTrue();
    assertThat(summary.get("warnings").toString())
        .contains("'changedValues' failed", "or changed as much");
    assertThat(summary.get("entries").asInt()).isLessThan(TODAY.size());
    assertThat(folder.resolve("model.previous")).doesNotExist();
  }

  @Test
  void aModelWithoutASampleStillRefusesBrokenNights() throws IOException {
    Path released = Fixtures.PROJECT.resolve("spark-job/src/test/resources/format-2");
    copy(released.resolve("ratings-model"));
    List<String> entries =
        Files.readAllLines(released.resolve("ratings.csv")).stream().skip(1).toList();
    List<String> shuffled = new ArrayList<>();
    List<String> doubled = new ArrayList<>();
    Random random = new Random(5);
    for (String line : entries) {
      String pair = line.substring(0, line.lastIndexOf(',') + 1);
      shuffled.add(pair + entries.get(random.nextInt(entries.size())).split(",")[2]);
      doubled.add(pair + 2 * Double.parseDouble(line.substring(pair.length())));
    }
    assertThat(fit(shuffled, RATINGS, "--nightly").err()).contains("check 'publishedModel'");
    assertThat(fit(doubled, RATINGS, "--nightly").err()).contains("check 'values'");
    assertThat(published(entries, RATINGS, "--nightly").get("entries").asInt())
        .isEqualTo(entries.size());
  }

  @Test
  void aFinalFitTakesInTheTestFile() throws IOException {
    Path test =
        Files.writeString(folder.resolve("test.csv"), "user,item,rating\n1,1001,4\nnew,1002,3\n");
    JsonNode summary =
        published(
            YESTERDAY.stream().filter(e -> e.user != 1).toList(),
            new Object[0],
            "--test",
            test,
            "--final-fit");
    assertThat(summary.at("/test/unseen").asInt()).isEqualTo(2);
    assertThat(summary.get("users").asInt()).isEqualTo(401);
    fit(TODAY, new Object[0], "--final-fit").refused("--final-fit needs");
    fit(TODAY, new Object[0], "--force").refused("--force needs");
  }

  @Test
  void onlyForceReplacesAModelThatCannotBeOpened() throws IOException {
    startFromYesterday(RATINGS);
    Files.writeString(folder.resolve("model/sample.bin"), "torn");
    fit(TODAY, RATINGS, "--nightly").refused("damaged", "--force");
    assertThat(published(TODAY, RATINGS, "--nightly", "--force").at("/refresh/history")).hasSize(1);
  }

  @Test
  void sparkDecidesAsTheThreadsDo() throws IOException {
    startFromYesterday(RATINGS);
    Object[] night = {"--nightly", "--max-worsening", 0.5};
    JsonNode onThreads = published(TODAY, RATINGS, night);
    Cli.succeed("rollback", "--model", folder.resolve("model"));
    JsonNode onSpark =
        Cli.succeedOnSpark(command(folder.resolve("model"), TODAY, RATINGS, night)).json();
    assertThat(onSpark.findValuesAsText("finding"))
        .hasSize(9)
        .isEqualTo(onThreads.findValuesAsText("finding"));
  }
}
