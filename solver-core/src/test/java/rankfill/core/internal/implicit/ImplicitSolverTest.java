package rankfill.core.internal.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Completion;
import rankfill.core.LossKind;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.RankingGoal;
import rankfill.core.Settings;
import rankfill.core.Tastes;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.synthetic.RatingGenerator;

class ImplicitSolverTest {
  private static final Settings IMPLICIT =
      Settings.defaults().withImplicitPrefs(true).withMaxRank(32);
  private static final Triples EVENTS = Tastes.draw(15, 1);
  private static final Observations KNOWN = Tastes.observe(EVENTS, e -> true);
  private static final Completion FIT = Completion.fit(KNOWN, IMPLICIT);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theObjectiveIsTheDenseOneAndFalls(boolean nonnegative) {
    try (Engine engine = Problems.engine(KNOWN, 3)) {
      Events all = new Events(engine, LeftOut.NONE, BySide.of(engine::counts), nonnegative);
      Events events = new Validation(engine, all, 1).rest();
      FactorPair factors = FactorPair.empty(events).widened(20, events, 1);
      double previous = Double.POSITIVE_INFINITY;
      for (int iteration = 0; iteration < 4; iteration++) {
        Events.AfterIteration next = events.iterate(factors, 0.3);
        factors = next.factors();
        assertThat(next.objective())
            .isCloseTo(denseObjective(factors, 0.3), withinPercentage(0.01))
            .isLessThan(previous);
        previous = next.objective();
      }
    }
  }

  @Test
  void manyIdsLowerTheDefaultLimitOfTheRank() {
    assertThat(
            LongStream.of(1000, 262_144, 262_145, 1_000_000, 100_000_000)
                .mapToInt(ids -> new ImplicitSolver().defaultLimit(ids, RankingGoal.PERIOD)))
        .containsExactly(256, 256, 128, 64, 64);
  }

  @Test
  void neighboursAreThoseOfTheFormula() {
    boolean[][] has = new boolean[Tastes.USERS][Tastes.ITEMS];
    int[][] counts = cells(has, HeldBack.NONE);
    try (Engine engine = Problems.engine(KNOWN, 3)) {
      ItemLists neighbours = Neighbours.of(engine, EVENTS.size(), 0);
      for (int item = 0; item < Tastes.ITEMS; item += 17) {
        int i = item;
        double[] row =
            IntStream.range(0, Tastes.ITEMS)
                .mapToDouble(
                    j ->
                        j == i
                            ? 0
                            : IntStream.range(0, Tastes.USERS)
                                    .filter(u -> has[u][i] && has[u][j])
                                    .mapToDouble(u -> Math.pow(counts[0][u], -0.75))
                                    .sum()
                                * Math.pow(counts[1][j], -0.3)
                                / counts[1][i])
                .toArray();
        double[] best = Arrays.stream(row).map(s -> -s).sorted().limit(100).map(s -> -s).toArray();
        assertThat(Arrays.stream(neighbours.items(i)).mapToDouble(j -> row[j]).toArray())
            .containsExactly(best, within(1e-7));
        assertThat((double) neighbours.weights(i)[0]).isCloseTo(best[0], within(1e-7));
      }
    }
  }

  @Test
  void listsFollowTheUsersGroupsAfterAFitAFoldInAndAWarmStart() {
    assertThat(ownShare(FIT, 0)).isGreaterThan(0.95);
    assertThat(ownShare(FIT.foldIn(KNOWN), Tastes.USERS)).isGreaterThan(0.95);
    Completion warm = FIT.refit(KNOWN, IMPLICIT);
    assertThat(warm.iterations()).isLessThan(FIT.iterations());
    assertThat(warm.lambda()).isEqualTo(FIT.lambda());
    assertThat(ownShare(warm, 0)).isGreaterThan(0.95);
  }

