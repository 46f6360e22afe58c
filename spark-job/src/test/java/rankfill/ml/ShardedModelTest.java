package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Fixtures;
import rankfill.cli.Cli;
import rankfill.internal.json.Json;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.frame.EntryColumns;

/** A model in shards does all that the same model does when it is whole. */
class ShardedModelTest {
  @TempDir Path folder;

  @AfterEach
  void useTheOrdinarySession() {
    SparkSession.setActiveSession(Fixtures.spark());
  }

  @ParameterizedTest
  @CsvSource({"user, item", "item user, user item"})
  void whicheverSideIsSharded(String user, String item) throws IOException {
    SparkSession sharding = Fixtures.shardingSession();
    Dataset<Row> data = Fixtures.in(sharding, Fixtures.ratings()).selectExpr(user, item, "rating");
    MatrixCompletion estimator =
        new MatrixCompletion().setMaxRank(4).setMaxIter(3).setNumBlocks(3).setStdDevCol("sd");
    estimator.fit(data).save(folder.resolve("fitted").toString());
    MatrixCompletionModel sharded =
        MatrixCompletionModel.read().session(sharding).load(folder.resolve("fitted").toString());
    MatrixCompletionModel whole =
        MatrixCompletionModel.read()
            .session(Fixtures.spark())
            .load(folder.resolve("fitted").toString());
    assertThat(sharded.userFactors().union(sharded.itemFactors()).rdd().toDebugString())
        .contains("Rankfill model");

    Dataset<Row> pairs =
        data.selectExpr(
            "if(item % 9 = 0, null, user * 2 - 7) user", "item + 3 item", "array(rating) note");
    Dataset<Row> newcomers =
        data.filter("user % 10 = 0").selectExpr("user * 3 - 20 user", "item", "rating");
    Dataset<Row> fresh = data.filter("item % 20 < 2").selectExpr("user", "item * 2 item", "rating");
    Dataset<Row> known = data.filter("(user + item) % 3 > 0");
    List<Function<MatrixCompletionModel, Dataset<Row>>> uses =
        new ArrayList<>(
            List.of(
                model -> model.userFactors().union(model.itemFactors()),
                model -> model.transform(pairs),
                model -> model.transform(pairs).select(pairs.col("user"), pairs.col("note")),
                model ->
                    model.transform(pairs.as("p")).filter("p.item > 5").selectExpr("p.user", "sd"),
                model -> model.recommendForAllItems(3, known),
                model -> model.setPopularFallback(true).recommendForUserSubset(pairs, 2),
                model -> model.similarItems(pairs, 2),
                model ->
                    model
                        .rankingMetrics(data.except(known), 5, known)
                        .selectExpr("source", "users", "float(ndcg)", "coverage"),
                model -> model.recommendForAllUsers(3, known, pairs.filter("item % 4 = 0")),
                model -> model.rankCandidates(known, 3),
                model -> model.update(fresh).vectors("items"),
                model -> model.foldIn(newcomers).transform(newcomers)));
    for (Function<MatrixCompletionModel, Dataset<Row>> use : uses) {
      assertThat(rows(use.apply(sharded))).isNotEmpty().isEqualTo(rows(use.apply(whole)));
    }

    estimator.setWarmStart(folder.resolve("fitted").toString()).setMaxIter(1);
    Dataset<Row> more = data.union(newcomers);
    assertThat(predictions(estimator.fit(more), newcomers))
        .containsExactly(
            predictions(estimator.fit(Fixtures.in(Fixtures.spark(), more)), newcomers),
            within(1e-3));
  }

  @Test
  void historiesStayWithTheirUsers() throws IOException {
    Dataset<Row> events =
        Fixtures.spark()
            .read()
            .option("header", true)
            .schema("user string, item int")
            .csv("src/test/resources/format-2/events.csv");
    MatrixCompletion estimator =
        new MatrixCompletion().setImplicitPrefs(true).setMaxRank(2).setMaxIter(8).setNumBlocks(3);
    MatrixCompletionModel sharded = estimator.fit(Fixtures.in(Fixtures.shardingSession(), events));
    assertThat(sharded.userFactors().rdd().toDebugString()).contains("Rankfill model");
    sharded.save(folder.resolve("events").toString());
    MatrixCompletionModel whole =
        MatrixCompletionModel.read()
            .session(Fixtures.spark())
            .load(folder.resolve("events").toString());
    assertThat(
            Json.parse(Files.readString(folder.resolve("events/summary.json")))
                .at("/listing/neighbours")
                .asDouble())
        .isPositive();
    assertThat(rows(sharded.recommendForAllUsers(3, events)))
        .isNotEmpty()
        .isEqualTo(rows(whole.recommendForAllUsers(3, events)));
    assertThat(predictions(sharded, events))
        .containsExactly(predictions(estimator.fit(events), events), within(1e-3));
  }

