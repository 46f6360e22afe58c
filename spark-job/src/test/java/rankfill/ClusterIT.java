package rankfill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import rankfill.internal.json.Json;

/** The built jar under spark-submit's own class, with real executor JVMs and real kills. */
@Timeout(600)
class ClusterIT {
  private static final Path SAMPLE = Fixtures.PROJECT.resolve("data/sample.csv.gz");
  private static final List<Object> FIT =
      List.of(
          Programs.LAUNCHER,
          "fit",
          "--input",
          SAMPLE,
          "--holdout",
          0.1,
          "--loss",
          "huber",
          "--max-iter",
          16,
          "--tol",
          0,
          "--json");
  private static final String SMALL_RESULTS = "spark.driver.maxResultSize=300k";
  private static final Object[] SHARDED = {
    Programs.LAUNCHER,
    "fit",
    "--input",
    SAMPLE,
    "--holdout",
    0.1,
    "--max-iter",
    6,
    "--tol",
    0,
    "--blocks",
    2,
    "--json",
    "--conf",
    "spark.rankfill.layout=executors",
    "--conf",
    SMALL_RESULTS
  };
  @TempDir static Path folder;
  private static JsonNode expected;
  private static JsonNode expectedInShards;

  @BeforeAll
  static void fitUndisturbed() throws IOException, InterruptedException {
    Programs plain = Programs.succeed(folder, fit("--output", "plain"));
    assertThat(plain.err().lines())
        .allMatch(
            line ->
                line.matches(
                    "(Read|The first entry|Fitting|iteration|WARNING: The fit stopped) .*"));
    expected = Json.parse(plain.out());
    assertThat(expected.get("kernels").asText()).isEqualTo("vector");
    expectedInShards =
        Json.parse(Programs.succeed(folder, with(SHARDED, "--output", "sharded")).out());
  }

  @Test
  void aKilledExecutorChangesNothing() throws IOException, InterruptedException {
    killExecutors(
        1, fit("--output", "cluster", "--engine", "spark", "--blocks", 4, "--conf", SMALL_RESULTS));
    assertSameFit("cluster", expected);
  }

  @Test
  void nothingChangesWhenExecutorsDieWithTheUsersFactors()
      throws IOException, InterruptedException {
    // Spark decides which executor holds the factors, so both die. Their workers start new ones.
    assertThat(killExecutors(2, with(SHARDED, "--output", "recovered")))
        .contains("An executor was lost with its part of the factors");
    assertSameFit("recovered", expectedInShards);
  }

  /**
   * Fits on two executor JVMs under Kryo, kills so many of them, and gives what the fit printed.
   */
  private static String killExecutors(int count, Object... fit)
      throws IOException, InterruptedException {
    Process driver =
        startUntilCheckpoint(
            with(
                fit,
                "--master",
                "local-cluster[2,1,1024]",
                "--conf",
                "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                "--conf",
                "spark.kryo.registrationRequired=true",
                "--conf",
                "spark.scheduler.minRegisteredResourcesRatio=1",
                "--conf",
                "spark.shuffle.io.retryWait=1s",
                "--conf",
                "spark.cores.max=2"));
    try {
      List<ProcessHandle> executors = driver.descendants().filter(ClusterIT::isExecutor).toList();
      assertThat(executors).hasSize(2);
      executors.subList(0, count).forEach(ProcessHandle::destroyForcibly);
      assertThat(driver.waitFor()).as(Files.readString(folder.resolve("progress"))).isZero();
    } finally {
      driver.descendants().forEach(ProcessHandle::destroyForcibly);
      driver.destroyForcibly();
    }
    return Files.readString(folder.resolve("progress"));
  }

  /** The driver is a JVM too, but has the executors for children. */
  private static boolean isExecutor(ProcessHandle process) {
    return isJava(process) && process.descendants().noneMatch(ClusterIT::isJava);
  }

