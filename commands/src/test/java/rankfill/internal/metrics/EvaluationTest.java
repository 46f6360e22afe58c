package rankfill.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.internal.ids.Chunk;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Summaries;

/** The sums against the definitions, computed by brute force. Ids equal the model's indices. */
class EvaluationTest {
  private static final int USERS = 600;
  private static final int ITEMS = 40;
  private static final double NOISE = 0.5;
  private static final FitFacts FIT = Summaries.released().fit();

  private final Random random = new Random(1);
  private final Model model =
      Model.numbered(
          factors(USERS), factors(ITEMS), new RatingTerms(3, Noise.normal(NOISE * NOISE)));

  /** Some ids are unseen, some pairs repeat, and some test pairs are known too. */
  private final List<Entry> test = entries(4000);

  private final List<Entry> known = entries(9000);

  private record Entry(int user, int item, double value) {}

  @ParameterizedTest
  @CsvSource({"1", "7", "100"})
  void listsAreJudgedAsDefined(int top) {
    Assessment found =
        Assessor.assess(FIT, evaluate(new Goal(false, top), entry -> true), null, null);
    assertThat(found.test().errors()).isNull();
    assertThat(found.test().ranking())
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-12, Double.class)
        .isEqualTo(
            judge(
                top, user -> user < USERS ? item -> model.predict(user, item) : this::popularity));
    assertThat(found.baselines().get("popularity").ranking())
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-12, Double.class)
        .isEqualTo(judge(top, user -> this::popularity));
  }

  @Test
  void errorsAreMeasuredInAllAndByActivity() {
    Evaluation sums = evaluate(new Goal(true, 0), entry -> true);
    Assessment found = Assessor.assess(FIT, sums, sums, null);
    assertThat(found.test().errors().rmse()).isCloseTo(rmse(test, this::predict), within(1e-12));
    double mae =
        test.stream().mapToDouble(e -> Math.abs(predict(e) - e.value)).average().orElseThrow();
    assertThat(found.test().errors().nmae()).isCloseTo(mae / 4, within(1e-12));
    assertThat(found.test().unseen())
        .isEqualTo(test.stream().filter(e -> e.user >= USERS || e.item >= ITEMS).count());
    assertThat(found.byActivity()).hasSizeBetween(3, 8);
    assertThat(found.byActivity().get(0).to()).isZero();
    assertThat(found.byActivity().stream().mapToLong(Assessment.Group::entries).sum())
        .isEqualTo(test.size());
    for (Assessment.Group group : found.byActivity()) {
      List<Entry> own =
          test.stream()
              .filter(e -> count(e.user) >= group.from() && count(e.user) <= group.to())
              .toList();
      assertThat(group.rmse().get("model")).isCloseTo(rmse(own, this::predict), within(1e-12));
      assertThat(group.rmse().get("mean")).isCloseTo(rmse(own, e -> 3), within(1e-12));
    }
  }

  @Test
  void intervalsHoldTheirShareOfNormalNoise() {
    Evaluation sums = evaluate(new Goal(true, 0), e -> e.user < USERS && e.item < ITEMS);
    assertThat(Assessor.assess(FIT, sums, null, null).calibration())
        .isNotEmpty()
        .allSatisfy(at -> assertThat(at.observed()).isCloseTo(at.nominal(), within(0.025)));
  }

  @Test
  void theSumsOfGroupsOfUsersMerge() {
    Goal goal = new Goal(true, 5);
    Evaluation merged =
        new Evaluation(goal)
            .merge(evaluate(goal, entry -> entry.user % 3 == 0))
            .merge(evaluate(goal, entry -> entry.user % 3 != 0));
    assertThat(Assessor.assess(FIT, merged, null, null))
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-12, Double.class)
        .isEqualTo(Assessor.assess(FIT, evaluate(goal, entry -> true), null, null));
  }

  @ParameterizedTest
  @CsvSource({
    "0.8, 0.2, ''",
    "0.95, 0.2, with the offsets only",
    "1.5, 0.2, with the mean only",
    "0.8, 0.05, --implicit"
  })
  void aLossToABaselineIsWarnedOf(double rmse, double ndcg, String words) {
    Map<String, Figures> baselines =
        Map.of("offsets", figures(0.9, 0), "mean", figures(1.1, 0), "popularity", figures(0, 0.1));
    List<String> warnings =
        Assessor.losses(new Assessment(figures(rmse, ndcg), baselines, List.of(), List.of()), FIT);
    assertThat(warnings).hasSize(words.isEmpty() ? 0 : 1).allMatch(text -> text.contains(words));
  }

  private static Figures figures(double rmse, double ndcg) {
    return new Figures(
        1, 0, new Figures.Errors(rmse, 0, null), new Figures.Ranking(20, 1, 0, ndcg, 0, 0, 0));
  }

  private Figures.Ranking judge(int top, IntFunction<ToDoubleFunction<Integer>> scores) {
    Map<Integer, Set<Integer>> wanted = byUser(test);
    Map<Integer, Set<Integer>> barred = byUser(known);
    Set<Integer> listed = new HashSet<>();
    double[] means = new double[4];
    wanted.forEach(
        (user, items) -> {
          List<Integer> list =
              IntStream.range(0, ITEMS)
                  .boxed()
                  .filter(item -> !barred.getOrDefault(user, Set.of()).contains(item))
                  .sorted(Comparator.comparingDouble(scores.apply(user)).reversed())
                  .limit(top)
                  .toList();
          listed.addAll(list);
          int[] hits =
              IntStream.range(0, list.size()).filter(k -> items.contains(list.get(k))).toArray();
          int most = Math.min(top, items.size());
          means[0] += (double) hits.length / items.size();
          means[1] += gain(IntStream.of(hits)) / gain(IntStream.range(0, most));
          means[2] += (double) hits.length / top;
          means[3] +=
              IntStream.range(0, hits.length).mapToDouble(h -> (h + 1.0) / (hits[h] + 1)).sum()
                  / most;
        });
    int n = wanted.size();
    return new Figures.Ranking(
        top,
        n,
        means[0] / n,
        means[1] / n,
        means[2] / n,
        means[3] / n,
        (double) listed.size() / ITEMS);
  }

  private static double gain(IntStream places) {
    return places.mapToDouble(place -> Math.log(2) / Math.log(place + 2)).sum();
  }

  private static Map<Integer, Set<Integer>> byUser(List<Entry> entries) {
    return entries.stream()
        .collect(
            Collectors.groupingBy(
                Entry::user, Collectors.mapping(Entry::item, Collectors.toSet())));
  }

  private static double rmse(List<Entry> entries, ToDoubleFunction<Entry> predict) {
    return Math.sqrt(
        entries.stream()
            .mapToDouble(e -> Math.pow(predict.applyAsDouble(e) - e.value, 2))
            .average()
            .orElseThrow());
  }

  private double popularity(int item) {
    return model.items().entries(item);
  }

  private int count(int user) {
    return user < USERS ? model.users().entries(user) : 0;
  }

  private double predict(Entry e) {
    return model.predict(
        e.user < USERS ? e.user : Factors.UNKNOWN, e.item < ITEMS ? e.item : Factors.UNKNOWN);
  }

  private Evaluation evaluate(Goal goal, Predicate<Entry> which) {
    return Evaluation.of(
        model, goal, chunks(test.stream().filter(which).toList()), chunks(known), 2);
  }

  /** Two chunks, of which one has its users as text. */
  private static List<Chunk> chunks(List<Entry> entries) {
    List<Chunk> chunks = List.of(new Chunk(), new Chunk());
    for (int e = 0; e < entries.size(); e++) {
      Entry entry = entries.get(e);
      chunks
          .get(e % 2)
          .add(e % 2 == 0 ? entry.user : String.valueOf(entry.user), entry.item, entry.value, 1);
    }
    return chunks;
  }

  private List<Entry> entries(int count) {
    List<Entry> entries = new ArrayList<>();
    while (entries.size() < count) {
      Entry pair = new Entry(random.nextInt(USERS + 30), random.nextInt(ITEMS + 3), 0);
      entries.add(new Entry(pair.user, pair.item, predict(pair) + NOISE * random.nextGaussian()));
    }
    return entries;
  }

  private Factors factors(int count) {
    return new Factors(
            Matrix.of(count, 3, (i, k) -> random.nextGaussian()),
            null,
            random.doubles(count).toArray(),
            new double[count])
        .withCounts(random.ints(count, 1, 60).toArray());
  }

  private static Ids ids(int count) {
    Ids ids = new Ids();
    IntStream.range(0, count).forEach(ids::add);
    return ids;
  }
}
