package rankfill.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.cli.Cli;
import rankfill.ml.MatrixCompletionModel;

/**
 * Opens what earlier releases stored. The fixtures are fits of their own ratings.csv, and never
 * change.
 */
class CompatibilityTest {
  private static final Path FORMAT_1 = Path.of("src/test/resources/format-1").toAbsolutePath();
  @TempDir Path folder;

  @Test
  void aFormat1ModelPredictsAsItDid() {
    MatrixCompletionModel model = MatrixCompletionModel.load(FORMAT_1.resolve("model").toString());
    assertThat(model.rank()).isEqualTo(2);
    assertThat(model.summary().history().count()).isEqualTo(model.summary().totalIterations());
    Dataset<Row> recorded =
        Fixtures.spark()
            .read()
            .option("header", true)
            .schema("user string, item int, expected double, expectedSd double")
            .csv(FORMAT_1.resolve("predictions.csv").toString());
    assertThat(
            model
                .setStdDevCol("sd")
                .transform(recorded)
                .selectExpr("max(abs(prediction - expected) + abs(sd - expectedSd))")
                .first()
                .getDouble(0))
        .isLessThan(1e-12);
  }

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "relaxed"})
  void aFormat1CheckpointResumes(String solver) throws IOException {
    Path stored = FORMAT_1.resolve("checkpoint-" + solver).toFile().listFiles()[0].toPath();
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    Files.copy(stored, checkpoints.resolve(stored.getFileName()));
    Cli resumed =
        Cli.succeed(
            "fit",
            "--input",
            FORMAT_1.resolve("ratings.csv"),
            "--solver",
            solver,
            "--max-rank",
            6,
            "--checkpoint-dir",
            checkpoints,
            "--output",
            folder.resolve("model"),
            "--json");
    assertThat(resumed.err()).contains("Resuming");
    JsonNode whole =
        Cli.succeed(
                "fit",
                "--input",
                FORMAT_1.resolve("ratings.csv"),
                "--solver",
                solver,
                "--max-rank",
                6,
                "--output",
                folder.resolve("whole"),
                "--json")
            .json();
    assertThat(resumed.json().get("rank")).isEqualTo(whole.get("rank"));
    assertThat(resumed.json().get("noise").asDouble())
        .isCloseTo(whole.get("noise").asDouble(), withinPercentage(1));
  }
}
