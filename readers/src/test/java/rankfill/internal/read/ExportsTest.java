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
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One log of events, as shops, warehouses and toolkits export it. */
class ExportsTest {
  /** The items of the users 1 to 20. */
  private static final List<List<Integer>> BASKETS =
      IntStream.rangeClosed(1, 20)
          .mapToObj(
              u -> IntStream.range(0, 2 + u % 4).mapToObj(k -> 301 + (7 * u + 5 * k) % 13).toList())
          .toList();

  @TempDir Path folder;

  /**
   * A line for each event. The arguments are its user, its item, its number and a day of the month.
   */
  private static String events(String format) {
    List<String> lines = new ArrayList<>();
    for (int user = 1; user <= BASKETS.size(); user++) {
      for (int item : BASKETS.get(user - 1)) {
        lines.add(String.format(Locale.ROOT, format, user, item, lines.size(), 1 + user) + "\n");
      }
    }
    return String.join("", lines);
  }

  /** A line for each user. The arguments are the user, and the items joined by a separator. */
  private static String lists(String line, String item, String separator) {
    Function<List<Integer>, String> joined =
        items -> items.stream().map(item::formatted).collect(Collectors.joining(separator));
    return IntStream.range(0, BASKETS.size())
        .mapToObj(u -> line.formatted(u + 1, joined.apply(BASKETS.get(u))) + "\n")
        .collect(Collectors.joining());
  }

  private LocalInput read(String text, String flags) throws IOException {
    return Texts.input(Files.writeString(folder.resolve("log"), text), flags);
  }

  static Stream<Arguments> exports() {
    String plain = "%d|%d";
    String records =
        events("  {\"user\": %d, \"note\": \"],\\\\\\\"{\", \"item\": %d},")
            .strip()
            .replaceAll(",$", "");
    return Stream.of(
        arguments("buyer,ware\n" + events("Buyer %d,Ware %d"), "Buyer %d|Ware %d"),
        arguments(events("Buyer %d\tWare %d"), "Buyer %d|Ware %d"),
        arguments(events("Buyer %d;Ware no %d"), "Buyer %d|Ware no %d"),
        arguments(events("u%d,p%d,2024-05-%4$02d 10:15:00 +0100"), "u%d|p%d"),
        arguments(events("u%d,p%d,%4$d May 2024 10:15"), "u%d|p%d"),
        arguments(events("171500%3$04d000,%1$d,%2$d"), plain),
        arguments("at,who,what\n" + events("171500%3$04d,%1$d,%2$d"), plain),
        arguments(events("%1$d,202405%4$02d,%2$d"), plain),
        arguments(events("%1$d,171500%3$04d,%2$d"), plain),
        arguments(events("15159156%1$02d,%2$d,1"), "15159156%02d|%d"),
        arguments("order,user,item\n" + events("#10%1$02d,%1$d,%2$d"), plain),
        arguments("user,items\n" + lists("%d,\"[%s]\"", "%d", ", "), plain),
        arguments("user,items,size\n" + lists("%d,\"{%s}\",x", "%d", ","), plain),
        arguments(lists("%d\t[%s]", "'a, %d'", ", "), "%d|a, %d"),
        arguments(lists("%d\t[%s]", "'a%d'", " "), "%d|a%d"),
        arguments(lists("%d\t%s", "%d", " "), plain),
        arguments("who,what\n" + lists("%d,%s", "Ware %d", "|"), "%d|Ware %d"),
        arguments(lists("{\"user\": %d, \"items\": [%s]}", "\"a%d\"", ", "), "%d|a%d"),
        arguments(
            "user_id:token\titem_id_list:token_seq\titem_id:token\n"
                + lists("%d\t%s", "%d", " ").replaceAll(" (\\d+)\n", "\t$1\n"),
            plain),
        arguments("```\nBaskets\n" + lists("%2$s", "p%d", ",") + "```\n", "%d|p%d"),
        arguments("// exported\n" + events("{\"user\": %d, \"item\": %d}"), plain),
        arguments(lists("u%d %s", "p%d", " "), "u%d|p%d"),
        arguments(lists("%2$s", "oat milk %d", ","), "%d|oat milk %d"),
        arguments(
            "Item 1,Item 2,Item 3,Item 4,Item 5\n"
                + lists("%2$s,,,", "p%d", ",").replaceAll("(?m)^((?:[^,]*,){4}[^,]*),+$", "$1"),
            "%d|p%d"),
        arguments("[\n" + records + "\n]\n", plain),
        arguments("\ufeff[" + records.replace("\n", "") + "]", plain));
  }

