package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.cli.Cli;
import rankfill.ml.MatrixCompletion;

/** Runs the documentation's examples, with out/ moved to a temporary folder. */
class DocsTest {
  @TempDir Path folder;

  @Test
  void theCommandsRun() throws IOException {
    List<String> commands =
        String.join("", Docs.blocks("docs/command-line.md", "sh"))
            .replace("\\\n", "")
            .lines()
            .filter(line -> line.startsWith("submit/rankfill "))
            .toList();
    assertThat(commands.stream().map(line -> line.split(" ")[1]))
        .contains("fit", "predict", "evaluate", "recommend", "fold-in", "complete", "generate");
    for (String command : commands) {
      Cli.succeed(Arrays.stream(command.split(" +")).skip(1).map(this::relocated).toArray());
    }
  }

  @Test
  void everyOptionIsDocumented() throws IOException {
    String pages =
        Files.readString(Fixtures.PROJECT.resolve("docs/command-line.md"))
            + Files.readString(Fixtures.PROJECT.resolve("docs/input.md"));
    for (String command :
        List.of("fit", "predict", "evaluate", "recommend", "fold-in", "complete", "generate")) {
      assertThat(pages)
          .contains(
              Pattern.compile("--[a-z-]+")
                  .matcher(Cli.succeed(command, "--help").out())
                  .results()
                  .map(found -> found.group())
                  .filter(flag -> !flag.equals("--version"))
                  .toList());
    }
    assertThat(Files.readString(Fixtures.PROJECT.resolve("docs/api.md")))
        .contains(
            Arrays.stream(new MatrixCompletion().params())
                .map(param -> "`" + param.name() + "`")
                .toList());
  }

  @Test
  void theJavaExamplesCompileAndRun() throws Exception {
    Map<Boolean, String> code =
        String.join("", Docs.blocks("docs/api.md", "java"))
            .lines()
            .collect(
                Collectors.partitioningBy(
                    line -> line.startsWith("import "),
                    Collectors.mapping(this::relocated, Collectors.joining("\n"))));
    Path source =
        Files.writeString(
            folder.resolve("Examples.java"),
            code.get(true)
                + "\npublic class Examples { public static int[] run(org.apache.spark.sql.SparkSession spark) throws Exception {\n"
                + code.get(false)
                + "\nreturn new int[] {model.rank(), filled.rank()}; } }");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-encoding", "UTF-8", source.toString()))
        .isZero();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      assertThat(
              (int[])
                  loader
                      .loadClass("Examples")
                      .getMethod("run", SparkSession.class)
                      .invoke(null, Fixtures.spark()))
          .containsExactly(4, 1);
    }
  }

  private String relocated(String text) {
    return text.replaceAll("(^|\")out/", "$1" + folder + "/")
        .replaceAll("(^|\")(data|conf)/", "$1" + Fixtures.PROJECT + "/$2/");
  }
}
