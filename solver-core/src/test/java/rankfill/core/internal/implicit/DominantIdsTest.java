package rankfill.core.internal.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.Completion;
import rankfill.core.Observations;
import rankfill.core.Settings;
import rankfill.core.Tastes;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;

class DominantIdsTest {
  private static final Settings IMPLICIT =
      Settings.defaults().withImplicitPrefs(true).withNeighbours(false);
  private static final Triples EVENTS = Tastes.draw(15, 1);
  private static final int EXTRA = 6000;

  @ParameterizedTest
  @CsvSource({"USERS, 1", "USERS, 2", "ITEMS, 1"})
  void idsThatOnlyADominantOneHasChangeNothingForTheRest(Side side, int dominant) {
    boolean bot = side == Side.USERS;
    Observations events =
        new Observations(
            Tastes.USERS + (bot ? dominant : EXTRA), Tastes.ITEMS + (bot ? EXTRA : dominant));
    for (int e = 0; e < EVENTS.size(); e++) {
      events.add(EVENTS.user(e), EVENTS.item(e), 1);
    }
    for (int k = 0; k < dominant * EXTRA; k++) {
      events.add(Tastes.USERS + (bot ? k / EXTRA : k), Tastes.ITEMS + (bot ? k % EXTRA : 0), 1);
    }

    Completion clean = Completion.fit(Tastes.observe(EVENTS, e -> true), IMPLICIT);
    Completion fit = Completion.fit(events, IMPLICIT);

    assertThat(fit.rank()).isEqualTo(clean.rank());
    Completion grown = fit.foldIn(new Observations(1, fit.columns()).add(0, 3, 1).add(0, 9, 1));
    Completion cleanGrown =
        clean.foldIn(new Observations(1, Tastes.ITEMS).add(0, 3, 1).add(0, 9, 1));
    for (int item = 0; item < Tastes.ITEMS; item++) {
      assertThat(fit.predict(item, item)).isCloseTo(clean.predict(item, item), within(1e-4));
      assertThat(grown.predict(fit.rows(), item))
          .isCloseTo(cleanGrown.predict(Tastes.USERS, item), within(1e-4));
    }
    assertThat(fit.warnings()).anyMatch(warning -> warning.startsWith("6,000 of the"));
    if (!bot) {
      assertThat(fit.recommend(Tastes.USERS, 1))
          .as("the most popular item")
          .containsExactly(Tastes.ITEMS);
    }
  }

  @Test
  void anItemThatEveryoneHasBesideOthersStaysInTheFit() {
    Observations events = Tastes.observe(EVENTS, e -> e % 4 == 0);
    for (int user = 1; user < Tastes.USERS; user++) {
      events.add(user, 1, 1);
    }
    Completion fit = Completion.fit(events, IMPLICIT);
    assertThat(fit.warnings()).isEmpty();
    assertThat(fit.recommend(0, 1)).containsExactly(1);
  }
}
