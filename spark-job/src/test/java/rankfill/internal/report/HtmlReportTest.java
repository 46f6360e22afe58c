package rankfill.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Fixtures;
import rankfill.Programs;
import rankfill.cli.Cli;

class HtmlReportTest {
  private static final String HOSTILE =
      "</script><img src=x onerror=document.body.remove()>{{script}}$1";
  @TempDir Path folder;

  /** The report of a fit whose ids, path and warnings are hostile. */
  private String report(int maxRank) throws IOException {
    String line = HOSTILE + "%d," + HOSTILE + "%d,%.6f\n";
    Path input =
        Files.writeString(
            folder.resolve("<img>.csv"),
            "user,item,rating\n" + Fixtures.text(line) + "a,b," + HOSTILE + "\n");
    Path model = folder.resolve("model");
    Cli.succeed(
        "fit",
        "--input",
        input,
        "--output",
        model,
        "--max-rank",
        maxRank,
        "--nightly",
        "--holdout",
        0.2,
        "--top",
        5,
        "--on-bad-row",
        "skip");
    return Files.readString(model.resolve("report.html"));
  }

  @Test
  void usersTextIsEscapedAndNothingIsLinked() throws IOException {
    assertThat(report(9))
        .contains(
            "rank 3",
            "Calibration",
            "Coverage",
            "Sample lists",
            "&lt;/script&gt;&lt;img src=x onerror=document.body.remove()&gt;{{script}}$1")
        .doesNotContain("<img", "<link", "<script src");
  }

  @Test
  void aSecondNightShowsItsTestItsChangesAndItsHistory() throws IOException {
    assertThat(report(2))
        .contains("only the limit", "drawn at random by a hash")
        .doesNotContain("How it has changed");
    assertThat(report(9))
        .containsPattern("Fitted on \\d{4}-\\d\\d-\\d\\d at \\d\\d:\\d\\d UTC")
        .contains(
            "before the final fit",
            "What changed since the last model",
            "Test RMSE of the last 2 models",
            "class=\"chip known\"")
        .doesNotContain("only the limit", "<img");
  }

  @ParameterizedTest
  @CsvSource({"9, 6", "0, 4"})
  void aBrowserDrawsTheCharts(int maxRank, int charts) throws IOException, InterruptedException {
    Optional<Path> browser =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .map(place -> Path.of(place, "chromium"))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(browser.isPresent(), "chromium is not on the PATH");
    List<Object> command =
        new ArrayList<>(
            List.of(
                browser.get(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                Files.writeString(folder.resolve("report.html"), report(maxRank)).toUri()));
    if (System.getProperty("user.name").equals("root")) {
      command.add(1, "--no-sandbox");
    }
    String page = Programs.succeed(folder, command.toArray()).out();
    assertThat(Pattern.compile("<canvas").matcher(page).results()).hasSize(charts);
    assertThat(page).contains("Singular values").doesNotContain("<img");
  }
}
