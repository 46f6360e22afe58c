package rankfill.internal.modelfolder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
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
  private static final Path FORMAT_3 = FORMAT_1.resolveSibling("format-3");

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

  @ParameterizedTest
  @CsvSource({"format-2", "format-3"})
  void aModelPredictsAsItDid(String format) throws IOException {
    Path fixtures = FORMAT_1.resolveSibling(format);
    Recommender model = Recommender.open(fixtures.resolve("ratings-model"));
    assertThat(recorded(fixtures, "predictions.csv"))
        .hasSize(6)
        .allSatisfy(
            row -> {
              Recommender.Prediction found = model.predict(row[0], row[1]);
              assertThat(found.value()).isCloseTo(Double.parseDouble(row[2]), within(1e-12));
              assertThat(found.standardDeviation())
                  .isCloseTo(Double.parseDouble(row[3]), within(1e-12));
            });
  }

  @ParameterizedTest
  @CsvSource({"format-2", "format-3"})
  void aModelKeepsItsPriorsAndPlacesNewItems(String format) throws IOException {
    Path fixtures = FORMAT_1.resolveSibling(format);
    Path stored = fixtures.resolve("ratings-model");
    Recommender model = Recommender.open(stored);
    Map<String, Double> history = new HashMap<>();
    for (String[] row : recorded(fixtures, "ratings.csv")) {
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
    String[] twin = recorded(fixtures, "items.csv").get(38);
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

  @ParameterizedTest
  @CsvSource({
    "format-2, implicit-model, lists.csv",
    "format-3, implicit-model, implicit-lists.csv",
    "format-3, timed-model, timed-lists.csv"
  })
  void aModelListsAsItDid(String format, String name, String lists) throws IOException {
    Path fixtures = FORMAT_1.resolveSibling(format);
    Recommender model = Recommender.open(fixtures.resolve(name));
    assertThat(recorded(fixtures, lists))
        .hasSize(9)
        .allSatisfy(
            row -> {
              Recommender.Item item = model.recommend(row[0], 3).get(Integer.parseInt(row[2]) - 1);
              assertThat(item.id()).hasToString(row[1]);
              assertThat(item.score()).isCloseTo(Double.parseDouble(row[3]), within(1e-4));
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
      // A resumed implicit fit goes on from the ridge that the released search had reached.
      Stream<String> ridge =
          kind.equals("implicit")
              ? Stream.of("--lambda=" + resumed.json().get("lambda"))
              : Stream.of();
      JsonNode whole =
          Cli.succeed(
                  Stream.concat(Stream.of(fit).filter(word -> !word.equals("--blocks=2")), ridge)
                      .toArray())
              .json();
      assertThat(resumed.json().get("rank").asInt())
          .isEqualTo(whole.get("rank").asInt())
          .isPositive();
      assertThat(resumed.json().get("noise").asDouble())
          .isCloseTo(whole.get("noise").asDouble(), withinPercentage(1));
    } finally {
      Fixtures.spark().conf().unset(Layout.SETTING);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "priors, ratings.csv, --item-features=src/test/resources/format-3/items.csv",
    "implicit, events.csv, --implicit",
    "timed, orders.csv, --implicit --time-col=time"
  })
  void aFormat3CheckpointResumes(String kind, String input, String flags) throws IOException {
    Path checkpoints = folder.resolve("checkpoints");
    FileUtils.copyDirectory(FORMAT_3.resolve("checkpoint-" + kind).toFile(), checkpoints.toFile());
    List<Object> fit =
        new ArrayList<>(
            List.of("fit", "--input", FORMAT_3.resolve(input), "--max-rank=6", "--json"));
    fit.addAll(
        List.of(
            "--overwrite", "--output", folder.resolve("model"), "--checkpoint-dir", checkpoints));
    fit.addAll(List.of(flags.split(" ")));
    Cli resumed = Cli.succeed(fit.toArray());
    assertThat(resumed.err()).contains("Resuming").doesNotContain("iteration   1 ");
    JsonNode whole = Cli.succeed(fit.toArray()).json();
    assertThat(resumed.json().get("rank")).isEqualTo(whole.get("rank"));
    assertThat(resumed.json().get("noise").asDouble())
        .isCloseTo(whole.get("noise").asDouble(), withinPercentage(1));
  }

  @Test
  void aNightIsCheckedAgainstAFormat3ModelsSample() throws IOException {
    Path model = folder.resolve("model");
    FileUtils.copyDirectory(FORMAT_3.resolve("ratings-model").toFile(), model.toFile());
    List<String> lines = Files.readAllLines(FORMAT_3.resolve("ratings.csv"));
    Path input = Files.write(folder.resolve("ratings.csv"), lines.subList(0, lines.size() - 45));
    JsonNode refresh =
        Cli.succeed(
                "fit", "--nightly", "--holdout=0.1", "--input", input, "--output", model, "--json")
            .json()
            .get("refresh");
    assertThat(refresh.at("/changes/0/lost").asDouble())
        .isCloseTo(45.0 / (lines.size() - 1), within(1e-12));
    assertThat(refresh.get("history")).hasSize(2);
  }

  private static List<String[]> recorded(Path fixtures, String name) throws IOException {
    return Files.readAllLines(fixtures.resolve(name)).stream()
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
