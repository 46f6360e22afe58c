package rankfill.cli;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.core.ListRequest;
import rankfill.core.Recommender;

/**
 * Filters, candidates, fresh events, reasons and vectors, for every kind of model. The truth is the
 * full list of all items, filtered by brute force.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ShopListsTest {
  private static final int USERS = 90;
  private static final int ITEMS = 120;
  private static final String RATINGS = "--rank 10";

  /** Too few features for ten shelves, so that the fit takes to the neighbours. */
  private static final String NEIGHBOURS = "--implicit --max-rank 6";

  private static final String TIMES = "--implicit --max-rank 12 --time-col time";

  private final Map<String, Path> models = new HashMap<>();
  private final Set<List<String>> known = new HashSet<>();
  private Path folder;
  private Path log;

  static Stream<String> kinds() {
    return Stream.of(
        RATINGS,
        "--loss huber --rank 10",
        "--solver relaxed --rank 10 --max-iter 20",
        NEIGHBOURS,
        "--implicit --max-rank 12 --no-neighbours",
        "--implicit --max-rank 12 --no-neighbours --nonnegative",
        TIMES);
  }

  /** Each user keeps mostly to one of ten shelves, and rates its items higher. */
  @BeforeAll
  void writeTheLog(@TempDir Path scratch) throws IOException {
    folder = scratch;
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("user,item,rating,time\n");
    for (int time = 0; time < 1500; time++) {
      int user = time % USERS;
      int item =
          random.nextInt(5) > 0 ? user % 10 + 10 * random.nextInt(12) : random.nextInt(ITEMS);
      if (known.add(List.of("u" + user, "" + item))) {
        int rating = (item % 10 == user % 10 ? 3 : 1) + item % 2 + random.nextInt(2);
        text.append("u%d,%d,%d,%d%n".formatted(user, item, rating, time));
      }
    }
    log = Files.writeString(folder.resolve("log.csv"), text);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aFilteredListIsTheFullListWithoutTheOtherItems(String kind) throws IOException {
    Path model = model(kind);
    Path users = table("user", Stream.concat(Stream.of("nobody"), users()));
    List<List<String>> full = list(model, "--top", ITEMS, "--users", users);
    List<List<String>> alike = list(model, "--top", ITEMS, "--similar");
    Recommender served = Recommender.open(model);
    for (int size : new int[] {3, 11, 70}) {
      Set<String> stock = sample(size, size);
      Path items = table("item", Stream.concat(stock.stream(), Stream.of("999")));
      List<List<String>> expected =
          filtered(
              full, 5, row -> stock.contains(row.get(1)) && !known.contains(row.subList(0, 2)));
      assertSame(
          list(model, "--top", 5, "--users", users, "--items", items, "--exclude", log), expected);
      assertSame(
          list(model, "--top", 5, "--similar", "--items", items),
          filtered(alike, 5, row -> stock.contains(row.get(1))));
      for (String user : List.of("nobody", "u7")) {
        ListRequest request = ListRequest.top(5).forUser(user).onlyItems(stock).exclude(had(user));
        assertSame(rows(user, served.recommend(request)), of(user, expected));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void candidatesKeepTheOrderAndScoresOfTheFullList(String kind) throws IOException {
    Path model = model(kind);
    Set<List<String>> pairs = new HashSet<>();
    for (int user = 0; user < 30; user++) {
      String id = user == 0 ? "nobody" : "u" + user;
      sample(user, 1 + 2 * user).forEach(item -> pairs.add(List.of(id, item)));
    }
    Path candidates = table("user,item", pairs.stream().map(pair -> String.join(",", pair)));
    Path users = table("user", pairs.stream().map(pair -> pair.get(0)).distinct());
    assertSame(
        list(model, "--candidates", candidates),
        filtered(
            list(model, "--top", ITEMS, "--users", users),
            ITEMS,
            row -> pairs.contains(row.subList(0, 2))));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void freshEventsGiveTheListOfAnUpdatedModel(String kind) throws IOException {
    Path model = model(kind);
    List<String> fresh =
        Stream.of("3", "13", "23", "33", "43").filter(item -> !had("u7").contains(item)).toList();
    Path updated = folder.resolve("updated");
    Path events =
        table(
            "user,item,rating,time",
            fresh.stream().map(item -> "u7,%s,5,%d".formatted(item, 2000 + fresh.indexOf(item))));
    Stream<Object> times = kind.equals(TIMES) ? Stream.of("--time-col", "time") : Stream.of();
    Cli.succeed(
        Stream.concat(
                Stream.of(
                    "fold-in",
                    "--update",
                    "--model",
                    model,
                    "--input",
                    events,
                    "--rating-col",
                    "rating",
                    "--output",
                    updated,
                    "--overwrite"),
                times)
            .toArray());

    Recommender served = Recommender.open(model);
    ListRequest request =
        ListRequest.top(ITEMS)
            .forUser("u7")
            .withHistory(fresh.stream().map(item -> new ListRequest.Event(item, 5.0)).toList());
    List<Recommender.Item> after = served.recommend(request);
    List<Recommender.Item> before = served.recommend("u7", ITEMS, fresh);
    assertThat(after).hasSize(ITEMS - fresh.size());
    assertThat(meanPlace(after, 3)).isLessThan(meanPlace(before, 3));
    List<Recommender.Item> unseen = served.recommend(request.exclude(had("u7")));
    assertThat(meanPlace(unseen, 7)).as("the old taste stays").isLessThan(ITEMS / 3.0);
    Recommender reopened = Recommender.open(updated);
    if (!kind.equals(TIMES)) {
      // With times, a file's events also move the trends, which one request's do not.
      assertSame(rows("u7", after), rows("u7", reopened.recommend("u7", ITEMS, fresh)));
      assertThat(reopened.recommend("u8", 10)).isEqualTo(served.recommend("u8", 10));
    }
    assertThat(meanPlace(reopened.recommend("u7", ITEMS, fresh), 3))
        .isLessThan(meanPlace(before, 3));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void anUpdateAddsAnItemWhereItsUsersAre(String kind) throws IOException {
    Path updated = folder.resolve("grown");
    Path events =
        table(
            "user,item,rating,time",
            Stream.of("u4", "u14", "u24", "u34", "u44", "u54").map(user -> user + ",500,5,2000"));
    Stream<Object> times = kind.equals(TIMES) ? Stream.of("--time-col", "time") : Stream.of();
    Cli done =
        Cli.succeed(
            Stream.concat(
                    Stream.of(
                        "fold-in",
                        "--update",
                        "--model",
                        model(kind),
                        "--input",
                        events,
                        "--rating-col",
                        "rating",
                        "--output",
                        updated,
                        "--overwrite"),
                    times)
                .toArray());
    assertThat(done.out()).startsWith("Updated 6 users. Added 0 users and 1 item");
    Recommender served = Recommender.open(updated);
    assertThat(served.recommend("u64", 10, had("u64")))
        .extracting(Recommender.Item::id)
        .contains(500);
    if (kind.contains("--implicit")) {
      assertThat(served.predict("u64", 500).value())
          .isGreaterThan(served.predict("u65", 500).value());
    }
  }

  @Test
  void wholeHistoriesAreToldFromFreshEntries() throws IOException {
    Path model = model(RATINGS);
    Path updated = folder.resolve("again");
    Object[] command = {
      "fold-in", "--update", "--model", model, "--input", log, "--output", updated, "--overwrite"
    };
    assertThat(Cli.succeed(command).err()).contains("taken for their whole histories");
    // Counting the old entries twice would narrow the spread.
    double spread = Recommender.open(model).predict("u7", 5).standardDeviation();
    assertThat(Recommender.open(updated).predict("u7", 5).standardDeviation())
        .isCloseTo(spread, within(0.03 * spread));
    command[5] = table("user,item,rating", Stream.of("u7,3,5"));
    assertThat(Cli.succeed(command).err()).contains("taken for their entries since the fit");
  }

  @ParameterizedTest
  @ValueSource(strings = {NEIGHBOURS, TIMES})
  void theModelsOwnHistoriesExcludeAndExplain(String kind) throws IOException {
    Path model = model(kind);
    List<List<String>> rows = list(model, "--top", 3, "--exclude-known", "--explain");
    assertSame(rows, list(model, "--top", 3, "--exclude", log));
    assertThat(rows).allMatch(row -> row.get(4).isEmpty() || had(row.get(0)).contains(row.get(4)));
    // An item of a user's own shelf is there because of another one of that shelf.
    assertThat(rows)
        .filteredOn(row -> row.get(0).endsWith(row.get(1).substring(row.get(1).length() - 1)))
        .filteredOn(row -> row.get(4).endsWith(row.get(1).substring(row.get(1).length() - 1)))
        .hasSizeGreaterThan(rows.size() / 2);
    Recommender served = Recommender.open(model);
    assertThat(served.explain(ListRequest.top(3).forUser("u7").excludeKnown(true)))
        .map(item -> List.of(Objects.toString(item.because(), ""), item.reason()))
        .isEqualTo(of("u7", rows).stream().map(row -> row.subList(4, 6)).toList());

    Object best = served.recommend("u7", 1).get(0).id();
    List<ListRequest.Event> dislike = List.of(new ListRequest.Event(best, -1.0));
    assertThat(
            served.recommend(
                ListRequest.top(ITEMS).forUser("u7").withHistory(dislike).excludeKnown(false)))
        .hasSize(ITEMS - 1)
        .noneMatch(item -> item.id().equals(best));
  }

  @Test
  void aModelWithoutHistoriesRefusesToExcludeThem() throws IOException {
    Cli.run("recommend", "--model", model(RATINGS), "--top", 3, "--exclude-known", "--output", "-")
        .refused("--exclude-known", "holds none");
  }

  @ParameterizedTest
  @ValueSource(strings = {RATINGS, NEIGHBOURS})
  void vectorsGiveThePredictionsAndTheSimilarItems(String kind) throws IOException {
    Path model = model(kind);
    Recommender served = Recommender.open(model);
    Map<String, double[]> items = vectors(model, "items");
    vectors(model, "users")
        .forEach(
            (user, x) ->
                items.forEach(
                    (item, y) ->
                        assertThat(
                                kind.equals(RATINGS)
                                    ? Math.max(1, Math.min(5, dot(x, y, x.length)))
                                    : dot(x, y, x.length))
                            .isCloseTo(served.predict(user, item).value(), within(1e-9))));

    int rank = served.rank();
    ToDoubleFunction<String> likeness =
        item ->
            Stream.of("4", "15")
                .map(items::get)
                .mapToDouble(
                    y ->
                        dot(y, items.get(item), rank)
                            / Math.sqrt(
                                dot(y, y, rank) * dot(items.get(item), items.get(item), rank)))
                .sum();
    List<String> expected =
        items.keySet().stream()
            .filter(item -> !List.of("4", "15").contains(item))
            .sorted(Comparator.comparingDouble(likeness).reversed())
            .limit(6)
            .toList();
    Path baskets = table("basket,item", Stream.of("b,4", "b,15", "b,999", "empty,999"));
    assertThat(list(model, "--baskets", baskets, "--top", 6))
        .map(row -> row.get(1))
        .isEqualTo(expected);
    assertThat(served.similarToBasket(List.of(4, 15), ListRequest.top(6)))
        .map(item -> item.id().toString())
        .isEqualTo(expected);
  }

  @Test
  void sparkWritesTheSameRows() throws IOException {
    Path model = model(NEIGHBOURS);
    Path pairs =
        table("user,item", Stream.of("u1,1", "u1,11", "u1,5", "nobody,4", "u80,9", "u80,20"));
    Object[] ranking = {
      "recommend",
      "--model",
      model,
      "--candidates",
      pairs,
      "--explain",
      "--exclude-known",
      "--output",
      "-"
    };
    assertThat(Cli.succeedOnSpark(ranking).rows())
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(Cli.succeed(ranking).rows());
    Path vectors = folder.resolve("vectors.parquet");
    Cli.succeed("export", "--model", model, "--side", "items", "--output", vectors);
    Row first = Fixtures.spark().read().parquet(vectors.toString()).filter("id = 7").first();
    assertThat(first.<Float>getList(1).stream().mapToDouble(Float::doubleValue).toArray())
        .containsExactly(vectors(model, "items").get("7"), within(1e-6));
  }

  private Path model(String kind) {
    return models.computeIfAbsent(
        kind,
        flags -> {
          Path model = folder.resolve("model" + models.size());
          Stream<Object> common =
              Stream.of("fit", "--input", log, "--rating-col", "rating", "--output", model);
          Cli.succeed(Stream.concat(common, Arrays.stream(flags.split(" "))).toArray());
          return model;
        });
  }

  private static Stream<String> users() {
    return IntStream.range(0, USERS).mapToObj(user -> "u" + user);
  }

  private Set<String> had(String user) {
    return known.stream()
        .filter(pair -> pair.get(0).equals(user))
        .map(pair -> pair.get(1))
        .collect(toSet());
  }

  private static Set<String> sample(int seed, int size) {
    return new Random(seed)
        .ints(0, ITEMS)
        .distinct()
        .limit(size)
        .mapToObj(Integer::toString)
        .collect(toSet());
  }

  private Path table(String header, Stream<String> lines) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "table", ".csv"),
        lines.collect(joining("\n", header + "\n", "\n")));
  }

  private static List<List<String>> list(Path model, Object... flags) {
    Stream<Object> common = Stream.of("recommend", "--model", model, "--output", "-");
    return Cli.succeed(Stream.concat(common, Arrays.stream(flags)).toArray()).rows();
  }

  private static Map<String, double[]> vectors(Path model, String side) {
    Map<String, double[]> vectors = new HashMap<>();
    for (List<String> row :
        Cli.succeed("export", "--model", model, "--side", side, "--output", "-").rows()) {
      vectors.put(row.get(0), row.stream().skip(1).mapToDouble(Double::parseDouble).toArray());
    }
    return vectors;
  }

  private static double dot(double[] a, double[] b, int length) {
    return IntStream.range(0, length).mapToDouble(k -> a[k] * b[k]).sum();
  }

  /** Where the items of a shelf stand in a list, on average. */
  private static double meanPlace(List<Recommender.Item> list, int shelf) {
    return IntStream.range(0, list.size())
        .filter(place -> (Integer) list.get(place).id() % 10 == shelf)
        .average()
        .orElseThrow();
  }

  private static List<List<String>> rows(String user, List<Recommender.Item> items) {
    return items.stream()
        .map(item -> List.of(user, "" + item.id(), "", "" + item.score()))
        .toList();
  }

  private static List<List<String>> of(String query, List<List<String>> rows) {
    return rows.stream().filter(row -> row.get(0).equals(query)).toList();
  }

  /** The first so many rows of each query that pass. */
  private static List<List<String>> filtered(
      List<List<String>> rows, int top, Predicate<List<String>> passes) {
    Map<String, Integer> counts = new HashMap<>();
    return rows.stream()
        .filter(row -> passes.test(row) && counts.merge(row.get(0), 1, Integer::sum) <= top)
        .collect(toList());
  }

  /** Each query has the same items in the same order, and the same scores. */
  private static void assertSame(List<List<String>> actual, List<List<String>> expected) {
    Comparator<List<String>> byQuery = Comparator.comparing(row -> row.get(0));
    List<List<String>> found = actual.stream().sorted(byQuery).toList();
    List<List<String>> wanted = expected.stream().sorted(byQuery).toList();
    assertThat(found.stream().map(row -> row.subList(0, 2)).toList())
        .isNotEmpty()
        .isEqualTo(wanted.stream().map(row -> row.subList(0, 2)).toList());
    assertThat(found.stream().mapToDouble(row -> Double.parseDouble(row.get(3))).toArray())
        .containsExactly(
            wanted.stream().mapToDouble(row -> Double.parseDouble(row.get(3))).toArray(),
            within(1e-5));
  }
}
