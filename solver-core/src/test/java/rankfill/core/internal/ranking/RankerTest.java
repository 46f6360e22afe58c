package rankfill.core.internal.ranking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.temporal.TimedLogs;
import rankfill.core.internal.temporal.TimedLogs.LoggedEvent;

class RankerTest {
  private static final int USERS = 150;
  private static final int ITEMS = 200;
  private static final List<LoggedEvent> ORDERS = TimedLogs.orders(USERS - 1, ITEMS);
  private static final Model MODEL =
      TimedLogs.fit(ORDERS, USERS, ITEMS, 2, TimedLogs.SETTINGS).model();
  private static final RankerWeights WEIGHTS = ((RankerTerms) MODEL.terms()).weights();
  private static final int[] EVERY_ITEM = IntStream.range(0, ITEMS).toArray();

  /** Random weights, so that a signal that is wrong in one of the two ways to score must show. */
  private static Ranker randomRanker() {
    Random random = new Random(1);
    Map<String, double[]> signals = new HashMap<>();
    Signal.ALL.forEach(
        signal -> signals.put(signal.key(), random.doubles(Trait.ALL.size(), -1, 1).toArray()));
    return new Ranker(WEIGHTS, MODEL.items()).withWeights(signals);
  }

  @Test
  void scoringAllItemsAtOnceGivesTheWeightedSumOfEachOnesSignals() {
    Ranker ranker = randomRanker();
    UserSignals signals = ranker.newSignals();
    Iterator<float[]> all =
        ranker.scores(MODEL.users(), IntStream.range(0, USERS).toArray(), signals);
    while (all.hasNext()) {
      float[] scores = all.next();
      FloatMatrix values = signals.values(EVERY_ITEM);
      double[] sums = ranker.scores(values, signals.traits());
      assertThat(Arrays.stream(EVERY_ITEM).mapToDouble(item -> scores[item]).toArray())
          .containsExactly(sums, within(1e-3));
      assertThat(
              ranker.parts(values, 7, signals.traits()).values().stream()
                  .mapToDouble(part -> part)
                  .sum())
          .isCloseTo(sums[7], within(1e-9));
    }
  }

  @Test
  void aFilterLeavesTheRestOfTheFullListAsItIs() {
    Ranker ranker = randomRanker();
    Random random = new Random(2);
    int[] rows = IntStream.range(Factors.UNKNOWN, USERS).toArray();
    ItemFilter[] filters = new ItemFilter[rows.length];
    Arrays.setAll(
        filters,
        q -> {
          ItemFilter some =
              q % 3 == 2
                  ? ItemFilter.ALL
                  : ItemFilter.ALL.only(random.ints(q % 3 == 0 ? 90 : 8, 0, ITEMS).toArray());
          return some.without(random.ints(40, 0, ITEMS).toArray());
        });
    Iterator<TopK.Best> full = ranker.lists(MODEL.users(), rows, ITEMS, q -> ItemFilter.ALL);
    Iterator<TopK.Best> filtered = ranker.lists(MODEL.users(), rows, 5, q -> filters[q]);
    for (ItemFilter filter : filters) {
      TopK.Best whole = full.next();
      TopK.Best list = filtered.next();
      int[] places =
          IntStream.range(0, ITEMS)
              .filter(k -> filter.allows(whole.candidates()[k]))
              .limit(5)
              .toArray();
      assertThat(list.candidates())
          .isEqualTo(Arrays.stream(places).map(k -> whole.candidates()[k]).toArray());
      assertThat(list.scores())
          .isEqualTo(Arrays.stream(places).mapToDouble(k -> whole.scores()[k]).toArray());
    }
  }

  @Test
  void signalsFollowTheirDefinitions() {
    Ranker ranker = new Ranker(WEIGHTS, MODEL.items());
    UserSignals signals = ranker.newSignals();
    ranker.load(MODEL.users(), 3, signals);
    FloatMatrix values = signals.values(EVERY_ITEM);
    double mean = ORDERS.stream().mapToDouble(LoggedEvent::weight).average().orElseThrow();
    List<LoggedEvent> own = ORDERS.stream().filter(e -> e.user() == 3).toList();
    ToDoubleFunction<LoggedEvent> later =
        e ->
            own.stream()
                .mapToDouble(o -> o.time() > e.time() ? 1 : o.time() == e.time() ? 0.5 : 0)
                .sum();
    double newest = own.stream().mapToDouble(later).min().orElseThrow();
    ToDoubleFunction<LoggedEvent> recent =
        e -> e.weight() / mean * Math.pow(0.93, later.applyAsDouble(e) - newest);
    ItemLists links = MODEL.items().get(Extra.SUCCESSORS);
    double[] linked = new double[ITEMS];
    for (LoggedEvent event : own) {
      for (int k = 0; k < links.items(event.item()).length; k++) {
        linked[links.items(event.item())[k]] +=
            recent.applyAsDouble(event) * links.weights(event.item())[k];
      }
    }
    double unit =
        new ItemSignals(MODEL.items(), 0.05).linkUnits[2]
            * Math.sqrt(own.stream().mapToDouble(recent).map(w -> w * w).sum());
    for (int item : EVERY_ITEM) {
      double trend =
          ORDERS.stream()
              .filter(e -> e.item() == item)
              .collect(
                  Collectors.toMap(
                      LoggedEvent::user,
                      e -> e,
                      (a, b) ->
                          a.time() < b.time() || (a.time() == b.time() && a.weight() < b.weight())
                              ? a
                              : b))
              .values()
              .stream()
              .mapToDouble(
                  e -> e.weight() / mean * Math.pow(2, -WEIGHTS.ages().age(e.time()) / (0.05 / 4)))
              .sum();
      double count =
          own.stream().filter(e -> e.item() == item).mapToDouble(e -> e.weight() / mean).sum();
      assertThat(
              List.of(Signal.TREND_MIDDLE, Signal.OWN_COUNT, Signal.SUCCESSORS_LONG_STRONG).stream()
                  .mapToDouble(signal -> values.get(item, signal.column()))
                  .toArray())
          .containsExactly(
              new double[] {
                Math.log(0.1 + trend), Math.log1p(count), linked[item] / (linked[item] + 0.7 * unit)
              },
              within(1e-4));
    }
  }
}
