package rankfill.internal.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.cli.Cli;

/** Commands on a simulated object store. */
class ObjectStoreTest {
  @TempDir static Path folder;

  @BeforeAll
  static void fit() throws IOException {
    Fixtures.spark()
        .sparkContext()
        .hadoopConfiguration()
        .set("fs.store.impl", MockStore.class.getName());
    Files.writeString(folder.resolve("ratings.csv"), Fixtures.text("%d,%d,%s\n"));
    Cli.succeed("fit", "--input", folder.resolve("ratings.csv"), "--output", folder.resolve("m"));
  }

  @AfterEach
  void reset() {
    MockStore.reset();
  }

  @ParameterizedTest
  @ValueSource(strings = {"lists.parquet", "lists/"})
  void resultsPassNotThroughTheDriverAndMustArrive(String name) {
    for (int top = 1; top <= 2; top++) {
      assertThat(recommend(name, top).status()).isZero();
      assertThat(rows(name)).isEqualTo(80 * top);
    }
    assertThat(MockStore.READ_BY_DRIVER).noneMatch(path -> path.contains("/lists"));
    assertThat(folder.resolve(name).toFile().list())
        .allMatch(file -> file.matches("part-.*|_SUCCESS"));

    MockStore.executorsDisk = folder.resolve("executor").toFile();
    Cli lost = recommend(name, 3);
    assertThat(lost.status()).isEqualTo(1);
    assertThat(lost.err()).contains("cannot see what the executors wrote", "is unchanged");
    assertThat(rows(name)).isEqualTo(160);
  }

  @Test
  void aTableWhoseFilesDoNotArriveIsAFailure() {
    Fixtures.spark().sql("CREATE DATABASE unshared LOCATION '" + onStore("warehouse") + "'");
    try {
      MockStore.executorsDisk = folder.resolve("executor").toFile();
      Cli lost =
          Cli.run(
              "recommend",
              "--model",
              folder.resolve("m"),
              "--top=2",
              "--output=table:unshared.lists");
      assertThat(lost.status()).isEqualTo(1);
      assertThat(lost.err()).contains("holds 0 of the 160 rows");
    } finally {
      Fixtures.spark().sql("DROP DATABASE unshared CASCADE");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".*/metadata/.*", ".*/summary.json", ".*/itemFactors/.*"})
  void anOutageIsNotDamage(String files) {
    MockStore.unavailable = files;
    Cli failed = recommend("unwritten/", 1);
    assertThat(failed.status()).as(failed.err()).isEqualTo(1);
    assertThat(failed.err()).contains("backendError").doesNotContain("damaged");
    assertThat(folder.resolve("unwritten")).doesNotExist();
  }

  private static Cli recommend(String output, int top) {
    return Cli.run(
        "recommend",
        "--model",
        onStore("m"),
        "--output",
        onStore(output),
        "--top",
        top,
        "--overwrite");
  }

  private static String onStore(String name) {
    return "store://" + folder + "/" + name;
  }

  private static long rows(String name) {
    String path = folder.resolve(name).toString();
    return name.endsWith("/")
        ? Fixtures.spark().read().option("header", true).csv(path).count()
        : Fixtures.spark().read().parquet(path).count();
  }
}
