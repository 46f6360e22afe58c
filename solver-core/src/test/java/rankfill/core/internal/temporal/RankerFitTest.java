package rankfill.core.internal.temporal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static rankfill.core.internal.temporal.TimedLogs.SETTINGS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rankfill.core.Completion;
import rankfill.core.Observations;
import rankfill.core.RankingGoal;
import rankfill.core.Settings;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.core.internal.temporal.TimedLogs.LoggedEvent;

class RankerFitTest {
  private static final int USERS = 300;
  private static final int ITEMS = 120;
  private static final List<LoggedEvent> ORDERS = TimedLogs.orders(USERS, ITEMS);

  @ParameterizedTest
  @EnumSource
  void neitherTheOrderOfTheRowsNorTheBlocksMatter(RankingGoal goal) {
    List<LoggedEvent> shuffled = new ArrayList<>(ORDERS);
    Collections.shuffle(shuffled, new Random(1));
    Settings settings = SETTINGS.withGoal(goal);
    Model first = TimedLogs.fit(ORDERS, USERS, ITEMS, 1, settings).model();
    Model second = TimedLogs.fit(shuffled, USERS, ITEMS, 11, settings).model();
    for (int user = 0; user < USERS; user += 37) {
      assertThat(list(second, user, 10).scores()).isEqualTo(list(first, user, 10).scores());
    }
  }

  @Test
  void thePastHasExactlyThePairsThatBeganBeforeTheCutoff() {
    double[] times = new Random(2).doubles(USERS / 3, 1.71e9, 1.73e9).toArray();
    Cutoff cutoff = new Cutoff(3, times);
    List<LoggedEvent> before =
        ORDERS.stream().filter(e -> e.user() % 3 != 0 || e.time() < times[e.user() / 3]).toList();
    // More than eight blocks are transposed in another way than fewer.
    for (int blocks : new int[] {2, 11}) {
      try (Engine whole = TimedLogs.engine(ORDERS, USERS, ITEMS, blocks);
          Engine expected = TimedLogs.engine(before, USERS, ITEMS, 1)) {
        Engine past = new PastEngine(whole, cutoff, new RowCounts(new int[ITEMS]));
        for (Side side : Side.values()) {
          assertThat(pairs(past, side))
              .isEqualTo(pairs(expected, side))
              .isNotEqualTo(pairs(whole, side));
        }
      }
    }
  }