  @Test
  void theRankIsOneWherePopularityIsAllThereIs() {
    assertThat(Completion.fit(generated(3000, 500, 45_000, 0), IMPLICIT).rank()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 10, 45})
  void eventsFromPlantedTastesGetThatRank(int tastes) {
    Completion fit = Completion.fit(planted(tastes), Settings.defaults().withImplicitPrefs(true));
    assertThat(fit.rank()).isEqualTo(tastes);
    assertThat(fit.warnings()).isEmpty();
  }

  /** Four of five events are with an item of the user's own taste. */
  private static Observations planted(int tastes) {
    SplittableRandom random = new SplittableRandom(tastes);
    Observations events = new Observations(1800, 900);
    for (int user = 0; user < 1800; user++) {
      for (int event = 0; event < 20; event++) {
        int own = user % tastes + tastes * random.nextInt(900 / tastes);
        events.add(user, event < 16 ? own : random.nextInt(900), 1);
      }
    }
    return events;
  }

  /** The factors forget how they came about, so a fit at a given ridge is a fair rival. */
  @Test
  void theChosenRidgeRanksUnseenEventsBetterThanAMuchLowerOrHigherOne() {
    Observations events = Tastes.observe(EVENTS, e -> e % 5 != 0);
    Settings wide = IMPLICIT.withRank(32).withNeighbours(false);
    Completion chosen = Completion.fit(events, wide);
    for (double factor : new double[] {0.4, 4}) {
      assertThat(hits(chosen))
          .isGreaterThan(hits(Completion.fit(events, wide.withLambda(factor * chosen.lambda()))));
    }
  }

  /** How many of every fifth event are among their user's 20 best other items. */
  private static long hits(Completion fit) {
    return IntStream.range(0, EVENTS.size() / 5)
        .filter(
            k -> {
              int user = EVENTS.user(5 * k);
              int[] known =
                  IntStream.range(Math.max(0, 5 * k - 40), Math.min(EVENTS.size(), 5 * k + 40))
                      .filter(e -> e % 5 != 0 && EVENTS.user(e) == user)
                      .map(EVENTS::item)
                      .toArray();
              return Arrays.stream(fit.recommend(user, 20, known))
                  .anyMatch(item -> item == EVENTS.item(5 * k));
            })
        .count();
  }

  @Test
  void aFitThatWouldGoWiderSaysThatItReachedItsLimit() {
    assertThat(
            Completion.fit(planted(180), IMPLICIT.withMaxRank(48).withNeighbours(false)).warnings())
        .anyMatch(warning -> warning.contains("rank reached its limit of 48"));
    assertThat(FIT.warnings()).isEmpty();
  }

  private static Observations generated(int users, int items, int entries, int rank) {
    RatingGenerator generator = new RatingGenerator(users, items, entries, rank, 0, 1);
    Observations events = new Observations(users, items);
    for (int user = 0; user < users; user++) {
      Triples own = generator.ratings(user);
      IntStream.range(0, own.size()).forEach(e -> events.add(own.user(e), own.item(e), 1));
    }
    return events;
  }

  @Test
  void foldingInAKnownUserGivesNearlyItsOwnScores() {
    Completion grown = FIT.foldIn(KNOWN);
    for (int cell = 0; cell < 2000; cell++) {
      assertThat(grown.predict(Tastes.USERS + cell / 200, cell % 200))
          .isCloseTo(FIT.predict(cell / 200, cell % 200), within(0.03));
    }
  }

  @Test
  void valuesOnlySayWhetherSomethingHappened() {
    Observations other = new Observations(Tastes.USERS, Tastes.ITEMS);
    for (int e = 0; e < EVENTS.size(); e++) {
      other
          .add(EVENTS.user(e), EVENTS.item(e), 1 + e % 7)
          .add(EVENTS.user(e), EVENTS.item(e), -9)
          .add(e % Tastes.USERS, e % 7, 0);
    }
    assertThat(Completion.fit(other, IMPLICIT).rowFactors(5)).isEqualTo(FIT.rowFactors(5));
  }

