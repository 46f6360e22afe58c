package rankfill.core.internal.prior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.Duplicates;
import rankfill.core.Tastes;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;

class PatternTest {
  private static final int USERS = 4000;
  private static final int ITEMS = 200;
  private static final int PER_USER = 20;

  @Test
  void randomCellsHaveNone() {
    assertThat(width(cells((user, draw) -> draw), USERS, ITEMS)).isZero();
  }

  @Test
  void aFewCellsApartFromAllOthersAreNone() {
    // They give a second singular value of 1.
    Triples entries = cells((user, draw) -> draw);
    entries.add(USERS, ITEMS, 1, 1);
    entries.add(USERS + 1, ITEMS, 1, 1);
    assertThat(width(entries, USERS + 2, ITEMS + 1)).isZero();
  }

  @Test
  void twoGroupsOfUsersAreOne() {
    assertThat(
            width(cells((user, draw) -> draw < 50 ? draw : draw / 2 * 2 + user % 2), USERS, ITEMS))
        .isPositive();
  }

  @Test
  void oneRoundFromAnEarlierPatternFindsTheVectorsThatStandOut() {
    Triples all = Tastes.draw(20, 1);
    Triples most = new Triples(0);
    for (int e = 0; e < all.size(); e++) {
      if (e % 20 > 0) {
        most.add(all.user(e), all.item(e), 1, 1);
      }
    }
    FloatMatrix cold = projection(all, null);
    FloatMatrix warm = projection(all, projection(most, null));
    for (int i = 0; i < Tastes.ITEMS; i += 7) {
      // The products of rows do not depend on how vectors of equal strength are turned.
      assertThat(product(warm, 0, i))
          .isCloseTo(product(cold, 0, i), within(0.05 * product(cold, 0, 0)));
    }
  }

  private static double product(FloatMatrix rows, int i, int j) {
    return IntStream.range(0, Tastes.GROUPS)
        .mapToDouble(k -> rows.get(i, k) * rows.get(j, k))
        .sum();
  }

  private static FloatMatrix projection(Triples entries, FloatMatrix earlier) {
    try (Engine engine =
        new DriverEngine(List.of(entries), Tastes.USERS, Tastes.ITEMS, Duplicates.MEAN, 2, 2)) {
      return Pattern.of(
              engine,
              engine.counts(Side.USERS),
              engine.counts(Side.ITEMS),
              entries.size(),
              0,
              earlier == null ? null : engine.hold(Side.ITEMS, earlier))
          .projection()
          .whole();
    }
  }

  /** Each user's items, chosen from uniform draws. */
  private static Triples cells(IntBinaryOperator item) {
    SplittableRandom random = new SplittableRandom(1);
    Triples entries = new Triples(0);
    for (int e = 0; e < USERS * PER_USER; e++) {
      entries.add(e % USERS, item.applyAsInt(e % USERS, random.nextInt(ITEMS)), 1, 1);
    }
    return entries;
  }

  private static int width(Triples entries, int users, int items) {
    try (Engine engine = new DriverEngine(List.of(entries), users, items, Duplicates.MEAN, 2, 2)) {
      return Pattern.of(
              engine, engine.counts(Side.USERS), engine.counts(Side.ITEMS), entries.size(), 0, null)
          .width();
    }
  }
}
