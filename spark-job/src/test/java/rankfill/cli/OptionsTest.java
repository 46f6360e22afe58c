package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;
import rankfill.internal.storage.Storage;

/** Flags and job files. */
class OptionsTest {
  @TempDir Path folder;
  private final Flags flags = new Flags();
  private final SolverOptions solver = new SolverOptions(flags);
  private final SparkOptions spark = new SparkOptions(flags);

  private void give(String job, String... args) throws IOException {
    flags.parse(List.of(args));
    Path file = Files.writeString(folder.resolve("job.conf"), job);
    JobFile.apply(Storage.LOCAL.locate(file.toString()), flags, spark);
  }

  @Test
  void everyOptionCanBeSetByItsKeyInAJobFile() throws IOException {
    List<Option<?>> options = Options.ALL.stream().filter(option -> option.flag() != null).toList();
    StringBuilder job = new StringBuilder();
    for (Option<?> option : options) {
      job.append(option.flag().substring(2))
          .append(option.type() == Boolean.class ? "" : " = " + unusual(option))
          .append('\n');
    }
    give(job.toString());
    Settings settings = solver.toSettings();
    assertThat(options)
        .allSatisfy(
            option -> assertThat((Object) settings.get(option)).hasToString(unusual(option)));
  }

  private static String unusual(Option<?> option) {
    if (option.type() == Boolean.class) {
      return String.valueOf(!option.flagSwitchesOff());
    }
    return option.type().isEnum()
        ? option.type().getEnumConstants()[1].toString()
        : option.type() == Double.class ? "0.25" : "7";
  }

  @Test
  void flagsWinOverAJobFile() throws IOException {
    give(
        "# a job\nrank = 1\nloss = 'huber'\nno-offsets = false\nspark.a = 1\nspark.b = x=y\n",
        "--rank=2",
        "--center",
        "-3",
        "--conf",
        "spark.a=2");
    Settings settings = solver.toSettings();
    assertThat(List.of(settings.rank(), settings.loss(), settings.center()))
        .containsExactly(2, LossKind.HUBER, -3.0);
    assertThat(settings.offsets()).isNull();
    assertThat(spark.settings().conf()).isEqualTo(Map.of("spark.a", "2", "spark.b", "x=y"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark.driver.memory: 8g",
        "spark.driver.memory:8g",
        "spark.driver.memory : 8g",
        "spark.driver.memory\t8g",
        "  spark.driver.memory=\"8g\"\r\n",
        "\ufeff--driver-memory 8g",
        "conf = spark.driver.memory=8g"
      })
  void aJobFileMaySpellASettingAsSparkDoes(String line) throws IOException {
    give(line);
    assertThat(spark.settings().driverMemory()).isEqualTo("8g");
  }

  @Test
  void aJobFilesFaultIsNamedWithItsLine() throws IOException {
    Path job = folder.resolve("job.conf");
    Cli.run("fit", "--config", job).refused("does not exist");
    Cli.run("fit", "--config", Files.writeString(job, "\nrnak = 1\n"))
        .refused("line 2", "rnak", "--rank?");
    Cli.run("fit", "--config", Files.writeString(job, "rank = x\n"))
        .refused("line 1", "whole number");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fitt | Name a command: fit, predict",
        "fit | Missing: --input PATH and --output MODEL",
        "fit --input --output m | --input needs a value",
        "fit --input a b | 'b' follows no option",
        "fit --rank 1 --rank 2 | given twice",
        "fit --max-rnk 1 | Did you mean --max-rank?",
        "fit --loss l1 | one of squared, huber, quantile",
        "fit --json=maybe | one of true, false",
        "fit --input a --output table:m | --output cannot be a table",
        "fit --input a --output m --conf x | KEY=VALUE",
        "fit --input a --output m --top 5 | --top needs --test",
        "complete --input a --output b --implicit | no option --implicit",
        "recommend --model m --top 1 --output - --similar --users u | does not apply"
      })
  void badUsageIsRefusedBeforeAnyWork(String line, String words) {
    Cli.run((Object[]) line.split(" ")).refused(words);
  }
}