  @Test
  void tinyInputsFitAndUselessSettingsAreRefused() {
    Completion tiny =
        Completion.fit(
            new Observations(3, 3).add(0, 0, 1).add(0, 1, 1).add(1, 0, 1).add(2, 2, 1), IMPLICIT);
    assertThat(tiny.recommend(1, 1, 0)).containsExactly(1);
    assertThat(tiny.warnings()).anyMatch(warning -> warning.contains("too few entries"));
    assertThat(Completion.fit(KNOWN, IMPLICIT.withRank(5).withLambda(0.2)).rank()).isEqualTo(5);
    assertThatThrownBy(() -> Completion.fit(KNOWN, IMPLICIT.withLoss(LossKind.HUBER)))
        .hasMessageContaining("--loss");
    assertThatThrownBy(() -> FIT.refit(KNOWN, Settings.defaults()))
        .hasMessageContaining("same kind");
  }

  private static double ownShare(Completion fit, int firstRow) {
    return IntStream.range(0, Tastes.USERS)
        .flatMap(
            user ->
                Arrays.stream(fit.recommend(firstRow + user, 20))
                    .map(item -> (item - user) % Tastes.GROUPS == 0 ? 1 : 0))
        .average()
        .orElseThrow();
  }

  /** Marks the cells that are not held back, and returns the users' and the items' counts. */
  private static int[][] cells(boolean[][] has, HeldBack heldBack) {
    int[][] counts = {new int[Tastes.USERS], new int[Tastes.ITEMS]};
    IntStream.range(0, EVENTS.size())
        .filter(e -> !heldBack.holds(EVENTS.user(e), EVENTS.item(e)))
        .forEach(
            e -> {
              has[EVENTS.user(e)][EVENTS.item(e)] = true;
              counts[0][EVENTS.user(e)]++;
              counts[1][EVENTS.item(e)]++;
            });
    return counts;
  }

  /** The objective of the docs, cell by cell. */
  private static double denseObjective(FactorPair factors, double ridge) {
    boolean[][] has = new boolean[Tastes.USERS][Tastes.ITEMS];
    int[][] counts = cells(has, HeldBack.of(1, Tastes.USERS));
    double entries = Arrays.stream(counts[0]).sum();
    double size = Math.sqrt(entries / Tastes.USERS) + Math.sqrt(entries / Tastes.ITEMS);
    Matrix x = Matrix.of(Tastes.USERS, factors.width(), factors.users().whole()::get);
    Matrix y = Matrix.of(Tastes.ITEMS, factors.width(), factors.items().whole()::get);
    Matrix scores = x.times(y.transpose());
    double[] a = relative(counts[0], 0.5);
    double[] b = relative(counts[1], 0.25);
    double sum = 0;
    for (int u = 0; u < Tastes.USERS; u++) {
      for (int i = 0; i < Tastes.ITEMS; i++) {
        sum +=
            (has[u][i] ? Math.pow(scores.get(u, i) - 1, 2) : 0)
                + 24
                    * entries
                    / Tastes.USERS
                    / Tastes.ITEMS
                    * a[u]
                    * b[i]
                    * Math.pow(scores.get(u, i), 2);
      }
    }
    double norms =
        Arrays.stream(
                    x.transpose().scaleColumns(relative(counts[0], 0.75)).columnDots(x.transpose()))
                .sum()
            + Arrays.stream(
                    y.transpose().scaleColumns(relative(counts[1], 0.5)).columnDots(y.transpose()))
                .sum();
    return (sum + ridge * size * norms) / entries;
  }

  private static double[] relative(int[] counts, double power) {
    double[] raised =
        Arrays.stream(counts).mapToDouble(count -> Math.pow(Math.max(1, count), power)).toArray();
    double mean = Arrays.stream(raised).average().orElseThrow();
    return Arrays.stream(raised).map(value -> value / mean).toArray();
  }
}
