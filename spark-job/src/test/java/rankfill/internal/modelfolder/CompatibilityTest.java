package rankfill.internal.modelfolder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Docs;
import rankfill.Fixtures;
import rankfill.cli.Cli;
import rankfill.core.Recommender;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.internal.spark.engine.Layout;
import rankfill.ml.MatrixCompletionModel;

/**
 * Opens what earlier releases stored, and lets other programs open what this one stores. The
 * fixtures are fits of the files beside them, and never change.
 */
class CompatibilityTest {
  private static final Path FORMAT_1 = Path.of("src/test/resources/format-1").toAbsolutePath();
  private static final Path FORMAT_2 = FORMAT_1.resolveSibling("format-2");

  /** The magic number, the version and the fingerprint. */
  private static final int CHECKPOINT_HEADER = 20;

  @TempDir Path folder;

  @Test
  void aFormat1ModelPredictsAsItDid() throws IOException {
    MatrixCompletionModel model = MatrixCompletionModel.load(FORMAT_1.resolve("model").toString());
    assertThat(model.rank()).isEqualTo(2);
    assertThat(model.summary().history().count()).isEqualTo(model.summary().totalIterations());
    Dataset<Row> recorded =
        Fixtures.spark()
            .read()
            .option("header", true)
            .schema("user string, item int, expected double, expectedSd double")
            .csv(FORMAT_1.resolve("predictions.csv").toString());
    Recommender plain = Recommender.open(FORMAT_1.resolve("model"));
    assertThat(model.setStdDevCol("sd").transform(recorded).collectAsList())
        .hasSize(6)
        .allSatisfy(
            row -> {
              Recommender.Prediction found = plain.predict(row.get(0), row.get(1));
              assertThat(found.value())
                  .isEqualTo(row.<Double>getAs("prediction"))
                  .isCloseTo(row.getDouble(2), within(1e-12));
              assertThat(found.standardDeviation())
                  .isEqualTo(row.<Double>getAs("sd"))
                  .isCloseTo(row.getDouble(3), within(1e-12));
            });
  }

  @ParameterizedTest
  @CsvSource({"adaptive, 5", "relaxed, 2"})
  void aFormat1CheckpointResumes(String solver, int sequence) throws IOException {
    String name = "rankfill-checkpoint-00000000" + sequence;
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    Path stored =
        Files.copy(
            FORMAT_1.resolve("checkpoint-" + solver).resolve(name), checkpoints.resolve(name));
    double[] history;
    try (DataInputStream in = new DataInputStream(Files.newInputStream(stored))) {
      in.skipNBytes(CHECKPOINT_HEADER);
      history = Snapshot.read(in, Long.MAX_VALUE).doubles("history");
    }
    Cli resumed = fit(solver, "resumed", "--checkpoint-dir", checkpoints);

    // A fit that started afresh would end at the same model, but would begin at iteration 1.
    List<String> shown =
        resumed.err().lines().filter(line -> line.startsWith("iteration")).toList();
    int first = Integer.parseInt(shown.get(0).split(" +", -1)[1]);
    assertThat(first).isGreaterThan(1);
    assertThat(history)
        .contains(resumed.json().at("/history/" + (first - 2) + "/objective").asDouble());
    JsonNode whole = fit(solver, "whole").json();
    assertThat(resumed.json().get("rank").asInt())
        .isEqualTo(whole.get("rank").asInt())
        .isPositive();
    assertThat(resumed.json().get("noise").asDouble())
        .isCloseTo(whole.get("noise").asDouble(), withinPercentage(1));
  }

  @Test
  void aFormat2ModelPredictsAsItDid() throws IOException {
    Recommender model = Recommender.open(FORMAT_2.resolve("ratings-model"));
    assertThat(recorded("predictions.csv"))
        .hasSize(6)
        .allSatisfy(
            row -> {
              Recommender.Prediction found = model.predict(row[0], row[1]);
              assertThat(found.value()).isCloseTo(Double.parseDouble(row[2]), within(1e-12));
              assertThat(found.standardDeviation())
                  .isCloseTo(Double.parseDouble(row[3]), within(1e-12));
            });
  }

