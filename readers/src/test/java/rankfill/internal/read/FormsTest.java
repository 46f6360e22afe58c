package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Storage;

class FormsTest {
  private static final List<String> ENTRIES = List.of("1|2|3.5", "2|1|0.0", "2|2|-4.0");
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2,3.5\n2,1,0\n2,2,-4",
        "1::2::3.5::978300760\n2::1::0::978300760\n2::2::-4::978300760\n",
        "  1  2 3.5 \r2\t1 0\r\n2 2   -4\n",
        "\ufeffRating;Note;MovieID;User ID\r\n3,5;\"a;\"\"b\"\"\nc\";2;1\r\n0;;1;2\r\n;;;\r\n-4;x;2;2\r\n",
        "Ratings export\nMade on Monday, by the shop\n\nuserId,movieId,rating\n# checked\n1,2,\"3,5\"\n,,\n2,1,0\n2,2,-4\n3,3,\n",
        ",user,item,rating\n0,1,2,3.5\n1,2,1,0.0\n2,2,2,-4e0\n",
        "who|what|how much\n1|2|3.5\n2|1|0\n2|2|-4\n",
        "%%MatrixMarket matrix coordinate real general\n% note\n5 5 3\n1 2 3.5\n2 1 0\n2 2 -4\n",
        "%%MatrixMarket matrix array real general\n2 2\nnan\n0\n3.5\n-4\n",
        "1:\n2,0,2005-09-06\n2:\n1,3.5,2005-05-13\n2,-4,2005-05-13\n",
        "{\"item\":2,\"user\":1,\"rating\":3.5}\n{\"user\":\"2\",\"item\":1,\"rating\":0}\n{\"user\":2,\"item\":2,\"rating\":-4}\n{\"user\":2,\"item\":3,\"rating\":null}\n"
      })
  void everyFormGivesTheSameEntries(String text) throws IOException {
    assertThat(Texts.read(write(text))).containsExactlyInAnyOrderElementsOf(ENTRIES);
  }

  @Test
  void symmetricMatricesAreMirrored() throws IOException {
    assertThat(
            Texts.read(
                write("%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n1 1 5\n2 1 7\n")))
        .containsExactlyInAnyOrder("1|1|5.0", "2|1|7.0", "1|2|7.0");
    assertThat(Texts.read(write("%%MatrixMarket matrix array real skew-symmetric\n2 2\n7\n")))
        .containsExactlyInAnyOrder("2|1|7.0", "1|2|-7.0");
  }

  @Test
  void wideMatricesKeepLabelsAndDropACountColumn() throws IOException {
    assertThat(Texts.read(write(",a,b,c,d\nx,1,,NA,2\ny,,0,3,\n")))
        .containsExactly("x|a|1.0", "x|d|2.0", "y|b|0.0", "y|c|3.0");
    Path jester = write("2,1.5,99,99,99,0\n1,99,-2,99,99,99\n3,99,99,4,5,6\n");
    assertThat(Texts.read(jester, options -> options.missing = "99"))
        .containsExactly("1|1|1.5", "1|5|0.0", "2|2|-2.0", "3|3|4.0", "3|4|5.0", "3|5|6.0");
    assertThatThrownBy(() -> Texts.read(jester)).hasMessageContaining("--missing");
  }

  @Test
  void foldersAndGlobsSkipHiddenFiles() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "user,item,rating\n1,2,3.5\n");
    Files.writeString(folder.resolve("b.csv"), "item,user,rating\n1,2,0\n2,2,-4\n");
    Files.writeString(folder.resolve("_SUCCESS"), "done");
    assertThat(Texts.read(folder)).isEqualTo(ENTRIES);
    assertThat(Texts.read(folder + "/b*")).isEqualTo(ENTRIES.subList(1, 3));
  }

  @Test
  void aLineBreakInQuotesSurvivesSplitting() throws IOException {
    assertThat(
            Texts.read(write("user,item,rating,note\n" + "1,2,3,\"a\n7,8,9,b\n\"\n".repeat(900))))
        .hasSize(900)
        .containsOnly("1|2|3.0");
  }

  static Stream<Arguments> refusals() {
    String good = "user,item,rating\n" + "1,2,3\n".repeat(2000);
    return Stream.of(
        Arguments.of(good + "1,3,five\n", "in.txt, line 2002: the value \"five\""),
        Arguments.of(good + "1,3,NaN\n", "line 2002"),
        Arguments.of(good + "1,3,-Infinity\n", "\"1,3,-Infinity\""),
        Arguments.of(good + "1,3,1e999\n", "not a finite number"),
        Arguments.of(good + "1,3\n", "2 fields in place of 3"),
        Arguments.of(good + "1,3,4,5\n", "decimal comma needs quotes"),
        Arguments.of(good + ",3,4\n", "user id is empty"),
        Arguments.of(good + "\"1,3,4\n", "quote is never closed"),
        Arguments.of(good + "#1,3,4\n", "--comments"),
        Arguments.of(good + "1,3,\"1,234\"\n", "--decimal"),
        Arguments.of(good + "x".repeat(9 << 20), "limit of 8 MiB"),
        Arguments.of("", "is empty"),
        Arguments.of(
            "Export\n%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1\n", "banner"),
        Arguments.of(
            "# note\n".repeat(6) + "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1\n",
            "above the banner with --skip-rows"),
        Arguments.of("user,item,rating\n", "has no entries"),
        Arguments.of("a,b,c,d\n1,2,3,4\n", "--user-col"),
        Arguments.of("user,item,rating,score\n1,2,3,4\n", "--rating-col"),
        Arguments.of("1.5,2.5,3.5\n0.5,2.5,1.5\n", "--format wide"),
        Arguments.of("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "truncated"),
        Arguments.of("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n", "pattern"),
        Arguments.of("{\"data\":[{\"user\":1,\"item\":2,\"rating\":3}]}", "JSON Lines"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refusals")
  void badOrAmbiguousInputNamesItsCause(String text, String words) throws IOException {
    Path file = write(text);
    assertThatThrownBy(() -> Texts.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void whatIsSkippedIsCounted() throws IOException {
    Path file = write("user,item,rating\n1,2,3\n1,2,5\n1,3,\n1,4,x\n1,5\n");
    LocalInput input = Texts.input(file, options -> options.skipBadRows = true);
    assertThat(Texts.entries(input)).containsExactly("1|2|3.0", "1|2|5.0");
    assertThat(String.join(" ", input.summary().warnings()))
        .contains("Skipped 2 bad rows", "line 5", "Skipped 1 row");
  }

  @Test
  void skippedRowsMayFillSeveralSplits() throws IOException {
    Path file = write("9,9,9\n".repeat(3000) + "1,2,3.5\n2,1,0\n2,2,-4\n");
    assertThat(Texts.read(file, options -> options.skipRows = 3000)).isEqualTo(ENTRIES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1,2,9,3.5\n2,1,8,0\n2,2,7,-4\n", "1,2,3.5\n2,1,0\n2,2,-4\n"})
  void aTestSetIsNotScoredAgainstItsWeights(String text) throws IOException {
    ReadOptions training = new ReadOptions();
    training.weightCol = "3";
    LocalInput test = Texts.input(Storage.LOCAL, write(text), training.forSecondInput());
    assertThat(Texts.entries(test)).isEqualTo(ENTRIES);
    assertThat(test.chunks().get(0).entries.weight(0)).isEqualTo(1);
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("in.txt"), text);
  }
}
