package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static rankfill.Programs.LAUNCHER;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Programs;

/** When the launcher's plain JVM gives a command up. */
class MovingToSparkIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"1000000, 1000, MB of memory", "60000, 60000, The factors of 60"})
  void whatDoesNotFitTheHeapGoesToSparkAndSaysWhy(int entries, int users, String reason)
      throws IOException, InterruptedException {
    Files.write(
        folder.resolve("ratings.csv"),
        IntStream.range(-1, entries)
            .mapToObj(e -> e < 0 ? "user,item,rating" : e % users + "," + e / 1000 + "," + e % 7)
            .toList());
    Path submit = Files.createDirectories(folder.resolve("spark/bin")).resolve("spark-submit");
    assertThat(
            Files.writeString(submit, "#!/bin/sh\necho submitted\n").toFile().setExecutable(true))
        .isTrue();
    Programs run =
        Programs.succeed(
            folder,
            "env",
            "RANKFILL_SPARK=",
            "SPARK_HOME=" + folder.resolve("spark"),
            "RANKFILL_JAVA_OPTS=-Xmx64m",
            LAUNCHER,
            "fit",
            "--input=ratings.csv",
            "--output=model");
    assertThat(run.err()).contains(reason, "Moving to Spark.");
    assertThat(run.out()).isEqualTo("submitted\n");
    assertThat(folder.resolve("model")).doesNotExist();

    Programs small =
        Programs.run(
            folder, LAUNCHER, "fit", "--input=ratings.csv", "--output=m", "--driver-memory=64m");
    assertThat(small.status()).isEqualTo(2);
    assertThat(small.err()).contains(reason, "heap of 64 MB").doesNotContain("Moving");
  }

  @Test
  void aTableThatWouldVanishWithTheSessionIsRefused() throws IOException, InterruptedException {
    Programs run = Programs.run(folder, LAUNCHER, "generate", "--entries=10", "--output=table:t");
    new Cli(run.status(), run.out(), run.err()).refused("table:t", "catalog that outlives");
    assertThat(folder).isEmptyDirectory();
  }
}
