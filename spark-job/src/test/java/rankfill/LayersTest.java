package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the layers apart, by the qualified names in each class's source. */
class LayersTest {
  private static final String SOLVERS =
      "rankfill.core.internal.(adaptive|paper|implicit|measurement|kernel.VectorKernels)";
  private static final Pattern NOT_CODE =
      Pattern.compile("(?s)/\\*.*?\\*/|//[^\n]*|'(?:\\\\.|[^'\\\\])'|\"(?:\\\\.|[^\"\\\\])*+\"");
  private static final Pattern NAME =
      Pattern.compile("(?<![\\w.])(?:rankfill|org|com|dev|io|net|scala)(?:\\.\\w+)+");

  /** A module, the classes in it that a rule is for, and the names that they may not use. */
  static Stream<Arguments> rules() {
    return Stream.of(
        Arguments.of(
            "solver-core",
            "rankfill",
            not("rankfill.core|org.jspecify|dev.ludovic|org.netlib|com.sun.management")),
        Arguments.of("model-files", "rankfill", SOLVERS),
        Arguments.of("readers", "rankfill", "rankfill.internal.modelfolder|" + SOLVERS),
        Arguments.of(
            "commands",
            not("rankfill.cli|rankfill.launcher"),
            "rankfill.cli|rankfill.launcher|rankfill.internal.local.LocalBackend"),
        Arguments.of("commands", "rankfill.cli", SOLVERS + "|rankfill.core.internal.engine"),
        Arguments.of(
            "spark-job",
            not("rankfill.internal.session"),
            "rankfill.cli|rankfill.launcher|rankfill.internal.local.LocalBackend"));
  }

  @ParameterizedTest
  @MethodSource("rules")
  void noClassReachesIntoALayerThatItMustNotKnow(String module, String classes, String banned)
      throws IOException {
    Path root = Fixtures.PROJECT.resolve(module).resolve("src/main/java");
    List<String> uses = new ArrayList<>();
    List<String> breaches = new ArrayList<>();
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
        String name = root.relativize(file).toString().replace('/', '.');
        Matcher used = NAME.matcher(NOT_CODE.matcher(Files.readString(file)).replaceAll(""));
        while (startsWith(name, classes) && used.find()) {
          (startsWith(used.group(), banned) ? breaches : uses).add(name + " uses " + used.group());
        }
      }
    }
    assertThat(uses).isNotEmpty();
    assertThat(breaches).isEmpty();
  }

  @Test
  void noTwoTypesShareAName() throws IOException {
    Pattern declaration = Pattern.compile("\\b(?:class|record|interface|enum) ([A-Z]\\w*)");
    Map<String, List<Path>> homes = new TreeMap<>();
    for (String module :
        List.of("solver-core", "model-files", "readers", "commands", "spark-job", "benchmarks")) {
      try (Stream<Path> files =
          Files.walk(Fixtures.PROJECT.resolve(module).resolve("src/main/java"))) {
        for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
          Matcher type =
              declaration.matcher(NOT_CODE.matcher(Files.readString(file)).replaceAll(""));
          while (type.find()) {
            homes.computeIfAbsent(type.group(1), name -> new ArrayList<>()).add(file.getFileName());
          }
        }
      }
    }
    assertThat(homes).containsKey("Model");
    assertThat(homes.entrySet()).filteredOn(home -> home.getValue().size() > 1).isEmpty();
  }

  private static String not(String prefixes) {
    return "(?!" + prefixes + ")";
  }

  private static boolean startsWith(String name, String prefixes) {
    return Pattern.compile(prefixes).matcher(name).lookingAt();
  }
}
