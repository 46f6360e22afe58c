package rankfill.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the launcher makes of a site's Spark, which here is a folder of empty scripts. */
class RelaunchTest {
  private static final String HDFS =
      "<property><name>fs.defaultFS</name>\n<value>hdfs://127.0.0.1:9</value></property>";

  private final Map<String, String> environment = new HashMap<>();
  @TempDir Path home;

  @BeforeEach
  void install() throws IOException {
    write("bin/spark-submit", "").toFile().setExecutable(true);
    write("bin/spark-class", "");
    write("hadoop/core-site.xml", HDFS);
    environment.put("PATH", "/nonexistent:" + home + "/bin");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          spark-defaults.conf | spark.executor.memory 4g                | false
          spark-defaults.conf | '# spark.master yarn'                   | false
          spark-defaults.conf | spark.master: yarn                      | true
          spark-defaults.conf | spark.hadoop.fs.defaultFS=hdfs://x      | true
          spark-defaults.conf | spark.hadoop.fs.defaultFS file:///      | false
          spark-env.sh        | echo hello; MASTER=yarn                 | true
          spark-env.sh        | HADOOP_CONF_DIR=HOME/hadoop             | true
          spark-env.sh        | HADOOP_CONF_DIR=HOME                    | false
          core-site.xml       | HDFS                                    | true
          core-site.xml       | <!-- HDFS -->                           | false
          """)
  void aSitesMasterOrFileSystemCounts(String file, String text, boolean needsSpark)
      throws IOException {
    write("conf/" + file, text.replace("HOME", home.toString()).replace("HDFS", HDFS));
    assertThat(new Site(environment).needsSpark()).isEqualTo(needsSpark);
    environment.put("RANKFILL_SPARK", "embedded");
    assertThat(new Site(environment).needsSpark()).isFalse();
  }

  @Test
  void aWrapperWhoseDefaultsAreUnknownIsAlwaysUsed() throws IOException {
    Files.delete(home.resolve("bin/spark-class"));
    assertThat(new Site(environment).needsSpark()).isTrue();
    environment.put("SPARK_HOME", home.toString());
    assertThat(new Site(environment).needsSpark()).isFalse();
  }

  @Test
  void theSitesJavaOptionsStayInForce() throws IOException {
    write("conf/spark-defaults.conf", "spark.executorEnv.JDK_JAVA_OPTIONS -Dsite=1");
    ProcessBuilder process = relaunch("yarn", Map.of("spark.driver.memory", "8g"));
    assertThat(process.command())
        .startsWith(home + "/bin/spark-submit")
        .noneMatch(word -> word.matches("(?i).*(javaOptions|java-options|properties-file).*"))
        .contains("spark.executorEnv.JDK_JAVA_OPTIONS=-Dsite=1 --add-modules=jdk.incubator.vector")
        .containsSequence("--master", "yarn", "--driver-memory", "8g")
        .endsWith(home + "/rankfill.jar", "fit", "a b");
    assertThat(process.environment().get("SPARK_SUBMIT_OPTS")).contains("jdk.incubator.vector");
  }

  @Test
  void clusterModeRunsOnlyWhereFailureIsReported() throws IOException {
    write("conf/spark-defaults.conf", "spark.submit.deployMode cluster");
    assertThat(relaunch("yarn", Map.of()).command())
        .containsSequence("--class", "rankfill.cli.Main");
    assertThatThrownBy(() -> relaunch("k8s://127.0.0.1:9", Map.of()))
        .hasMessageContaining("spark.submit.deployMode=client");
    assertThat(relaunch("k8s://127.0.0.1:9", Map.of("spark.submit.deployMode", "client")).command())
        .containsSequence("--class", Launcher.class.getName());
  }

  @Test
  void theEmbeddedDriverGetsItsHeapAndOptions() throws IOException {
    environment.clear();
    Map<String, String> conf =
        Map.of("spark.driver.memory", "3gb", "spark.driver.extraJavaOptions", "-Da=\"1 2\" -Db=3");
    assertThat(relaunch(null, conf).command())
        .containsSubsequence("-Xmx3g", "-Da=1 2", "-Db=3", "org.apache.spark.deploy.SparkSubmit");
  }

  @Test
  void onlyTheJvmsNoticesAreDropped() throws IOException {
    String kept = "WARNING: Using a guess\n\nW\n\r[##  ] é";
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    String notice = "WARNING: Using incubator modules: jdk.incubator.vector\n";
    ChildProcess.copyWithoutNotices(new ByteArrayInputStream((notice + kept).getBytes(UTF_8)), out);
    assertThat(out.toString(UTF_8)).isEqualTo(kept);
  }

  private ProcessBuilder relaunch(String master, Map<String, String> conf) throws IOException {
    Installation installation = new Installation(home.resolve("rankfill.jar"), home);
    SparkSettings settings = new SparkSettings(master, null, conf);
    Handover handover = new Handover(settings, Handover.Need.SESSION, null);
    return new Relaunch(installation, handover, List.of("fit", "a b"))
        .onSpark(new Site(environment));
  }

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(home.resolve(name).getParent());
    return Files.writeString(home.resolve(name), text);
  }
}
