package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;

/** Files as data frames, statistics packages, databases and recommender toolkits write them. */
class ToolFormsTest {
  private static final int[][] MATRIX = {
    {21, 70, 2},
    {21, 72, 5},
    {21, 73, 1},
    {24, 70, 3},
    {24, 71, 4},
    {27, 71, 1},
    {27, 72, 3},
    {27, 73, 4}
  };
  private static final List<String> ENTRIES = rows("%2$d|%3$d|%4$d.0").lines().toList();

  @TempDir Path folder;

  /**
   * A line for each entry. The arguments are its index, user, item and value, and those as floats.
   */
  private static String rows(String format) {
    StringBuilder text = new StringBuilder();
    for (int k = 0; k < MATRIX.length; k++) {
      int[] e = MATRIX[k];
      text.append(
          String.format(
              Locale.ROOT, format + "\n", k, e[0], e[1], e[2], 1.0 * e[0], 1.0 * e[1], 1.0 * e[2]));
    }
    return text.toString();
  }

  static Stream<String> forms() {
    String plain = rows("%2$d,%3$d,%4$d");
    String rule = "+------+------+--------+\n";
    return Stream.of(
        rows("%d,%d,%d,%d"),
        rows("%d\t%d\t%d\t%d\t2021-03-04 05:06:07"),
        rows("row-%d,%d,%d,%d"),
        "```\n" + plain + "```\n",
        "user,70,71,72,73\n21,2,,5,1\n24,3,4,,\n27,,1,3,4\nTotal,5,5,8,5\n",
        ",0,1,2\n" + rows("%d,%d,%d,%d"),
        ",,0\n" + plain,
        "0,1,2\n" + rows("%2$d,%3$d,%7$.1f"),
        "id,who,what,points\n" + rows("%d,%d,%d,%d"),
        "id,user_id,item_id,points,created_at\n" + rows("%d,%d,%d,%d,2021-03-04"),
        "user_id:token\titem_id:token\trating:float\ttimestamp:float\n"
            + rows("%2$d\t%3$d\t%4$d\t90000000%1$d"),
        "\"user\" \"item\" \"rating\"\n" + rows("\"%d\" %d %d %d"),
        "\"V1\" \"V2\" \"V3\"\n" + rows("\"%d\" %d %d %d"),
        rows("%5$.18e %6$.18e %7$.18e"),
        "user,item,rating\n" + rows("%5$.1f,%6$.1f,%7$.1f"),
        "\"user,item,rating\"\n" + rows("\"%2$d,\"\"%3$d\"\",%4$d\""),
        " user | item | rating\n------+------+-------\n"
            + rows(" %2$d | %3$d | %4$d")
            + "(8 rows)\n",
        rule + "| user | item | rating |\n" + rule + rows("| %2$d | %3$d | %4$d |") + rule,
        rows("%2$d\u0001%3$d\u0001%4$d"),
        "% bip weighted\n% 8 3 4\n" + rows("%2$d %3$d %4$d 90000000%1$d"),
        "user,item,rating\n" + plain.replace("24,70", "user,item,rating\n24,70"),
        "%%MatrixMarket matrix coordinate unsigned-integer general\n"
            + "% note\n".repeat(1500)
            + "30 80 8\n"
            + rows("%2$d %3$d %4$d"),
        "%%MatrixMarket matrix coordinate real general\n30 80 8\n" + rows("%2$d %3$d 0.%4$dD+01"),
        ",rating,rating,rating,rating\nitem,70,71,72,73\nuser,,,,\n21,2.0,,5.0,1.0\n24,3.0,4.0,,\n27,,1.0,3.0,4.0\n",
        "Sum of rating,Column Labels,,,,\nRow Labels,70,71,72,73,Grand Total\n21,2,,5,1,8\n24,3,4,,,7\n27,,1,3,4,8\nGrand Total,5,5,8,5,23\n",
        ",user,70,71,72,73\n0,21,2,,5,1\n1,24,3,4,,\n2,27,,1,3,4\n",
        "Panelist,70,71,72,73\n21,2,,5,1\n24,3,4,,\n27,,1,3,4\n");
  }

