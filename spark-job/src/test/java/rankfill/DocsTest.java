package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    List<String> commands = commands("docs/command-line.md");
    assertThat(commands.stream().map(line -> line.split(" ")[1]))
        .containsAll(allCommands().stream().filter(name -> !name.equals("serve")).toList());
    commands.forEach(this::run);
  }

  @Test
  void theTutorialRuns() throws IOException {
    List<String> commands = commands("docs/tutorial.md");
    assertThat(commands).anyMatch(line -> line.startsWith("submit/rankfill recommend"));
    commands.forEach(this::run);
  }

  private static List<String> commands(String page) throws IOException {
    return String.join("", Docs.blocks(page, "sh"))
        .replace("\\\n", "")
        .lines()
        .filter(line -> line.startsWith("submit/rankfill "))
        .toList();
  }

  private void run(String command) {
    Cli.succeed(Arrays.stream(command.split(" +")).skip(1).map(this::relocated).toArray());
  }

  private static List<String> allCommands() {
    List<String> names = matches("(?m)(?<=^  )[a-z-]+", Cli.succeed("--help").out());
    assertThat(names).contains("fit", "fold-in");
    return names;
  }

  private static List<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group()).toList();
  }

  @Test
  void everyOptionIsDocumented() throws IOException {
    List<String> documented = new ArrayList<>();
    try (Stream<Path> files = Files.list(Fixtures.PROJECT.resolve("docs"))) {
      for (Path page : files.filter(file -> file.toString().endsWith(".md")).toList()) {
        documented.addAll(matches("--[a-z-]+", Files.readString(page)));
      }
    }
    for (String command : allCommands()) {
      assertThat(matches("--[a-z-]+", Cli.succeed(command, "--help").out()))
          .filteredOn(flag -> !documented.contains(flag))
          .as("the flags of %s that no page has", command)
          .isEmpty();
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
