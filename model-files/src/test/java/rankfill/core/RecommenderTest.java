package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.core.Recommender.Item;
import rankfill.core.internal.model.Model;
import rankfill.internal.modelfolder.RandomModels;

class RecommenderTest {
  private static final int ITEMS = 300;
  private static final Model MODEL = RandomModels.draw(3, 40, ITEMS, 4, true);

  @TempDir static Path folder;
  private static Recommender recommender;

  @BeforeAll
  static void open() throws IOException {
    RandomModels.save(MODEL, folder.resolve("model"));
    recommender = Recommender.open(folder.resolve("model"));
  }

  @Test
  void anIdMayBeSpelledAsANumberOrAsText() {
    var expected = new Recommender.Prediction(MODEL.predict(2, 5), MODEL.standardDeviation(2, 5));
    for (Object item : List.of(50, 50L, "50", 50.0)) {
      assertThat(recommender.predict("u2", item)).isEqualTo(expected);
    }
    assertThat(recommender.hasItem("050")).isFalse();
    assertThat(recommender.predict("nobody", 50).value()).isEqualTo(3 + MODEL.items().offset(5));
    assertThat(recommender.predict("nobody", 50).standardDeviation())
        .isGreaterThan(expected.standardDeviation());
  }

  @Test
  void listsOnManyThreadsEqualBruteForce() {
    IntStream.range(0, 40)
        .parallel()
        .forEach(
            user -> {
              List<Integer> excluded = IntStream.range(0, 200).map(k -> 30 * k).boxed().toList();
              assertList(
                  recommender.recommend("u" + user, 7, excluded),
                  item -> item % 3 != 0,
                  item -> MODEL.predict(user, item),
                  1e-12);
            });
    assertThat(recommender.recommend("u1", Integer.MAX_VALUE)).hasSize(ITEMS);
  }

  @Test
  void anUnknownUserGetsThePopularItems() {
    assertList(recommender.recommend("nobody", 7), item -> true, MODEL.items()::entries, 0);
    assertThat(recommender.recommendForHistory(Map.of("no such item", 5), 7))
        .isEqualTo(recommender.recommend("nobody", 7));
  }

  @Test
  void similarItemsGoByTheirCosine() {
    assertList(
        recommender.similar(90, 7),
        item -> item != 9,
        item -> dot(9, item) / Math.sqrt(dot(9, 9) * dot(item, item)),
        1e-12);
  }

  @Test
  void aKnownUsersValuesAsAHistoryGiveThatUsersList() {
    Map<Integer, Double> history = new HashMap<>();
    IntStream.range(0, 200).forEach(item -> history.put(10 * item, MODEL.predict(4, item)));
    assertList(
        recommender.recommendForHistory(history, 7),
        item -> item >= 200,
        item -> MODEL.predict(4, item),
        0.05);
  }

  @Test
  void badRequestsAreRefusedByName() throws IOException {
    assertThatThrownBy(() -> recommender.recommend("u1", 0)).hasMessageContaining("at least 1");
    assertThatThrownBy(() -> recommender.similar(5, 3)).hasMessageContaining("not know the item 5");
    assertThatThrownBy(() -> recommender.predict(List.of(), 0)).hasMessageContaining("An id is");
    assertThatThrownBy(() -> recommender.recommendForHistory(Map.of(10, Double.NaN), 3))
        .hasMessageContaining("the value NaN");
    assertThatThrownBy(() -> recommender.recommendForHistory(Map.of(10, 1e300), 3))
        .hasMessageContaining("too far");
    assertThatThrownBy(() -> Recommender.open(folder.resolve("none")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("does not exist");
    RandomModels.save(RandomModels.draw(1, 3, 3, 0, false), folder.resolve("flat"));
    assertThatThrownBy(() -> Recommender.open(folder.resolve("flat")).similar(10, 3))
        .hasMessageContaining("nothing to compare");
  }

  private static double dot(int a, int b) {
    return IntStream.range(0, MODEL.rank())
        .mapToDouble(k -> MODEL.items().feature(a, k) * MODEL.items().feature(b, k))
        .sum();
  }

  private static void assertList(
      List<Item> found, IntPredicate allowed, IntToDoubleFunction score, double tolerance) {
    List<Integer> best =
        IntStream.range(0, ITEMS)
            .filter(allowed)
            .boxed()
            .sorted(Comparator.comparingDouble(item -> -score.applyAsDouble(item)))
            .limit(7)
            .toList();
    assertThat(found.stream().map(Item::id)).isEqualTo(best.stream().map(i -> 10 * i).toList());
    for (int k = 0; k < best.size(); k++) {
      assertThat(found.get(k).score())
          .isCloseTo(score.applyAsDouble(best.get(k)), within(tolerance));
    }
  }
}