  @ParameterizedTest
  @MethodSource("forms")
  void eachFormIsReadWithoutAFlagOrAWarning(String text) throws IOException {
    LocalInput input = Texts.input(write(text), "");
    assertThat(Texts.entries(input)).isEqualTo(ENTRIES);
    assertThat(input.summary().warnings()).isEmpty();
    assertThat(input.summary().message())
        .contains("The first entry is user 21, item 70, rating 2.");
  }

  static Stream<Arguments> advice() {
    return Stream.of(
        arguments(rows("%2$d,%3$d,play,%4$d,0"), "", "--rating-col 4"),
        arguments(rows("%2$d,%3$d,160000000%1$d,%4$d"), "", "--rating-col 4"),
        arguments(
            rows("%d,%d,%d,%d").replaceFirst("0,", "9,"),
            "evaluate",
            "--user-col 2 --item-col 3 --rating-col 4"),
        arguments("0,1,2\n" + rows("%2$d,%3$d,%4$d"), "", "--header yes"),
        arguments(
            "user,70,71,note,72,73\n21,2,,late,5,1\n24,3,4,,,\n27,,1,,3,4\n", "", "--format wide"),
        arguments("27 73 8\n" + rows("%2$d %3$d %4$d"), "", "--skip-rows 1"),
        arguments(rows("%2$d,%3$d,%4$d") + "24,72,-1\n", "", "--missing -1"),
        arguments(rows("%2$d,%3$d,%4$d") + "24,72,99\n27,70,99\n", "", "--missing 99"),
        arguments(rows("%2$d,%3$d,%4$d") + "24,72,NaN\n", "", "--missing NaN"),
        arguments("# from the shop\n#9,9,9\n" + rows("%2$d,%3$d,%4$d"), "", "--comments yes"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("advice")
  void theAdvisedFlagsGiveTheRightEntries(String text, String command, String flags)
      throws IOException {
    Path file = write(text);
    List<String> said = new ArrayList<>();
    try {
      said.addAll(Texts.input(file, command).summary().warnings());
    } catch (InvalidInputException e) {
      said.add(e.getMessage());
    }
    assertThat(said).singleElement().asString().contains(flags);
    assertThat(Texts.entries(Texts.input(file, (command + " " + flags).strip())))
        .isEqualTo(ENTRIES);
  }

  @Test
  void aHeaderOfYearsIsNoData() throws IOException {
    assertThat(Texts.read(write("land,2001,2002\nOz,7,8\nUr,5,\nMu,6,9\n")))
        .containsExactly("Oz|2001|7.0", "Oz|2002|8.0", "Ur|2001|5.0", "Mu|2001|6.0", "Mu|2002|9.0");
    assertThat(Texts.read(write("Name,Code,1990,2000,2010\nOz,OZ,1.5,,3\nUr,UR,,4,\nMu,MU,,,6\n")))
        .containsExactly("Oz|1990|1.5", "Oz|2010|3.0", "Ur|2000|4.0", "Mu|2010|6.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Kennung,Q1,Q2,Q3\n907,4,,2\n315,,1,\n640,5,,\n",
        "Q1,Q2,Q3,Case ID\n4,,2,907\n,1,,315\n5,,,640\n"
      })
  void aFieldOfIdsIsNoItem(String text) throws IOException {
    assertThat(Texts.read(write(text)))
        .containsExactly("907|Q1|4.0", "907|Q3|2.0", "315|Q2|1.0", "640|Q1|5.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "shop,day,sold\n"})
  void daysCanBeItems(String header) throws IOException {
    assertThat(Texts.read(write(header + "a,2020-01-01,3\na,2020-01-02,4\n")))
        .containsExactly("a|2020-01-01|3.0", "a|2020-01-02|4.0");
  }

  @Test
  void aTestSetWithOneEntryForEachUserKeepsItsUsers() throws IOException {
    assertThat(
            Texts.entries(Texts.input(write(rows("%1$d\t%3$d\t%4$d\t97830000%1$d")), "evaluate")))
        .isEqualTo(rows("%1$d|%3$d|%4$d.0").lines().toList());
  }

  @Test
  void eachLineIsReadInTheQuotingThatFitsIt() throws IOException {
    assertThat(
            Texts.read(
                write("\"a\";\"b\\\"\";\"1\"\n\"a\";\"c\\\";\"2\"\n\"a\";\"d\"\"\";\"3\"\n")))
        .containsExactly("a|b\"|1.0", "a|c\\|2.0", "a|d\"|3.0");
    assertThat(Texts.read(write("a\t\"Weird\" Al\t1\na\t\"Heroes\t2\na\tb\t3\n")))
        .containsExactly("a|\"Weird\" Al|1.0", "a|\"Heroes|2.0", "a|b|3.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"NA", "NULL", "\\N", "nan", "#N/A", "None"})
  void aWordForNoValueIsCounted(String word) throws IOException {
    LocalInput input = Texts.input(write("24,72," + word + "\n" + rows("%2$d,%3$d,%4$d")), "");
    assertThat(Texts.entries(input)).isEqualTo(ENTRIES);
    assertThat(input.summary().warnings()).singleElement().asString().startsWith("Skipped 1 row ");
  }

  @Test
  void aScaleThatHoldsMinusOneOrZeroGetsNoWarning() throws IOException {
    assertThat(Texts.input(write("1,1,-1\n1,2,1\n2,1,0\n2,2,1\n"), "").summary().warnings())
        .isEmpty();
    assertThat(Texts.input(write("1,1,-1\n1,2,5\n2,1,-4\n2,2,0\n"), "").summary().warnings())
        .isEmpty();
    assertThat(Texts.input(write("1,1,0\n1,2,0\n2,1,8\n2,2,9\n"), "").summary().warnings())
        .singleElement()
        .asString()
        .contains("--missing 0");
  }

  @Test
  void idsThatLookAlikeStayApartAndAreShown() throws IOException {
    String filler = "bo,tea,1\n".repeat(20);
    LocalInput input =
        Texts.input(write("eve,\u00e9,1\n" + filler + "eve\u00a0,e\u0301,2\n7,x,3\n7.0,x,4\n"), "");
    assertThat(Texts.entries(input))
        .contains("eve|\u00e9|1.0", "eve\u00a0|e\u0301|2.0", "7|x|3.0", "7.0|x|4.0");
    assertThat(input.summary().warnings())
        .singleElement()
        .asString()
        .contains("eve\\u00A0", "e\\u0301", "\\u00E9", "\"7\" and \"7.0\"");
  }

  @Test
  void anExponentInAnIdIsReadOnlyIfNoDigitIsLost() throws IOException {
    assertThat(Texts.read(write("99999,1,3\n1e+05,1,4\n")))
        .containsExactly("99999|1|3.0", "100000|1|4.0");
    assertThat(Texts.input(write("1,9.78044E+12,3\n2,9.78044E+12,4\n"), "").summary().warnings())
        .singleElement()
        .asString()
        .contains("rounded");
  }

  @Test
  void thousandsAreReadOrAskedAboutButNeverCalledAGap() throws IOException {
    assertThat(Texts.read(write("1;1;1\u00a0200,5\n1;2;2'000\n")))
        .containsExactly("1|1|1200.5", "1|2|2000.0");
    Path grouped = write("1;1;950\n1;2;1.200\n");
    assertThatThrownBy(() -> Texts.read(grouped)).hasMessageContaining("--decimal comma");
    assertThat(Texts.entries(Texts.input(grouped, "--decimal comma"))).contains("1|2|1200.0");
    assertThatThrownBy(() -> Texts.read(write("1,1,3\n1,2,(2)\n")))
        .hasMessageContaining("(2)")
        .hasMessageNotContaining("--missing");
  }

  @Test
  void oneEntryIsNoEntries() throws IOException {
    assertThat(Texts.input(write("1,2,3\n"), "").summary().message())
        .startsWith("Read 1 entry from");
    assertThatThrownBy(() -> Texts.read(write("user,item,rating\n1,2,3\n4\n")))
        .hasMessageContaining("1 field in");
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("in.txt"), text);
  }
}
