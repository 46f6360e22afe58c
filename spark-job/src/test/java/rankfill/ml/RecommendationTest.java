package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Fixtures;

class RecommendationTest {
  private static final Dataset<Row> RATINGS = wide();
  private static final MatrixCompletionModel MODEL =
      new MatrixCompletion().setClipMin(-0.1).setClipMax(0.1).fit(RATINGS);

  /** More items than one tile holds, and a user 0 who rated them all. */
  private static Dataset<Row> wide() {
    return Fixtures.spark()
        .sql(
            "select int(u.id) user, int(i.id) item, sin(u.id) * cos(3 * i.id) + cos(2 * u.id) * sin(i.id) + i.id / 300 + hash(u.id, i.id) / 2e10 rating"
                + " from range(70) u, range(500) i where u.id = 0 or pmod(hash(i.id, u.id), 3) = 0");
  }

  @ParameterizedTest
  @CsvSource({
    "user, 7, false",
    "user, 7, true",
    "user, 600, true",
    "item, 5, false",
    "item, 5, true"
  })
  void listsMatchABruteForceRankingOfUnclippedScores(String side, int count, boolean exclude) {
    MODEL.userFactors().createOrReplaceTempView("u");
    MODEL.itemFactors().createOrReplaceTempView("i");
    Dataset<Row> all =
        Fixtures.spark()
            .sql(
                "select u.id user, i.id item, u.offset + i.offset + aggregate(zip_with(u.features, i.features, (a, b) -> double(a) * b), 0d, (s, x) -> s + x) score from u, i");
    String other = side.equals("user") ? "item" : "user";
    Map<Integer, List<Row>> expected =
        (exclude ? all.join(RATINGS, new String[] {"user", "item"}, "left_anti") : all)
            .select(side, other, "score").collectAsList().stream()
                .sorted(Comparator.comparingDouble(row -> -row.getDouble(2)))
                .collect(Collectors.groupingBy(row -> row.getInt(0)));
    Dataset<Row> found =
        side.equals("user")
            ? exclude
                ? MODEL.recommendForAllUsers(count, RATINGS)
                : MODEL.recommendForAllUsers(count)
            : exclude
                ? MODEL.recommendForAllItems(count, RATINGS)
                : MODEL.recommendForAllItems(count);
    List<Row> lists =
        found.select(side, "recommendations." + other, "recommendations.rating").collectAsList();
    assertThat(lists).hasSize(side.equals("user") ? 70 : 500);
    for (Row list : lists) {
      List<Row> best =
          expected.getOrDefault(list.getInt(0), List.of()).stream().limit(count).toList();
      assertThat(list.getList(1))
          .containsExactlyInAnyOrderElementsOf(best.stream().map(row -> row.get(1)).toList());
      assertThat(
              list.<Float>getList(2).stream().mapToDouble(score -> score - MODEL.mean()).toArray())
          .containsExactly(
              best.stream().mapToDouble(row -> row.getDouble(2)).toArray(), within(1e-5));
    }
  }

  @Test
  void subsetsDropRepeatedAndUnknownIds() {
    Dataset<Row> ids =
        Fixtures.frame(
            "user int, item int",
            RowFactory.create(3, 4),
            RowFactory.create(3, 4),
            RowFactory.create(9999, null));
    assertThat(MODEL.recommendForUserSubset(ids, 4, RATINGS).collectAsList())
        .isEqualTo(MODEL.recommendForAllUsers(4, RATINGS).filter("user = 3").collectAsList())
        .hasSize(1);
    assertThat(MODEL.recommendForItemSubset(ids, 4).collectAsList())
        .isEqualTo(MODEL.recommendForAllItems(4).filter("item = 4").collectAsList())
        .hasSize(1);
    assertThat(MODEL.recommendForUserSubset(ids.limit(0), 4).count()).isZero();
    assertThatThrownBy(() -> MODEL.recommendForAllUsers(0)).hasMessageContaining("at least 1");
  }

  @Test
  void similarItemsHaveTheHighestCosines() {
    List<List<Float>> features =
        MODEL.itemFactors().orderBy("id").collectAsList().stream()
            .map(row -> row.<Float>getList(1))
            .toList();
    BiFunction<Integer, Integer, Double> dot =
        (a, b) ->
            IntStream.range(0, MODEL.rank())
                .mapToDouble(k -> features.get(a).get(k) * features.get(b).get(k))
                .sum();
    double[] expected =
        IntStream.range(0, 500)
            .filter(j -> j != 4)
            .mapToDouble(j -> -dot.apply(4, j) / Math.sqrt(dot.apply(4, 4) * dot.apply(j, j)))
            .sorted()
            .limit(40)
            .toArray();
    List<Float> found =
        MODEL
            .similarItems(Fixtures.frame("item int", RowFactory.create(4)), 40)
            .select("similar.similarity")
            .first()
            .getList(0);
    assertThat(found.stream().mapToDouble(cosine -> -cosine).toArray())
        .containsExactly(expected, within(1e-5));
  }

  @Test
  void rankZeroRecommendsByItemOffset() {
    MatrixCompletionModel offsets = new MatrixCompletion().setRank(0).fit(RATINGS);
    Object best = offsets.itemFactors().orderBy(functions.desc("offset")).first().get(0);
    assertThat(
            offsets
                .recommendForAllUsers(1)
                .selectExpr("recommendations[0].item")
                .distinct()
                .collectAsList())
        .containsExactly(RowFactory.create(best));
  }
}
