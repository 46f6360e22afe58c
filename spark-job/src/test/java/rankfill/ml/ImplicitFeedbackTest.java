package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.evaluation.RankingEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.mllib.evaluation.RankingMetrics;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.internal.spark.frame.EntryColumns;
import scala.Tuple2;

/** Users and items fall into four groups, and most clicks stay within a group. */
class ImplicitFeedbackTest {
  private static final Dataset<Row> CLICKS =
      Fixtures.in(
          Fixtures.spark(),
          Fixtures.spark()
              .sql(
                  "select int(u.id) user, concat('i', i.id) item from range(120) u, range(60) i"
                      + " where pmod(hash(u.id, i.id), 100) < if(u.id % 4 = i.id % 4, 60, 2)"));
  private static final Dataset<Row> TRAINING =
      CLICKS.filter("pmod(hash(item, user), 5) > 0 and user != 7 and item != 'i9'");
  private static final Dataset<Row> TEST = CLICKS.except(TRAINING);
  private static final MatrixCompletionModel MODEL = estimator().fit(TRAINING);

  private static MatrixCompletion estimator() {
    return new MatrixCompletion().setImplicitPrefs(true).setMaxRank(8);
  }

  @Test
  void metricsEqualSparksOwnAndBeatPopularity() {
    Map<Integer, Object[]> lists = new HashMap<>();
    MODEL
        .copy(ParamMap.empty())
        .setPopularFallback(true)
        .recommendForUserSubset(TEST, 5, TRAINING)
        .select("user", "recommendations.item")
        .collectAsList()
        .forEach(row -> lists.put(row.getInt(0), row.getList(1).toArray()));
    List<Tuple2<Object, Object>> pairs =
        TEST.groupBy("user").agg(functions.collect_set("item")).collectAsList().stream()
            .map(
                row ->
                    new Tuple2<Object, Object>(lists.get(row.getInt(0)), row.getList(1).toArray()))
            .toList();
    RankingMetrics<Object> sparks =
        new RankingMetrics<>(
            EntryColumns.context(TEST).parallelize(pairs).rdd(), scala.reflect.ClassTag.Object());
    List<Row> found = MODEL.rankingMetrics(TEST, 5, TRAINING).collectAsList();
    assertThat(
            Stream.of("recall", "ndcg", "precision", "map")
                .mapToDouble(name -> found.get(0).<Double>getAs(name))
                .toArray())
        .containsExactly(
            new double[] {
              sparks.recallAt(5),
              sparks.ndcgAt(5),
              sparks.precisionAt(5),
              sparks.meanAveragePrecisionAt(5)
            },
            within(1e-12));
    assertThat(found.get(0).<Long>getAs("users")).isEqualTo(pairs.size());
    assertThat(found.get(1).getString(0)).isEqualTo("popularity");
    assertThat(sparks.ndcgAt(5)).isGreaterThan(2 * found.get(1).<Double>getAs("ndcg"));
    assertThat(
            new RankingEvaluator()
                .setMetricName("ndcgAtK")
                .setK(5)
                .evaluate(MODEL.rankingLists(TEST, 5, TRAINING)))
        .isCloseTo(sparks.ndcgAt(5), within(1e-12));
  }

  @Test
  void crossValidationByRankingPrefersEnoughColumns() {
    MatrixCompletion estimator = estimator().setRankingLength(5);
    CrossValidatorModel best =
        new CrossValidator()
            .setEstimator(estimator)
            .setEvaluator(new RankingEvaluator().setMetricName("ndcgAtK").setK(5))
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.maxRank(), new int[] {1, 8}).build())
            .setNumFolds(2)
            .fit(CLICKS);
    assertThat(best.avgMetrics()[1]).isGreaterThan(best.avgMetrics()[0] + 0.05);
  }

  @Test
  void onlyAPositiveValueIsAnEventAndItsSizeDoesNotCount() {
    Dataset<Row> valued =
        TRAINING
            .selectExpr("*", "1 + user % 7 rating")
            .union(TEST.selectExpr("*", "-(user % 2)"))
            .union(TEST.selectExpr("null", "item", "3"));
    MatrixCompletionModel model = estimator().fit(valued);
    assertThat(model.itemFactors().select("id", "features").collectAsList())
        .isEqualTo(MODEL.itemFactors().select("id", "features").collectAsList());
    assertThat(model.summary().warnings())
        .anyMatch(warning -> warning.startsWith("Skipped " + 2 * TEST.count() + " rows"));
    assertThatThrownBy(() -> estimator().setRatingCol("plays").fit(TRAINING))
        .hasMessageContaining("no column plays");
    assertThatThrownBy(() -> estimator().setStdDevCol("sd").fit(TRAINING))
        .hasMessageContaining("stdDevCol does not apply");
    assertThatThrownBy(() -> new MatrixCompletion().fit(TRAINING))
        .hasMessageContaining("implicitPrefs");
  }

  @Test
  void anUnknownUserGetsThePopularItemsOnlyWhenAsked() {
    Dataset<Row> unknown = Fixtures.frame("user long", RowFactory.create(1L << 40));
    assertThat(MODEL.recommendForUserSubset(unknown, 1).count()).isZero();
    Row row =
        MODEL
            .copy(ParamMap.empty())
            .setPopularFallback(true)
            .recommendForUserSubset(unknown, 1)
            .selectExpr("user", "bigint(recommendations[0].rating)", "source")
            .first();
    long most = TRAINING.groupBy("item").count().agg(functions.max("count")).first().getLong(0);
    assertThat(row).isEqualTo(RowFactory.create(1L << 40, most, "popular"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void attributesPlaceIdsWithoutEntriesInEitherLayout(boolean inShards) {
    SparkSession session = inShards ? Fixtures.shardingSession() : Fixtures.spark();
    Dataset<Row> users = session.range(124).selectExpr("id", "concat('group ', id % 4) taste");
    Dataset<Row> items =
        session.range(64).selectExpr("concat('i', id) id", "concat('group ', id % 4) genre");
    MatrixCompletionModel model =
        estimator()
            .setMaxRank(4)
            .setMaxIter(6)
            .setNumBlocks(2)
            .setUserFeatures(users.filter("id < 122"))
            .setItemFeatures(items.limit(60))
            .fit(Fixtures.in(session, TRAINING))
            .withFeatures(users.filter("id = 122"), items)
            .foldIn(
                Fixtures.in(session, CLICKS).filter("user = 3").selectExpr("500 user", "item"),
                users,
                null);
    // Users 7 and 121 were placed in the fit, 122 and 123 after it; 500 has user 3's clicks.
    List<Row> best =
        model
            .recommendForUserSubset(
                session.sql("select explode(array(7, 121, 122, 123, 500)) user"), 16)
            .selectExpr("user", "recommendations.item")
            .collectAsList();
    assertThat(best).hasSize(5);
    for (Row list : best) {
      int group = list.getInt(0) == 500 ? 3 : list.getInt(0) % 4;
      assertThat(list.<String>getList(1))
          .containsExactlyInAnyOrderElementsOf(
              IntStream.range(0, 16).mapToObj(k -> "i" + (4 * k + group)).toList());
    }
    assertThatThrownBy(() -> MODEL.withFeatures(users, null))
        .hasMessageContaining("without attributes of its users");
  }
}
