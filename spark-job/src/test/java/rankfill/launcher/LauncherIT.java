package rankfill.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static rankfill.Programs.LAUNCHER;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.Programs;

/** submit/rankfill with the built jar. */
@Timeout(180)
class LauncherIT {
  @TempDir static Path folder;

  @BeforeAll
  static void fit() throws IOException, InterruptedException {
    Files.writeString(folder.resolve("ratings.csv"), Fixtures.text("%d,%d,%s\n"));
    Programs fit =
        Programs.succeed(folder, LAUNCHER, "fit", "--input", "ratings.csv", "--output", "at 12:00");
    assertThat(fit.err()).contains("vector kernels").doesNotContain("WARNING", "Spark");
  }

  @Test
  void aLocalCommandStartsFromTheArchiveAndLoadsNoSpark() throws Exception {
    Programs.succeed(
        folder,
        "env",
        "RANKFILL_JAVA_OPTS=-Xlog:class+load:file=classes.log",
        LAUNCHER,
        "evaluate",
        "--model=at 12:00",
        "--input=ratings.csv");
    List<String> classes = Files.readAllLines(folder.resolve("classes.log"));
    assertThat(classes.stream().filter(line -> line.contains(".ParquetReader source")))
        .singleElement()
        .asString()
        .contains("shared objects file");
    assertThat(classes.stream().filter(line -> line.matches(".* (org.apache|scala)\\..*")))
        .isEmpty();
    try (Stream<Path> built = Files.list(Path.of("target"))) {
      for (Path log : built.filter(file -> file.toString().endsWith(".jsa.log")).toList()) {
        assertThat(log).content().doesNotContain("Failed");
      }
    }
  }

  @Test
  void aJobFileReachesTheSitesSparkSubmitWhoseExitCodeIsKept() throws Exception {
    Path spark = sparkSubmit("printf '%s\\n' \"$@\"; exit 7");
    Files.writeString(folder.resolve("job.conf"), "spark.driver.memory: 8g\nmaster = local[3]\n");
    Programs run = on(spark, "fit", "--config=job.conf", "--input=ratings.csv", "--output=unused");
    assertThat(run.status()).as(run.err()).isEqualTo(7);
    assertThat(run.out().lines()).containsSequence("--master", "local[3]", "--driver-memory", "8g");
  }

  @Test
  void inClusterModeTheJobFileIsShippedAndAServerStaysHere() throws Exception {
    Path spark =
        sparkSubmit(
            """
            for word; do
              [ "$last" != --files ] || cat "${word#site.txt,}"
              echo "$word"; last=$word
            done""");
    Files.writeString(
        Files.createDirectory(spark.resolve("conf")).resolve("spark-defaults.conf"),
        "spark.master yarn\nspark.submit.deployMode cluster\nspark.files site.txt\n");
    Files.writeString(folder.resolve("a, b#.conf"), "input = /in\n");
    assertThat(on(spark, "fit", "--config", "a, b#.conf", "--output=/out").out().lines())
        .containsSequence("--files", "input = /in")
        .endsWith("fit", "--config", "a__b_.conf", "--output=/out");
    assertThat(on(spark, "serve", "--model=/m").out().lines())
        .containsSequence("--deploy-mode", "client");
    assertThat(on(spark, "serve", "--model=/m", "--conf=spark.submit.deployMode=cluster").err())
        .contains("serve runs on no cluster");
    assertThat(on(spark, "generate", "--entries=9", "--output=-").err()).contains("driver's log");
  }

  @Test
  void theLaunchersHeapIsGivenBackWhileSparkRuns() throws Exception {
    Path spark = sparkSubmit("exit 0");
    Files.write(
        folder.resolve("long.csv"),
        IntStream.range(0, 400_000).mapToObj(e -> e + "," + e % 999 + "," + e % 7).toList());
    Programs.succeed(
        folder,
        "env",
        "RANKFILL_SPARK=",
        "SPARK_HOME=" + spark,
        "RANKFILL_JAVA_OPTS=-Xms8m -Xmx200m -Xlog:gc:file=gc.log",
        LAUNCHER,
        "fit",
        "--input=long.csv",
        "--output=unused");
    List<Integer> megabytes =
        Files.readAllLines(folder.resolve("gc.log")).stream()
            .filter(line -> line.contains("System.gc"))
            .map(line -> Integer.valueOf(line.replaceFirst(".*\\((\\d+)M\\).*", "$1")))
            .toList();
    assertThat(megabytes.get(megabytes.size() - 1))
        .as("%s", megabytes)
        .isLessThan(megabytes.get(0) / 2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "JAVA_TOOL_OPTIONS=-XX:+UseG1GC",
        "LANG=xx_XX.UTF-8",
        "LC_TIME=xx_XX.UTF-8",
      })
  void theEnvironmentsCollectorOrLocaleStopsNoCommand(String variable) throws Exception {
    String script =
        "name=$(printf 'caf\\303\\251.csv'); cp ratings.csv $name; \"$0\" evaluate --input $name \"$1\"";
    Programs.succeed(
        folder,
        "env",
        "--unset=LC_ALL",
        "LANG=C.UTF-8",
        variable,
        "sh",
        "-c",
        script,
        LAUNCHER,
        "--model=at 12:00");
  }

