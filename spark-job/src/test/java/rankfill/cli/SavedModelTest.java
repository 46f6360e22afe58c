package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Commands that work on a saved model read their input as its fit would have. */
class SavedModelTest {
  @TempDir Path folder;

  @Test
  void foldInMergesRepeatedPairsByTheRuleOfTheFit() throws IOException {
    Path model = fit("--duplicates=max");
    Path repeats = write("user,item,rating\nnew,1,1\nnew,1,5\nnew,2,4\n");

    String byDefault = prediction(model, repeats);

    assertThat(byDefault)
        .isEqualTo(prediction(model, write("user,item,rating\nnew,1,5\nnew,2,4\n")));
    assertThat(prediction(model, repeats, "--duplicates=min")).isNotEqualTo(byDefault);
  }

  @Test
  void evaluateMeasuresListsAloneOnlyIfNoFieldCouldHoldValues() throws IOException {
    Path model = fit("--seed=1");
    Path unclear = write("user,item,alpha,beta\nu1,1,3,4\nu2,2,5,1\nu3,1,2,2\n");
    Path pairs = write("user,item\nu1,1\nu2,2\n");

    Cli.run("evaluate", "--model", model, "--input", unclear, "--top=5").refused("--rating-col");
    assertThat(Cli.succeed("evaluate", "--model", model, "--input", pairs, "--top=5").err())
        .contains("only lists are measured");
  }

  private Path fit(String flag) throws IOException {
    StringBuilder ratings = new StringBuilder("user,item,rating\n");
    for (int cell = 0; cell < 400; cell++) {
      ratings.append("u%d,%d,%d\n".formatted(cell / 10, cell % 10, 1 + cell / 10 % 4 + cell % 2));
    }
    Path model = folder.resolve("model");
    Cli.succeed("fit", "--input", write(ratings.toString()), "--output", model, flag);
    return model;
  }

  private String prediction(Path model, Path entries, String... flags) throws IOException {
    Path grown = folder.resolve("grown");
    Stream<Object> command =
        Stream.of(
            "fold-in", "--model", model, "--input", entries, "--output", grown, "--overwrite");
    Cli.succeed(Stream.concat(command, Stream.of(flags)).toArray());
    return Cli.succeed(
            "predict", "--model", grown, "--input", write("user,item\nnew,3\n"), "--output", "-")
        .out();
  }

  private Path write(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "input", ".csv"), text);
  }
}
