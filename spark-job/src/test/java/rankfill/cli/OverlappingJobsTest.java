package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;

class OverlappingJobsTest {
  @Test
  void aSecondFitIsRefusedWhileTheFirstIsStillReading(@TempDir Path folder) throws IOException {
    Path ratings = Files.writeString(folder.resolve("ratings.csv"), Fixtures.text("%d,%d,%s\n"));
    String[] fit = {"fit", "--input=" + ratings, "--output=" + folder.resolve("m"), "--overwrite"};
    Cli[] second = new Cli[1];
    // The first fit's first message says what it has read.
    OutputStream messages =
        new OutputStream() {
          @Override
          public void write(int value) {
            if (second[0] == null) {
              second[0] = CompletableFuture.supplyAsync(() -> Cli.run((Object[]) fit)).join();
            }
          }
        };
    assertThat(
            Shell.run(
                fit, new PrintStream(OutputStream.nullOutputStream()), new PrintStream(messages)))
        .isZero();
    assertThat(second[0].status()).isEqualTo(1);
    assertThat(second[0].err()).startsWith("rankfill: Another job is writing").hasLineCount(1);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("ratings.csv", "m");
  }
}