  @Test
  void aFormat2ModelKeepsItsPriorsAndPlacesNewItems() throws IOException {
    Path stored = FORMAT_2.resolve("ratings-model");
    Recommender model = Recommender.open(stored);
    Map<String, Double> history = new HashMap<>();
    for (String[] row : recorded("ratings.csv")) {
      if (row[0].equals("u0")) {
        history.put(row[1], Double.parseDouble(row[2]));
      }
    }
    assertThat(model.recommendForHistory(history, 5))
        .hasSize(5)
        .allSatisfy(
            item ->
                assertThat(item.score())
                    .isCloseTo(model.predict("u0", item.id()).value(), within(0.1)));

    // Item 38 has no entries, so a new item with its attributes gets its predictions.
    String[] twin = recorded("items.csv").get(38);
    Path items =
        Files.writeString(
            folder.resolve("new.csv"), "item,kind,year\n500," + twin[1] + "," + twin[2]);
    Path pair = Files.writeString(folder.resolve("pair.csv"), "user,item\nu3,500\n");
    Cli placed =
        Cli.succeed(
            "predict", "--model", stored, "--item-features", items, "--input", pair, "--output=-");
    assertThat(Double.parseDouble(placed.rows().get(0).get(2)))
        .isCloseTo(model.predict("u3", 38).value(), within(1e-6));
  }

  @Test
  void aFormat2ModelListsAsItDidWithItsNeighbours() throws IOException {
    Recommender model = Recommender.open(FORMAT_2.resolve("implicit-model"));
    assertThat(recorded("lists.csv"))
        .hasSize(9)
        .allSatisfy(
            row -> {
              // Items of equal score may come in either order, so each is looked up.
              List<Recommender.Item> all = model.recommend(row[0], model.itemCount());
              double score = Double.parseDouble(row[3]);
              assertThat(all.get(Integer.parseInt(row[2]) - 1).score())
                  .isCloseTo(score, within(1e-4));
              assertThat(all)
                  .filteredOn(item -> item.id().toString().equals(row[1]))
                  .singleElement()
                  .satisfies(item -> assertThat(item.score()).isCloseTo(score, within(1e-4)));
            });
  }

  @ParameterizedTest
  @CsvSource({
    "priors, ratings.csv, --item-features=src/test/resources/format-2/items.csv",
    "implicit, events.csv, --implicit",
    "shards, ratings.csv, --blocks=2"
  })
  void aFormat2CheckpointResumes(String kind, String input, String flag) throws IOException {
    Path checkpoints = folder.resolve("checkpoints");
    FileUtils.copyDirectory(FORMAT_2.resolve("checkpoint-" + kind).toFile(), checkpoints.toFile());
    Object[] fit = {
      "fit",
      "--input=" + FORMAT_2.resolve(input),
      flag,
      "--max-rank=6",
      "--json",
      "--overwrite",
      "--output=" + folder.resolve("model"),
      "--checkpoint-dir=" + checkpoints
    };
    boolean sharded = kind.equals("shards");
    Fixtures.spark().conf().set(Layout.SETTING, sharded ? "executors" : "auto");
    try {
      Cli resumed = sharded ? Cli.succeedOnSpark(fit) : Cli.succeed(fit);
      assertThat(resumed.err()).contains("Resuming").doesNotContain("iteration   1 ");
      Fixtures.spark().conf().unset(Layout.SETTING);
      JsonNode whole =
          Cli.succeed(Stream.of(fit).filter(word -> !word.equals("--blocks=2")).toArray()).json();
      assertThat(resumed.json().get("rank").asInt())
          .isEqualTo(whole.get("rank").asInt())
          .isPositive();
      // A resumed implicit fit goes on from the ridge that the released search had reached.
      assertThat(resumed.json().get("noise").asDouble())
          .isCloseTo(
              whole.get("noise").asDouble(), withinPercentage(kind.equals("implicit") ? 3 : 1));
    } finally {
      Fixtures.spark().conf().unset(Layout.SETTING);
    }
  }

  private static List<String[]> recorded(String name) throws IOException {
    return Files.readAllLines(FORMAT_2.resolve(name)).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .toList();
  }

  @Test
  void plainSqlReproducesAPrediction() throws IOException {
    Path ratings = Files.writeString(folder.resolve("ratings.csv"), Fixtures.text("%d,%d,%s\n"));
    Path model = folder.resolve("model");
    Cli.succeed("fit", "--input", ratings, "--output", model);
    String query = Docs.blocks("docs/model-format.md", "sql").get(0);
    assertThat(Fixtures.spark().sql(query.replace("MODEL", model.toString())).first().getDouble(0))
        .isCloseTo(Recommender.open(model).predict(1, 2).value(), within(1e-12));
  }

  private Cli fit(String solver, String output, Object... more) {
    Stream<Object> usual =
        Stream.of(
            "fit",
            "--input=" + FORMAT_1.resolve("ratings.csv"),
            "--solver=" + solver,
            "--max-rank=6",
            "--output=" + folder.resolve(output),
            "--json");
    return Cli.succeed(Stream.concat(usual, Stream.of(more)).toArray());
  }
}
