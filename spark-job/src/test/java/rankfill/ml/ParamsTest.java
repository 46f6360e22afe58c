package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.spark.ml.param.Param;
import org.junit.jupiter.api.Test;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;

/** The accessors that are written by hand, against the declared options. It starts no Spark. */
class ParamsTest {
  @Test
  void everyOptionHasItsJavaAccessors() throws ReflectiveOperationException {
    Map<Class<?>, Object> examples =
        Map.of(
            Boolean.class,
            false,
            Integer.class,
            3,
            Long.class,
            4L,
            Double.class,
            0.25,
            String.class,
            "7d");
    for (Option<?> option : Options.ALL) {
      Object value =
          option.type().isEnum()
              ? option.type().getEnumConstants()[1].toString()
              : examples.get(option.type());
      MatrixCompletion stage = new MatrixCompletion();
      Method getter = FitParams.class.getMethod("get" + capital(option.param()));
      FitParams.class
          .getMethod("set" + capital(option.param()), getter.getReturnType())
          .invoke(stage, value);
      assertThat(getter.invoke(stage)).as(option.param()).isEqualTo(value);
      assertThat(Arrays.stream(stage.params()).filter(stage::isSet).map(Param::name))
          .containsExactly(option.param());
    }
  }

  @Test
  void everyParamHasItsPythonAccessors() throws IOException {
    String params = Files.readString(Path.of("python/rankfill/_params.py"));
    String stages = Files.readString(Path.of("python/rankfill/ml.py"));
    List<String> names = Arrays.stream(new MatrixCompletion().params()).map(Param::name).toList();
    assertThat(
            Pattern.compile("(\\w+): Param\\[\\w+] = _param\\(\"\\1\"")
                .matcher(params)
                .results()
                .map(found -> found.group(1)))
        .containsExactlyInAnyOrderElementsOf(names);
    for (String name : names) {
      assertThat(params)
          .containsPattern(
              "def get%s\\(.*\\s+return self.getOrDefault\\(self.%s\\)"
                  .formatted(capital(name), name))
          .containsPattern(
              "def set%s\\(.*\\s+return self._set\\(%s=value\\)".formatted(capital(name), name));
      assertThat(stages).contains(" " + name + ": Optional[");
    }
  }

  @Test
  void onlyParamsThatWereSetReachTheSolver() {
    Settings settings =
        FitSettings.of(new MatrixCompletion().setLoss("Huber").setSeed(0).setClipMax(4));
    assertThat(Options.ALL.stream().filter(settings::isSet).map(Option::name))
        .containsExactlyInAnyOrder("loss", "seed", "clipMin", "clipMax");
    assertThat(Arrays.asList(settings.loss(), settings.clipMin(), settings.clipMax()))
        .containsExactly(LossKind.HUBER, Double.NEGATIVE_INFINITY, 4.0);
  }

  private static String capital(String name) {
    return Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }
}
