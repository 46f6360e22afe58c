package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.table.Table;
import rankfill.internal.storage.Storage;

/** Each rule of thumb in detection, with an input that would be read otherwise without it. */
class RulesOfThumbTest {
  @TempDir Path folder;

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "/rules-of-thumb.txt", delimiterString = " :: ", quoteCharacter = '`')
  void rule(String rule, String flags, String lines, String expected) throws IOException {
    assertThat(outcome(folder.resolve("in"), flags, lines)).contains(expected);
  }

  /** All that the user would be told. */
  static String outcome(Path file, String flags, String lines) throws IOException {
    Files.writeString(file, lines.replace(" / ", "\n").replace("\\t", "\t"));
    try {
      if (flags.equals("table")) {
        return Table.read(Table.files(Storage.LOCAL, file.toString()), false)
            .orElseThrow()
            .message();
      }
      InputSummary summary = Texts.input(file, flags.equals("fit") ? "" : flags).summary();
      return summary.message() + " " + summary.warnings();
    } catch (InvalidInputException e) {
      return Objects.toString(e.getMessage());
    }
  }
}
