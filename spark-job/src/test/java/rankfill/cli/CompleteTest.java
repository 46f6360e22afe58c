package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompleteTest {
  @TempDir Path folder;

  /** A multiplication table with three gaps, or with the given text in them. */
  private static String table(String delimiter, String end, String... gaps) {
    StringBuilder text =
        new StringBuilder(
            "name"
                + IntStream.rangeClosed(1, 8)
                    .mapToObj(j -> delimiter + "c" + j)
                    .collect(Collectors.joining())
                + end);
    for (int i = 9; i > 0; i--) {
      text.append("\"Zoë ").append(i).append(delimiter).append(" jr\"");
      for (int j = 1; j <= 8; j++) {
        text.append(delimiter).append(i == j && i > 1 && i < 5 ? gaps[i - 2] : "0" + i * j);
      }
      text.append(end);
    }
    return text.toString();
  }

  @ParameterizedTest
  @CsvSource({"',', UTF-8", ";, windows-1252", "|, UTF-16"})
  void onlyTheGapsChange(String delimiter, Charset charset) throws IOException {
    Path input =
        Files.writeString(
            folder.resolve("in.csv"), table(delimiter, "\r\n", "", "NA", "-1"), charset);
    Cli.succeed(
        "complete", "--input", input, "--missing", -1, "--output", folder.resolve("out.csv"));
    String pattern =
        Pattern.quote(table(delimiter, "\r\n", "@", "@", "@")).replace("@", "\\E([\\d.]+)\\Q");
    Matcher filled =
        Pattern.compile(pattern).matcher(Files.readString(folder.resolve("out.csv"), charset));
    assertThat(filled.matches()).isTrue();
    assertThat(
            IntStream.rangeClosed(1, 3)
                .mapToDouble(k -> Double.parseDouble(filled.group(k)))
                .toArray())
        .containsExactly(new double[] {16, 9, 4}, within(0.01));
  }

  @Test
  void anExactTableGetsWholeNumbers() throws IOException {
    Path input = Files.writeString(folder.resolve("in.csv"), table(",", "\n", "", "", ""));
    Cli.succeed("complete", "--input", input, "--output", folder.resolve("out.csv"));
    assertThat(folder.resolve("out.csv")).hasContent(table(",", "\n", "4", "9", "16"));
  }

  @Test
  void aSeriesIsFilledInOrderAndItsErrorsAreToldAndShown() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("hour,wave,<noise>\n");
    for (int hour = 0; hour < 200; hour++) {
      text.append(hour + "," + (hour % 9 == 4 ? "" : Math.round(500 + 400 * Math.sin(hour / 9.0))));
      text.append("," + (hour % 7 == 3 ? "" : random.nextInt(1000)) + "\n");
    }
    Path input = Files.writeString(folder.resolve("in.csv"), text);
    Path deviations = folder.resolve("sd.csv");
    Path report = folder.resolve("report.html");
    Cli run =
        Cli.succeed(
            "complete",
            "--input",
            input,
            "--output=-",
            "--stddev-output",
            deviations,
            "--report",
            report);
    assertThat(run.err())
        .contains("The order of the rows was used", "for each field's median", "for interpolation")
        .containsPattern("could not be predicted.*: \"<noise>\"\\.");
    assertThat(Files.readAllLines(deviations).stream().filter(line -> line.contains(",wave,")))
        .hasSize(22)
        .allSatisfy(
            line -> {
              String[] cells = line.split(",", -1);
              double truth = 500 + 400 * Math.sin(Integer.parseInt(cells[0]) / 9.0);
              assertThat(Double.parseDouble(cells[2])).isCloseTo(truth, within(15.0));
              assertThat(Double.parseDouble(cells[3])).isBetween(0.1, 30.0);
            });
    assertThat(report)
        .content()
        .contains("data:image/png", "img-src data:;", "&lt;noise&gt;")
        .doesNotContain("<noise>");
    assertThat(Cli.succeed("complete", "--input", input, "--output=-", "--ordered=no").err())
        .contains("taken as unordered");
  }

  @Test
  void triplesAndTextCellsAreRefused() throws IOException {
    Cli.run(
            "complete",
            "--input",
            Files.writeString(folder.resolve("a.csv"), "user,item,rating\n1,2,3\n"),
            "--output",
            "-")
        .refused("looks like");
    Cli.run(
            "complete",
            "--input",
            Files.writeString(folder.resolve("b.csv"), table(",", "\n", "", "", "oops")),
            "--output",
            "-")
        .refused("b.csv, line 7", "oops");
  }
}
