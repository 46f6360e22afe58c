package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Times;

class TimesTest {
  @TempDir Path folder;

  private LocalInput read(String text, String flags) throws IOException {
    return Texts.input(Files.writeString(folder.resolve("log"), text.replace(";;", "\n")), flags);
  }

  private static List<Double> each(LocalInput input, ToDoubleBiFunction<Triples, Integer> part) {
    return input.chunks().stream()
        .flatMap(
            chunk ->
                IntStream.range(0, chunk.entries.size())
                    .mapToObj(e -> part.applyAsDouble(chunk.entries, e)))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2018-09-20                               | 2018-09-20T00:00:00Z
          2022/11/29                               | 2022-11-29T00:00:00Z
          2020-01                                  | 2020-01-01T00:00:00Z
          2020-01-16 03:13                         | 2020-01-16T03:13:00Z
          2014-11-18 07                            | 2014-11-18T07:00:00Z
          2019-11-01 00:00:00 UTC                  | 2019-11-01T00:00:00Z
          2025-03-01 10:15:00 +0100                | 2025-03-01T09:15:00Z
          2025-03-01 10:15:00-03:30                | 2025-03-01T13:45:00Z
          2025-03-01 10:15:00.5+02                 | 2025-03-01T08:15:00.5Z
          2025-03-01 10:15:00 +0100 CET            | 2025-03-01T09:15:00Z
          2025-07-01 10:15:00 Europe/Paris         | 2025-07-01T08:15:00Z
          2025-07-01T10:15+02:00[Europe/Paris]     | 2025-07-01T08:15:00Z
          2014-04-07T10:51:09.277Z                 | 2014-04-07T10:51:09.277Z
          20201101T101500Z                         | 2020-11-01T10:15:00Z
          11/15/2019 8:55:22 AM                    | 2019-11-15T08:55:22Z
          11/15/2019 12:05 AM                      | 2019-11-15T00:05:00Z
          11/15/2019 12:05 PM                      | 2019-11-15T12:05:00Z
          21-07-2015                               | 2015-07-21T00:00:00Z
          21.7.2015 8.05                           | 2015-07-21T08:05:00Z
          18/09/24, 16:00:00                       | 2024-09-18T16:00:00Z
          24 Jan 2023, 09:42                       | 2023-01-24T09:42:00Z
          5-Mar-24                                 | 2024-03-05T00:00:00Z
          March 5th, 2024 at 1:07 PM               | 2024-03-05T13:07:00Z
          Tue Apr 03 18:00:09 +0000 2012           | 2012-04-03T18:00:09Z
          Mon Apr 06 22:19:45 PDT 2009             | 2009-04-07T05:19:45Z
          Tue, 03 Apr 2012 18:00:09 GMT            | 2012-04-03T18:00:09Z
          Tue Apr 03 2012 18:00:09 GMT+0200 (CEST) | 2012-04-03T16:00:09Z
          10/Oct/2000:13:55:36 -0700               | 2000-10-10T20:55:36Z
          09 13, 2009                              | 2009-09-13T00:00:00Z
          2024年3月5日                             | 2024-03-05T00:00:00Z
          """)
  void spellings(String text, Instant expected) {
    assertThat(new Times(null).of(text)).isCloseTo(expected.toEpochMilli() / 1e3, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NaT", "NULL", "0001-01-01 00:00:00 +0000 UTC", "0000-00-00"})
  void spellingsOfNoTime(String text) {
    assertThat(new Times(null).of(text)).isEqualTo(Triples.NO_TIME);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29",
        "2024-01-01 25:00",
        "13/13/2020",
        "10:15:00",
        "yesterday",
        "10 11 12",
        "2024-01-01 10:00 XYZ",
        "1.60419E+12",
        "1e30",
        "2024-01-01 14:00 PM",
        "May June 2020"
      })
  void whatIsNoTime(String text) {
    assertThatThrownBy(() -> new Times(null).of(text)).isInstanceOf(BadRow.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"d/M/uuuu", "M/d/uuuu", "dd.MM.uu", "MM dd, uuuu"})
  void aDateFarBelowTheSampleSettlesTheOrderOfAll(String pattern) throws IOException {
    List<LocalDate> days =
        IntStream.range(0, 1500).mapToObj(e -> LocalDate.of(2010, 12, 1 + e / 110)).toList();
    String text =
        days.stream()
            .map(day -> "u\ti\t" + day.format(DateTimeFormatter.ofPattern(pattern)))
            .collect(Collectors.joining("\n"));
    assertThat(each(read(text, "--implicit --time-col 3"), Triples::time))
        .isEqualTo(days.stream().map(day -> day.toEpochDay() * 86_400.0).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          01/02/2024 03/02/2024               | whether the day or the month comes first, as in "01/02/2024". Settle it with --date-order
          13/02/2024 02/13/2024               | with the day first, such as "13/02/2024", and with the month first
          24/09/18 24/09/19 24/09/20 24/09/21 | could stand first or last
          2024-01-01 45292                    | both dates and numbers
          NA NA                               | is empty
          2024-01-01 soon                     | line 3: the time "soon"
          """)
  void timesInDoubtAreRefused(String times, String message) {
    String text = "user,item,when\na,x," + times.replace(" ", "\nb,y,");
    assertThatThrownBy(() -> read(text, "--implicit --time-col when"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"dmy, 2003-02-01", "mdy, 2003-01-02", "ymd, 2001-02-03"})
  void theUserCanStateTheOrder(String order, LocalDate day) throws IOException {
    LocalInput input = read("a,x,01/02/03", "--implicit --time-col 3 --date-order " + order);
    assertThat(each(input, Triples::time)).containsExactly(day.toEpochDay() * 86_400.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1::7::4::86400;;2::7::3::172800                                     | 4
          when,who,what,stars;;1970-01-02,a,x,4;;1970-01-03,b,x,3             | when
          {"user":1,"item":7,"rating":4,"t":86400};;{"user":2,"item":7,"rating":3,"t":172800} | t
          7:;;1,4,1970-01-02;;2,3,1970-01-03                                  | date
          """)
  void everyFormatWithFieldsHasTimes(String text, String field) throws IOException {
    LocalInput input = read(text, "--time-col " + field);
    assertThat(each(input, Triples::time)).containsExactly(86_400.0, 172_800.0);
    assertThat(each(input, Triples::value)).containsExactly(4.0, 3.0);
  }

  @Test
  void plainLinesKeepEachTimeWithItsEntry() throws IOException {
    String text =
        IntStream.range(0, 9000)
            .mapToObj(e -> e % 90 + "," + e / 90 + "," + e % 3 + "," + (1_600_000_000_000L + e))
            .collect(Collectors.joining("\n"));
    assertThat(each(read(text, "--implicit --time-col 4"), Triples::time))
        .isEqualTo(
            IntStream.range(0, 9000).filter(e -> e % 3 > 0).mapToObj(e -> 1.6e12 + e).toList());
  }

  @Test
  void entriesWithoutATimeAreKeptAsTheOldest() throws IOException {
    LocalInput input = read("user,item,at;;a,x,;;b,x,2022/11/29", "--implicit --time-col at");
    assertThat(each(input, Triples::time)).startsWith(Triples.NO_TIME).hasSize(2);
    assertThat(input.summary().warnings()).singleElement().asString().contains("1 entry without");
    assertThat(input.summary().message()).contains("from 2022-11-29 to 2022-11-29");
  }

  @Test
  void aFitSaysThatTimesAreUnused() throws IOException {
    String text = "user,item,rating,seen;;a,x,4,24 Jan 2023;;b,x,2,25 Jan 2023";
    InputSummary summary = read(text, "").summary();
    assertThat(summary.message()).contains("--time-col seen");
    assertThat(summary.warnings()).isEmpty();
    assertThat(read(text, "evaluate").summary().message()).doesNotContain("--time-col");
    assertThat(read("1,7,4,881250949;;2,7,3,881250950", "").summary().message())
        .contains("--time-col 4");
  }

  private static final String KINDS =
      "user,item,what;;a,x,View;;a,y,buy;;b,x,dislike;;b,y,impression";

  @ParameterizedTest
  @ValueSource(strings = {"--event-col what ", ""})
  void kindsOfEventBecomeWeights(String field) throws IOException {
    LocalInput input =
        read(KINDS, "--implicit " + field + "--event-weights view=1,buy=10,dislike=-1,*=0");
    assertThat(each(input, (entries, e) -> entries.weight(e))).containsExactly(1.0, 10.0, -1.0);
    assertThat(input.summary().warnings()).anyMatch(warning -> warning.contains("count alike"));
  }

  @Test
  void kindsWithoutWeightsAreNamed() throws IOException {
    assertThat(read(KINDS, "--implicit").summary().warnings())
        .singleElement()
        .asString()
        .contains("--event-col what", "--event-weights", "\"dislike\"");
    assertThatThrownBy(() -> read(KINDS, "--implicit --event-col what"))
        .hasMessageContaining("\"View\", \"buy\"");
    assertThatThrownBy(() -> read(KINDS, "--implicit --event-weights view=1,buy=2"))
        .hasMessageContaining("line 4: --event-weights gives no weight to the kind \"dislike\"");
  }

  @Test
  void aNegativeWeightIsADislikeOnlyAmongEvents() throws IOException {
    String text = "user,item,rating,w;;1,1,4,2;;1,2,4,-1";
    assertThat(each(read(text, "--implicit --weight-col w"), (entries, e) -> entries.weight(e)))
        .containsExactly(2.0, -1.0);
    assertThatThrownBy(() -> read(text, "--weight-col w")).hasMessageContaining("must be 0 or");
  }
}