  @Test
  void shardsInSparksCheckpointFolderOutliveTheExecutorsCaches() {
    SparkSession sharding = Fixtures.shardingSession();
    SparkContext context = sharding.sparkContext();
    Dataset<Row> data = Fixtures.in(sharding, Fixtures.ratings());
    Set<Object> before = Set.copyOf(EntryColumns.context(sharding).getPersistentRDDs().keySet());
    context.setCheckpointDir(folder.toString());
    try {
      MatrixCompletionModel model =
          new MatrixCompletion().setMaxRank(4).setMaxIter(2).setNumBlocks(2).fit(data);
      double[] expected = predictions(model, data);
      List<Integer> cached =
          EntryColumns.context(sharding).getPersistentRDDs().keySet().stream()
              .filter(id -> !before.contains(id))
              .toList();
      assertThat(cached).isNotEmpty();
      cached.forEach(id -> context.unpersistRDD(id, true));
      assertThat(predictions(model, data)).isEqualTo(expected);
    } finally {
      context.setCheckpointDir(null);
    }
  }

  @Test
  void aLoadedModelCanBeSavedOverItsOwnFolder() throws IOException {
    SparkSession sharding = Fixtures.shardingSession();
    Dataset<Row> data = Fixtures.in(sharding, Fixtures.ratings());
    String path = folder.resolve("model").toString();
    MatrixCompletion estimator = new MatrixCompletion().setMaxRank(2).setMaxIter(1).setNumBlocks(3);
    MatrixCompletionModel fitted = estimator.fit(data);
    fitted.save(path);
    Set<Integer> before = Set.copyOf(EntryColumns.context(sharding).getPersistentRDDs().keySet());
    MatrixCompletionModel loaded = MatrixCompletionModel.read().session(sharding).load(path);
    Dataset<Row> planned = loaded.userFactors();
    loaded.write().overwrite().save(path);
    EntryColumns.context(sharding)
        .getPersistentRDDs()
        .forEach(
            (id, rdd) -> {
              if (!before.contains(id)) {
                rdd.unpersist(true);
              }
            });
    assertThat(rows(planned)).isEqualTo(rows(fitted.userFactors()));

    fitted.write().overwrite().save(path);
    assertThatThrownBy(() -> loaded.userFactors().count()).hasMessageContaining("was replaced");
  }

  @Test
  void commandsWriteTheSameRows() throws IOException {
    Path input = Files.writeString(folder.resolve("ratings.csv"), Fixtures.text("u%d,%d,%s%n"));
    Path pairs =
        Files.writeString(
            folder.resolve("pairs.csv"),
            "user,item\nu70,3\nnobody,3\nu2,999\nu2,5\nu41,7\nu70,4\n");
    Path model = folder.resolve("model");
    Fixtures.spark().conf().set(Layout.SETTING, "executors");
    try {
      assertThat(
              Cli.succeedOnSpark(
                      "fit",
                      "--input",
                      input,
                      "--output",
                      model,
                      "--max-iter",
                      2,
                      "--max-rank",
                      3,
                      "--blocks",
                      3,
                      "--holdout",
                      0.1)
                  .err())
          .contains("users' ids and factors stay on the executors, in 3 blocks");
      for (Object[] command :
          new Object[][] {
            {"predict", "--model", model, "--input", pairs, "--stddev", "--output", "-"},
            {
              "predict", "--model", model, "--input", pairs, "--cold-start", "drop", "--output", "-"
            },
            {"recommend", "--model", model, "--top", 2, "--exclude", input, "--output", "-"}
          }) {
        assertThat(Cli.succeedOnSpark(command).out())
            .isEqualTo(Cli.succeed(command).out())
            .contains("u70,");
      }
    } finally {
      Fixtures.spark().conf().unset(Layout.SETTING);
    }
  }

  private static List<String> rows(Dataset<Row> frame) {
    return frame.collectAsList().stream().map(Row::toString).sorted().toList();
  }

  private static double[] predictions(MatrixCompletionModel model, Dataset<Row> data) {
    return model.transform(data).orderBy("user", "item").collectAsList().stream()
        .mapToDouble(row -> row.<Double>getAs("prediction"))
        .toArray();
  }
}
