package rankfill.core.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.Completion;
import rankfill.core.Duplicates;
import rankfill.core.Observations;
import rankfill.core.Settings;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;

class EventLogTest {
  private record Event(int user, int item, double time, float weight) {}

  @Property(tries = 40, seed = "3")
  void theLogHoldsEveryEventInOrderAndTheBlocksNoDislike(
      @ForAll @IntRange(min = 1, max = 12) int blocks, @ForAll long seed) throws Exception {
    SplittableRandom random = new SplittableRandom(seed);
    List<Event> given = new ArrayList<>();
    Triples entries = new Triples(0);
    for (int e = random.nextInt(1, 600); e > 0; e--) {
      double time = random.nextInt(30) == 0 ? Triples.NO_TIME : random.nextInt(40);
      Event event =
          new Event(random.nextInt(14), random.nextInt(25), time, random.nextInt(4) * 2 - 1);
      given.add(event);
      entries.add(event.user, event.item, 1, event.weight, time);
    }
    List<Event> events = new ArrayList<>();
    List<List<Integer>> dislikes = new ArrayList<>();
    try (Engine engine =
        new DriverEngine(List.of(copied(entries)), 14, 25, Duplicates.MEAN, blocks, 2)) {
      for (Block block : engine.run(Side.USERS, 0, 0, (part, own, fixed) -> part)) {
        EventLog log = copied(block).log();
        for (int row = 0; log != null && row < block.rows(); row++) {
          for (int e = log.start(row); e < log.start(row + 1); e++) {
            events.add(new Event(block.firstRow() + row, log.item(e), log.time(e), log.weight(e)));
          }
          for (int item : log.dislikes(row)) {
            dislikes.add(List.of(block.firstRow() + row, item));
          }
        }
      }
      long pairs = events.stream().map(e -> List.of(e.user, e.item)).distinct().count();
      for (Side side : Side.values()) {
        List<Integer> sizes = engine.run(side, 0, 0, (part, own, fixed) -> part.entries());
        assertThat(sizes.stream().mapToLong(size -> size).sum()).isEqualTo(pairs);
      }
    }
    given.sort(
        Comparator.comparingInt(Event::user)
            .thenComparingDouble(Event::time)
            .thenComparingInt(Event::item)
            .thenComparingDouble(Event::weight));
    assertThat(events).isEqualTo(given.stream().filter(e -> e.weight > 0).toList());
    assertThat(dislikes)
        .doesNotHaveDuplicates()
        .hasSameElementsAs(
            given.stream().filter(e -> e.weight < 0).map(e -> List.of(e.user, e.item)).toList());
  }

  @ParameterizedTest
  @CsvSource({"FIRST, 5", "LAST, 2"})
  void theFirstAndLastRepeatsAreThoseInTime(Duplicates rule, double expected) {
    Observations known =
        new Observations(1, 1).add(0, 0, 2, 1, 30).add(0, 0, 5, 1, 10).add(0, 0, 1, 1, 20);
    assertThat(Completion.fit(known, Settings.defaults().withDuplicates(rule)).predict(0, 0))
        .isCloseTo(expected, within(1e-9));
  }

  @Test
  void aFitOfValuesRefusesDislikes() {
    Observations known = new Observations(2, 2).add(0, 0, 1).addDislike(1, 1);
    assertThatThrownBy(() -> Completion.fit(known)).hasMessageContaining("implicitPrefs");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1604188800, SECONDS, 2020-11-01",
    "1.5e12, 1604188861000, MILLISECONDS, 2020-11-01 00:01:01",
    "1.5e15, 1604188800000000, MICROSECONDS, 2020-11-01",
    "1.5e18, 1604188800000000000, NANOSECONDS, 2020-11-01",
    "20191231, 20201101, COMPACT_DATES, 2020-11-01",
    "1, 20201101, COUNTER, 20201101",
    "1, 5000, COUNTER, 5000"
  })
  void theRangeOfTheTimesTellsTheirScale(
      double earliest, double latest, TimeScale scale, String text) {
    assertThat(TimeScale.of(earliest, latest)).isEqualTo(scale);
    assertThat(scale.format(latest)).isEqualTo(text);
  }

  @SuppressWarnings("unchecked")
  private static <T> T copied(T original) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(original);
    }
    return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
  }
}