  @Test
  void theRelocatedLibraryFillsAWorkbookWithoutAWordOfItsOwn() throws Exception {
    try (XSSFWorkbook book = new XSSFWorkbook();
        OutputStream out = Files.newOutputStream(folder.resolve("gaps.xlsx"))) {
      Sheet sheet = book.createSheet();
      for (int i = 0; i < 9; i++) {
        Row row = sheet.createRow(i);
        row.createCell(0).setCellValue("row " + i);
        for (int j = i == 4 ? 2 : 1; j < 9; j++) {
          row.createCell(j).setCellValue((i + 1) * j);
        }
      }
      book.createSheet().createRow(0).createCell(0).setCellFormula("ROUND(SUM(Sheet0!B:B),0)");
      book.write(out);
    }
    Programs run =
        Programs.succeed(
            folder,
            LAUNCHER,
            "complete",
            "--input=gaps.xlsx#1",
            "--header=no",
            "--output=filled.xlsx");
    try (XSSFWorkbook book =
        new XSSFWorkbook(Files.newInputStream(folder.resolve("filled.xlsx")))) {
      assertThat(book.getSheetAt(1).getRow(0).getCell(0).getNumericCellValue()).isEqualTo(45);
    }
    assertThat(run.err()).doesNotContain("Log4j");
  }

  /** A Spark home whose spark-submit is this script. */
  private static Path sparkSubmit(String script) throws IOException {
    Path home = Files.createTempDirectory(folder, "spark");
    Path file = Files.createDirectory(home.resolve("bin")).resolve("spark-submit");
    Files.writeString(file, "#!/bin/sh\n" + script + "\n").toFile().setExecutable(true);
    return home;
  }

  private static Programs on(Path spark, String... command) throws Exception {
    Stream<Object> launcher = Stream.of("env", "RANKFILL_SPARK=", "SPARK_HOME=" + spark, LAUNCHER);
    return Programs.run(folder, Stream.concat(launcher, Stream.of(command)).toArray());
  }

  @Test
  void aServerWithItsOwnHeapAnswersAndDiesWithTheLauncher() throws Exception {
    Process launcher =
        Programs.builder(
                folder,
                LAUNCHER,
                "serve",
                "--model=at 12:00",
                "--port=0",
                "--exclude=ratings.csv",
                "--driver-memory=300m")
            .redirectError(folder.resolve("errors").toFile())
            .start();
    try {
      String url = launcher.inputReader().readLine();
      assertThat(url)
          .as(Files.readString(folder.resolve("errors")))
          .matches("http://127.0.0.1:\\d+");
      try (InputStream reply =
          URI.create(url + "/recommend?user=1&top=1000").toURL().openStream()) {
        long rated = Fixtures.text("%d,%d,%s\n").lines().filter(l -> l.startsWith("1,")).count();
        assertThat(new String(reply.readAllBytes(), StandardCharsets.UTF_8).split("\"score\""))
            .hasSize((int) (60 - rated) + 1);
      }
      ProcessHandle child =
          launcher
              .children()
              .filter(process -> process.info().commandLine().orElse("").contains("-Xmx300m"))
              .findFirst()
              .orElseThrow();
      launcher.destroyForcibly();
      child.onExit().get(30, TimeUnit.SECONDS);
      assertThat(folder.resolve("errors")).content().doesNotContain("WARNING", "SLF4J");
    } finally {
      launcher.descendants().forEach(ProcessHandle::destroyForcibly);
      launcher.destroyForcibly();
    }
  }
}
