package rankfill.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rankfill.Fixtures;
import rankfill.core.InvalidInputException;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.internal.job.Training;
import rankfill.internal.spark.EngineKind;

class CheckpointsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"ADAPTIVE", "RELAXED"})
  void aCrashedFitResumesToTheSameModel(Solver solver) {
    Settings settings = Settings.defaults().withSolver(solver);
    crash(settings);
    List<Integer> numbers = new ArrayList<>();
    Training.Trained resumed =
        Fixtures.train(
            Fixtures.ratings().repartition(3),
            settings,
            EngineKind.DRIVER,
            3,
            folder,
            step -> numbers.add(step.number()));
    assertThat(numbers.get(0)).isGreaterThan(1);
    assertThat(Fixtures.outcome(resumed))
        .isEqualTo(
            Fixtures.outcome(
                Fixtures.train(
                    Fixtures.ratings(), settings, EngineKind.DRIVER, 1, null, step -> {})));
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void otherDataSettingsAndDamageAreRefused() throws IOException {
    Settings settings = Settings.defaults();
    crash(settings);
    assertRefused(Fixtures.ratings(), settings.withSeed(1), "other data or settings");
    assertRefused(Fixtures.ratings().limit(2399), settings, "other data or settings");
    assertRefused(
        Fixtures.ratings().selectExpr("user + 1 as user", "item", "rating"),
        settings,
        "other data or settings");
    Path file = folder.toFile().listFiles()[0].toPath();
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 999));
    assertRefused(Fixtures.ratings(), settings, "damaged");
  }

  private void assertRefused(Dataset<Row> data, Settings settings, String words) {
    assertThatThrownBy(
            () -> Fixtures.train(data, settings, EngineKind.DRIVER, 1, folder, step -> {}))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(words);
  }

  private void crash(Settings settings) {
    assertThatThrownBy(
            () ->
                Fixtures.train(
                    Fixtures.ratings(),
                    settings,
                    EngineKind.SPARK,
                    2,
                    folder,
                    step -> {
                      if (step.number() == 4) {
                        throw new IllegalStateException("crash");
                      }
                    }))
        .hasMessage("crash");
  }
}
