package rankfill.core.internal.temporal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.model.EventAges;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.temporal.TimedLogs.LoggedEvent;

/** Ages, successors and merged histories, against their definitions. */
class EventOrderTest {
  @Test
  void anAgeIsTheShareOfLaterEventsWithTiesCountingHalf() {
    Random random = new Random(1);
    // A burst at one time, a long pause, and events without a time.
    double[] times =
        IntStream.range(0, 5000)
            .mapToDouble(
                k ->
                    k < 100
                        ? Double.NEGATIVE_INFINITY
                        : k < 1500 ? 700 : random.nextInt(1000) + (k % 2) * 1e6)
            .sorted()
            .toArray();
    EventAges ages = EventAges.of(times);
    for (int k = 100; k < times.length; k += 7) {
      double time = times[k];
      double later =
          Arrays.stream(times).map(other -> other > time ? 1 : other == time ? 0.5 : 0).sum()
              / 5000;
      assertThat(ages.age(time)).isCloseTo(later, within(0.02 * later + 1e-4));
    }
    assertThat(ages.times().length).isLessThan(400);
    assertThat(ages.age(Double.NEGATIVE_INFINITY)).isEqualTo(1);
    assertThat(ages.age(2e6)).isZero();
  }

  @Test
  void successorsAreDampedSharesOfTheItemsWithinReach() {
    Random random = new Random(2);
    List<LoggedEvent> events =
        IntStream.range(0, 600)
            .mapToObj(k -> new LoggedEvent(k / 30, random.nextInt(25), k, 1))
            .toList();
    Model model = TimedLogs.fit(events, 20, 25, 3, TimedLogs.SETTINGS).model();
    for (Successors rule : List.of(Successors.NEARBY, Successors.NEXT)) {
      double[][] counts = new double[25][25];
      for (LoggedEvent a : events) {
        for (LoggedEvent b : events) {
          double gap = b.time() - a.time();
          if (a.user() == b.user() && a.item() != b.item() && Math.abs(gap) <= rule.reach()) {
            counts[a.item()][b.item()] += (gap > 0 ? 1 : rule.backward()) / Math.abs(gap);
          }
        }
      }
      ItemLists links =
          model.items().get(rule == Successors.NEXT ? Extra.NEXT_ITEMS : Extra.SUCCESSORS);
      for (int item = 0; item < 25; item++) {
        double[] found = new double[25];
        for (int k = 0; k < links.items(item).length; k++) {
          int other = links.items(item)[k];
          found[other] =
              links.weights(item)[k]
                  * Math.pow(model.items().entries(other), 0.3)
                  * (Arrays.stream(counts[item]).sum() + 5);
        }
        assertThat(found).containsExactly(counts[item], within(1e-4));
      }
    }
  }

  @Test
  void itemsAtOneTimeFollowEachOtherAlikeWhateverTheirIds() {
    List<LoggedEvent> baskets =
        IntStream.range(0, 8000).mapToObj(k -> new LoggedEvent(k / 8, k % 8, k / 8, 1)).toList();
    Model model = TimedLogs.fit(baskets, 1000, 8, 2, TimedLogs.SETTINGS).model();
    float[] weights = model.items().get(Extra.NEXT_ITEMS).weights();
    assertThat(weights).hasSize(8 * 7);
    for (float weight : weights) {
      assertThat(weight / Math.pow(1000, -0.3)).isCloseTo(1 / 7.0, within(0.025));
    }
  }

  @Test
  void aHistoryThatIsGivenAgainWithFreshEventsCountsEachOnce() {
    List<LoggedEvent> all = TimedLogs.orders(30, 40);
    List<LoggedEvent> old = all.stream().filter(e -> e.time() < 1.72e9).toList();
    Model model = TimedLogs.fit(old, 30, 40, 1, TimedLogs.SETTINGS).model();
    List<LoggedEvent> overlapping = all.stream().filter(e -> e.time() > 1.71e9).toList();
    EventLog merged =
        FreshEvents.added(
            model.terms(),
            model.users().get(Extra.EVENTS),
            block(overlapping),
            IntStream.range(0, 40).toArray());
    assertThat(events(merged)).isEqualTo(events(block(all).log()));
  }

  private static Block block(List<LoggedEvent> events) {
    try (Engine engine = TimedLogs.engine(events, 30, 40, 1)) {
      return engine.run(Side.USERS, 0, 0, (block, own, shared) -> block).get(0);
    }
  }

  private static List<LoggedEvent> events(EventLog log) {
    List<LoggedEvent> events = new ArrayList<>();
    for (int row = 0; row < log.rows(); row++) {
      for (int e = log.start(row); e < log.start(row + 1); e++) {
        events.add(new LoggedEvent(row, log.item(e), log.time(e), log.weight(e)));
      }
    }
    return events;
  }
}
