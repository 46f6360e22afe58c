package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Monitor;

/** A damaged or stale start ends where a fresh fit does. */
class WarmStartTest {
  private static final Settings RATINGS = Settings.defaults().withMaxRank(4).withPriors(false);
  private static final Settings EVENTS =
      Settings.defaults().withImplicitPrefs(true).withMaxRank(16);
  private static final Triples ENTRIES = Tastes.draw(20, 1);
  private static final Observations GOOD = Tastes.observe(ENTRIES, e -> true);
  private static final int[] SHUFFLE =
      new Random(1).ints(ENTRIES.size(), 0, ENTRIES.size()).toArray();

  private static Observations changed(IntUnaryOperator item, IntToDoubleFunction value) {
    Observations known = new Observations(Tastes.USERS, Tastes.ITEMS);
    for (int e = 0; e < ENTRIES.size(); e++) {
      known.add(ENTRIES.user(e), item.applyAsInt(e), value.applyAsDouble(e));
    }
    return known;
  }

  private static Observations values(IntToDoubleFunction value) {
    return changed(ENTRIES::item, value);
  }

  static Stream<Arguments> badStarts() {
    Observations few = Tastes.observe(ENTRIES, e -> e < ENTRIES.size() / 20);
    Observations shuffledItems = changed(e -> ENTRIES.item(SHUFFLE[e]), e -> 1);
    return Stream.of(
        Arguments.of("no columns", values(e -> ENTRIES.value(SHUFFLE[e])), RATINGS, RATINGS),
        Arguments.of("no columns", values(e -> 3), RATINGS, RATINGS),
        Arguments.of("damaged", values(e -> 2 * ENTRIES.value(e)), RATINGS, RATINGS),
        Arguments.of(
            "damaged", values(e -> ENTRIES.value(e % 5 == 0 ? SHUFFLE[e] : e)), RATINGS, RATINGS),
        Arguments.of("other settings", GOOD, RATINGS.withMaxRank(1), RATINGS),
        Arguments.of("cut short", GOOD, RATINGS.withMaxIter(2), RATINGS),
        Arguments.of("damaged", shuffledItems, EVENTS, EVENTS),
        Arguments.of("grown", few, EVENTS, EVENTS),
        Arguments.of("other settings", GOOD, EVENTS.withLambda(4), EVENTS));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("badStarts")
  void aBadStartEndsAtTheFreshFit(
      String reason, Observations earlier, Settings then, Settings now) {
    Completion warm = Completion.fit(earlier, then).refit(GOOD, now);
    assertThat(warm.rowFactors(7)).isEqualTo(Completion.fit(GOOD, now).rowFactors(7));
    assertThat(warm.warnings()).anyMatch(w -> w.contains(reason) && w.contains("started afresh"));
  }

  @Test
  void aWindowThatSlidesIsSearchedAgainOnceAFifthOfItIsNew() {
    List<Boolean> afresh = new ArrayList<>();
    Completion fit = Completion.fit(window(0), RATINGS);
    for (int night = 1; night <= 4; night++) {
      fit = fit.refit(window(night), RATINGS);
      afresh.add(fit.warnings().stream().anyMatch(w -> w.contains("changed as much")));
    }
    assertThat(afresh).containsExactly(false, false, true, false);
  }

  /** Each night, 9% of the window's users are replaced. */
  private static Observations window(int night) {
    return Tastes.observe(
        ENTRIES, e -> ENTRIES.user(e) >= 36 * night && ENTRIES.user(e) < 400 + 36 * night);
  }

  @Test
  void aStartIsKeptByAFitThatHasFewIterations() {
    Settings brief = RATINGS.withMaxIter(3);
    Completion first = Completion.fit(GOOD, brief);
    assertThat(Tastes.error(0, Tastes.USERS, first.refit(GOOD, brief)::predict))
        .isLessThan(Tastes.error(0, Tastes.USERS, first::predict));
  }

  @Test
  void aFitThatStartedAgainResumesWhereItWas() {
    Model damaged = Problems.fit(values(e -> 2 * ENTRIES.value(e)), RATINGS).model();
    List<Snapshot> saved = new ArrayList<>();
    Fit whole = fit(damaged, null, saved);
    List<Snapshot> after = new ArrayList<>();
    Fit resumed = fit(damaged, saved.get(saved.size() - 2), after);
    assertThat(after).hasSize(1);
    assertThat(resumed.solution().outcome()).isEqualTo(whole.solution().outcome());
    assertThat(fit(damaged, saved.get(0), after).solution().outcome())
        .isEqualTo(whole.solution().outcome());
  }

  private static Fit fit(Model start, Snapshot resumed, List<Snapshot> saved) {
    try (Engine engine = Problems.engine(GOOD, 2)) {
      return Fitter.fit(
          engine,
          RATINGS,
          start,
          new Monitor() {
            @Override
            public void progress(Iteration iteration) {}

            @Override
            public Snapshot resume(long fingerprint) {
              return resumed;
            }

            @Override
            public void checkpoint(Supplier<Snapshot> state) {
              saved.add(state.get());
            }
          });
    }
  }
}