  private static boolean isJava(ProcessHandle process) {
    return process.info().command().orElse("").endsWith("java");
  }

  @Test
  void aKilledDriverResumes() throws IOException, InterruptedException {
    killTheDriverAndResume("resumed", fit("--engine", "spark"));
    assertSameFit("resumed", expected);
  }

  @Test
  void soItDoesWithTheUsersFactorsOnTheExecutors() throws IOException, InterruptedException {
    killTheDriverAndResume("resumed-shards", SHARDED);
    assertSameFit("resumed-shards", expectedInShards);
  }

  private static void killTheDriverAndResume(String model, Object... command)
      throws IOException, InterruptedException {
    Object[] fit = with(command, "--output", model);
    Process launcher = startUntilCheckpoint(fit);
    List<ProcessHandle> children = launcher.descendants().toList();
    children.forEach(ProcessHandle::destroyForcibly);
    launcher.destroyForcibly().waitFor();
    assertThat(folder.resolve(model)).doesNotExist();
    assertThat(Programs.succeed(folder, with(fit, "--checkpoint-dir", "checkpoints")).err())
        .contains("Resuming")
        .doesNotContain("iteration   1 ");
    assertThat(folder.resolve("checkpoints")).isEmptyDirectory();
  }

  @Test
  void scalarKernelsSayWhyAndAgree() throws IOException, InterruptedException {
    Programs scalar =
        Programs.succeed(
            folder,
            fit(
                "--output",
                "scalar",
                "--conf",
                "spark.driver.extraJavaOptions=-Drankfill.kernels=scalar"));
    assertThat(scalar.err()).contains("scalar kernels, because -Drankfill.kernels=scalar");
    assertThat(Json.parse(scalar.out()).at("/test/rmse").asDouble())
        .isCloseTo(expected.at("/test/rmse").asDouble(), within(1e-3));
  }

  @Test
  void factorsTooLargeForTheDriverAreRefused() throws IOException, InterruptedException {
    Files.write(
        folder.resolve("diagonal.csv"),
        IntStream.range(0, 200_000).mapToObj(i -> i + "," + i + ",1").toList());
    Programs refused =
        Programs.run(
            folder,
            Programs.LAUNCHER,
            "fit",
            "--input",
            "diagonal.csv",
            "--output",
            "none",
            "--driver-memory",
            "600m");
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err())
        .contains("MB on the driver", "--driver-memory")
        .doesNotContain("\tat ");
  }

  private static Object[] fit(Object... flags) {
    return with(FIT.toArray(), flags);
  }

  private static Object[] with(Object[] command, Object... flags) {
    return Stream.concat(Arrays.stream(command), Arrays.stream(flags)).toArray();
  }

  /** Starts a fit, and returns once it is under way: when it has written its first checkpoint. */
  private static Process startUntilCheckpoint(Object... fit)
      throws IOException, InterruptedException {
    Path progress = folder.resolve("progress");
    Path checkpoints = Files.createDirectories(folder.resolve("checkpoints"));
    Process process =
        Programs.builder(folder, with(fit, "--checkpoint-dir", checkpoints))
            .redirectErrorStream(true)
            .redirectOutput(progress.toFile())
            .start();
    while (Stream.of(checkpoints.toFile().list())
        .noneMatch(name -> name.matches("rankfill-checkpoint-\\d+"))) {
      assertThat(process.isAlive()).as(Files.readString(progress)).isTrue();
      Thread.sleep(20);
    }
    return process;
  }

  private static void assertSameFit(String model, JsonNode expected) throws IOException {
    JsonNode found = Json.parse(Files.readString(folder.resolve(model).resolve("summary.json")));
    assertThat(found.get("history")).isEqualTo(expected.get("history"));
    assertThat(found.at("/test/rmse").asDouble())
        .isCloseTo(expected.at("/test/rmse").asDouble(), within(1e-12));
  }
}