  @ParameterizedTest
  @MethodSource("exports")
  void eachIsReadWithoutAFlagOrAWarning(String text, String pair) throws IOException {
    LocalInput input = read(text, "--implicit");
    assertThat(Texts.entries(input)).isEqualTo(events(pair + "|1.0").lines().toList());
    assertThat(input.summary().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Toy Story", "Good, the Bad and the Ugly, The", "2001 A Space Odyssey"})
  void aTitleIsNoList(String title) throws IOException {
    String text = "a\tHeat\nb\tLost in Space, Again\nc\tUp, Up, Up and Away, Part 2\nd\t" + title;
    assertThat(Texts.entries(read(text, "--implicit"))).hasSize(4).contains("d|" + title + "|1.0");
  }

  static Stream<Arguments> doubts() {
    return Stream.of(
        arguments(events("17150000%1$02d,%1$d,%2$d"), "--time-col 1"),
        arguments(lists("%2$s", "%d", " "), "--format baskets"));
  }

  @ParameterizedTest
  @MethodSource("doubts")
  void whatIsAmbiguousIsAskedAboutWithFlagsThatWork(String text, String flags) throws IOException {
    assertThatThrownBy(() -> read(text, "--implicit")).hasMessageContaining(flags);
    assertThat(Texts.entries(read(text, "--implicit " + flags)))
        .isEqualTo(events("%d|%d|1.0").lines().toList());
  }

  @Test
  void aTruncatedArrayIsRefused() {
    assertThatThrownBy(() -> read("[{\"user\": 1, \"item\": 2}, ", "--implicit"))
        .hasMessageContaining("truncated");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Total,,280", "TOTAL,13,280", ",Grand total:,280", "Sum,280"})
  void aRowOfTotalsIsPassedOverAndCounted(String total) throws IOException {
    LocalInput input = read("user,item,rating\n" + events("%d,%d,4") + total, "");
    assertThat(Texts.entries(input)).isEqualTo(events("%d|%d|4.0").lines().toList());
    assertThat(input.summary().warnings()).singleElement().asString().endsWith("with totals.");
  }

  @Test
  void aUserMayBeCalledTotal() throws IOException {
    assertThat(Texts.entries(read("Shell,oil,2\nTotal,gas,3\n", ""))).contains("Total|gas|3.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {",,stars", "id,sku,(1-5)", "-,-,[points]"})
  void aRowOfUnitsIsPassedOverAndShown(String units) throws IOException {
    LocalInput input = read("user,item,rating\n" + units + "\n" + events("u%d,%d,4"), "");
    assertThat(Texts.entries(input)).isEqualTo(events("u%d|%d|4.0").lines().toList());
    assertThat(input.summary().warnings()).singleElement().asString().contains(units, "units");
  }

  @Test
  void idsThatDifferInCaseAreShownEvenFromDifferentSplits() throws IOException {
    String many =
        IntStream.range(0, 9000)
            .mapToObj(k -> "ann,SKU" + k + ",1\n")
            .collect(Collectors.joining());
    assertThat(read(many, "").summary().warnings()).isEmpty();
    assertThat(read("bo,CUP,1\n" + many + "bo,cup,1\n", "").summary().warnings())
        .singleElement()
        .asString()
        .contains("\"CUP\" and \"cup\"");
  }

  @Test
  void aShapeThatNobodyMeansIsDoubted() throws IOException {
    InputSummary summary = read(events("%d,%d"), "--implicit").summary();
    assertThat(summary.doubtsAbout(20, 13, 70)).isEmpty();
    assertThat(summary.doubtsAbout(1, 13, 13).get(0)).contains("only one user", "user = column 1");
    assertThat(summary.doubtsAbout(70, 13, 70).get(0))
        .contains("a new user in every", "user 1, item 308");
  }
}