  private static List<List<Integer>> pairs(Engine engine, Side side) {
    return engine
        .run(
            side,
            0,
            0,
            (block, own, shared) ->
                IntStream.range(0, block.rows())
                    .mapToObj(
                        row ->
                            Arrays.stream(block.index(), block.start(row), block.start(row + 1))
                                .boxed()
                                .toList())
                    .toList())
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  @Test
  void knownItemsLeadTheListsOnlyWherePeopleComeBack() {
    Set<List<Integer>> seen = new HashSet<>();
    List<LoggedEvent> once =
        ORDERS.stream().filter(e -> seen.add(List.of(e.user(), e.item()))).toList();
    assertThat(knownShare(ORDERS)).isGreaterThan(0.5);
    assertThat(knownShare(once)).isLessThan(0.03);
  }

  private static double knownShare(List<LoggedEvent> events) {
    Model model = TimedLogs.fit(events, USERS, ITEMS, 2, SETTINGS).model();
    TopK search = TopK.byScore(model);
    return IntStream.range(0, USERS)
            .filter(
                user -> {
                  int best = search.list(model.users(), user, 1, ItemFilter.ALL).candidates()[0];
                  return events.stream().anyMatch(e -> e.user() == user && e.item() == best);
                })
            .count()
        / (double) USERS;
  }

  @Test
  void theGoalNextFindsTheEpisodeThatFollows() {
    Random random = new Random(3);
    Observations log = new Observations(USERS, 60);
    int[] next = new int[USERS];
    for (int user = 0; user < USERS; user++) {
      next[user] = random.nextInt(60);
      for (int step = 0; step < 6; step++) {
        log.addEvent(user, next[user], 10.0 * user + step);
        next[user] = (next[user] + 1) % 60;
      }
    }
    Completion model = Completion.fit(log, SETTINGS.withGoal(RankingGoal.NEXT));
    assertThat(IntStream.range(0, USERS).map(user -> model.recommend(user, 1)[0]).toArray())
        .isEqualTo(next);
    int[] even = IntStream.range(0, 30).map(k -> 2 * k).toArray();
    assertThat(model.recommendAmong(7, 5, even))
        .isEqualTo(
            Arrays.stream(model.recommend(7, 60)).filter(item -> item % 2 == 0).limit(5).toArray());
  }

  @Test
  void anUnknownUserGetsWhatIsTrendingAndNotWhatWasPopular() {
    Random random = new Random(4);
    List<LoggedEvent> events = new ArrayList<>();
    for (int k = 0; k < 6000; k++) {
      // Item 0 had most events, but long ago. Each later hit lasts a tenth of the log.
      int hit = k < 3000 ? 0 : k / 600;
      events.add(
          new LoggedEvent(random.nextInt(2000), k % 2 == 0 ? hit : 10 + random.nextInt(50), k, 1));
    }
    Model model = TimedLogs.fit(events, 2000, 60, 2, SETTINGS).model();
    assertThat(list(model, Factors.UNKNOWN, 5).candidates()).startsWith(9).doesNotContain(0);
    RankerWeights weights = ((RankerTerms) model.terms()).weights();
    assertThat(weights.shares().get("trend")).isEqualTo(Collections.max(weights.shares().values()));
  }

  @Test
  void aLogWithNeitherTastesNorTrendsIsRankedByPopularity() {
    Random random = new Random(5);
    List<LoggedEvent> events = new ArrayList<>();
    for (int k = 0; k < 20_000; k++) {
      events.add(
          new LoggedEvent(
              random.nextInt(2000), (int) (300 * Math.pow(random.nextDouble(), 3)), k, 1));
    }
    Model model = TimedLogs.fit(events, 2000, 300, 2, SETTINGS).model();
    for (int user = 0; user < 2000; user += 199) {
      ItemFilter unknown = ItemFilter.ALL.without(model.users().get(Extra.LISTS).items(user));
      int[] listed = TopK.byScore(model).list(model.users(), user, 300, unknown).candidates();
      assertThat(Arrays.stream(listed).mapToObj(model.items()::entries).toList())
          .hasSizeGreaterThan(200)
          .isSortedAccordingTo(Comparator.reverseOrder());
    }
  }

  @ParameterizedTest
  @EnumSource
  void eventsAtOneTimeLeaveTheDefaultWeightsAndSaySo(RankingGoal goal) {
    for (double time : new double[] {5, Double.NEGATIVE_INFINITY}) {
      List<LoggedEvent> events =
          ORDERS.stream().map(e -> new LoggedEvent(e.user(), e.item(), time, 1)).toList();
      Fit fit = TimedLogs.fit(events, USERS, ITEMS, 2, SETTINGS.withGoal(goal));
      assertThat(fit.warnings()).anyMatch(warning -> warning.contains("default weights"));
      assertThat(Arrays.stream(list(fit.model(), 0, ITEMS).scores()))
          .hasSize(ITEMS)
          .allMatch(Double::isFinite);
    }
  }

  @Test
  void aHorizonIsTheShareOfTheEventsWithinIt() {
    double[] days = IntStream.range(0, 100).mapToDouble(day -> 1.7e12 + day * 86_400e3).toArray();
    TimeSample dates = new TimeSample(days, 100, 1);
    assertThat(dates.share("7d")).isCloseTo(0.07, within(1e-12));
    assertThat(dates.share("2w")).isEqualTo(dates.share("336h"));
    assertThatThrownBy(() -> dates.share("7")).hasMessageContaining("a unit");
    assertThatThrownBy(() -> dates.share("60d")).hasMessageContaining("60% of the events");
    TimeSample counter = new TimeSample(IntStream.range(0, 100).asDoubleStream().toArray(), 100, 1);
    assertThat(counter.share("20")).isEqualTo(0.2);
    assertThatThrownBy(() -> counter.share("7d")).hasMessageContaining("plain number");
    for (String text : List.of("", "0d", "-1d", "3M", "7 days or so")) {
      assertThatThrownBy(() -> SETTINGS.withHorizon(text)).hasMessageContaining("--horizon");
    }
  }

  private static TopK.Best list(Model model, int user, int count) {
    return TopK.byScore(model).list(model.users(), user, count, ItemFilter.ALL);
  }
}
