package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;
import rankfill.core.Settings;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.synthetic.OrderGenerator;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.json.Records;

/** A model that ranks by time is the same on every engine, and whole or in shards. */
class RankingByTimeOnSparkTest {
  private static final Dataset<Row> ORDERS = orders();

  @TempDir Path folder;

  @AfterEach
  void useTheOrdinarySession() {
    SparkSession.setActiveSession(Fixtures.spark());
  }

  private static Dataset<Row> orders() {
    OrderGenerator generator = new OrderGenerator(120, 40, 2400, 4, 1);
    List<Row> rows = new ArrayList<>();
    for (int user = 0; user < 120; user++) {
      Triples orders = generator.orders(user);
      for (int e = 0; e < orders.size(); e++) {
        rows.add(RowFactory.create(2 * user, orders.item(e), orders.time(e)));
      }
    }
    return Fixtures.frame("user int, item int, time double", rows.toArray(Row[]::new));
  }

  private static MatrixCompletion estimator(String goal) {
    return new MatrixCompletion()
        .setImplicitPrefs(true)
        .setTimeCol("time")
        .setGoal(goal)
        .setRank(3)
        .setMaxIter(2)
        .setNumBlocks(2);
  }

  @Test
  void bothLayoutsLearnWhatThreadsLearn() {
    double[] expected = scores(estimator("next").setEngine("driver").fit(ORDERS));
    assertThat(scores(estimator("next").setEngine("spark").fit(ORDERS))).isEqualTo(expected);
    assertThat(scores(estimator("next").fit(Fixtures.in(Fixtures.shardingSession(), ORDERS))))
        .containsExactly(expected, within(1e-2));
  }

  @Test
  void shardsDoAllThatTheWholeModelDoes() throws IOException {
    SparkSession sharding = Fixtures.shardingSession();
    MatrixCompletionModel sharded = estimator("period").fit(Fixtures.in(sharding, ORDERS));
    assertThat(sharded.userFactors().rdd().toDebugString()).contains("Rankfill model");
    String path = folder.resolve("model").toString();
    sharded.save(path);
    MatrixCompletionModel whole = MatrixCompletionModel.read().session(Fixtures.spark()).load(path);
    Dataset<Row> newcomers =
        ORDERS.filter("user % 20 = 0").selectExpr("user + 1 user", "item", "time");
    // The item -1 is new, and sorts first, so the events in every shard must be renumbered.
    Dataset<Row> fresh =
        ORDERS
            .filter("user % 6 = 0 and item % 2 = 0")
            .selectExpr("user", "item - 1 item", "time + 3e7 time");
    List<Function<MatrixCompletionModel, Dataset<Row>>> uses =
        List.of(
            model -> model.recommendForAllUsers(3),
            model -> model.recommendForAllItems(2),
            model -> model.setPopularFallback(true).recommendForUserSubset(newcomers, 3),
            model -> model.foldIn(newcomers).recommendForUserSubset(newcomers, 3),
            model ->
                model
                    .rankingMetrics(fresh, 5, ORDERS)
                    .selectExpr("source", "withRepeats", "float(ndcg)"));
    assertThat(rows(whole.rankingMetrics(fresh, 5, ORDERS).filter("withRepeats").select("source")))
        .containsExactly("[model]", "[ownHistory]", "[popularity]", "[trending]");
    for (Function<MatrixCompletionModel, Dataset<Row>> use : uses) {
      assertThat(rows(use.apply(sharded))).isNotEmpty().isEqualTo(rows(use.apply(whole)));
    }
    // An update sums each item's trends over the shards, in another order than over a whole model.
    MatrixCompletionModel updatedShards = sharded.update(fresh);
    MatrixCompletionModel updatedWhole = whole.update(fresh);
    Function<MatrixCompletionModel, List<String>> items =
        model -> rows(model.recommendForAllUsers(3).select("user", "recommendations.item"));
    assertThat(items.apply(updatedShards)).hasSize(120).isEqualTo(items.apply(updatedWhole));
    assertThat(scores(updatedShards)).containsExactly(scores(updatedWhole), within(1e-5));
  }

  @Test
  void aResumedFitInShardsLearnsTheSameRanking() {
    assertThatThrownBy(() -> weights(folder, step -> assertThat(step.number()).isLessThan(2)))
        .isInstanceOf(AssertionError.class);
    List<Integer> numbers = new ArrayList<>();
    assertThat(weights(folder, step -> numbers.add(step.number())))
        .isEqualTo(weights(null, step -> {}));
    assertThat(numbers).containsExactly(2);
  }

  private static String weights(Path checkpoints, Consumer<Iteration> progress) {
    Dataset<Row> data = Fixtures.in(Fixtures.shardingSession(), ORDERS.selectExpr("*", "1 rating"));
    Settings settings = Settings.defaults().withImplicitPrefs(true).withRank(3).withMaxIter(2);
    Terms terms =
        Fixtures.train(data, settings, EngineKind.SPARK, 2, checkpoints, progress).model().terms();
    return Records.write(((RankerTerms) terms).weights());
  }

  /** Scores are compared and not items, since rounding may swap two that nearly tie. */
  private static double[] scores(MatrixCompletionModel model) {
    return model
        .recommendForAllUsers(2)
        .orderBy("user")
        .selectExpr("explode(recommendations.rating)")
        .collectAsList()
        .stream()
        .mapToDouble(row -> row.getFloat(0))
        .toArray();
  }

  private static List<String> rows(Dataset<Row> frame) {
    return frame.collectAsList().stream().map(Row::toString).sorted().toList();
  }
}
