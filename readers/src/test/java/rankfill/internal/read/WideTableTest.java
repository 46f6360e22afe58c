package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Rounding;
import rankfill.internal.read.table.WideTable;
import rankfill.internal.storage.Storage;

/** Tables as people keep them. A slash ends a line, and what stands in braces is a gap's fill. */
class WideTableTest {
  private static final String BODY = "A,1,2,3/B,4,{1234.5},6/C,7,8,9/D,3,1,2/E,6,5,4/";

  @TempDir Path folder;

  private WideTable read(String lines) throws IOException {
    Path file = Files.writeString(folder.resolve("table.csv"), lines.replace('/', '\n'));
    return new WideTable(InputFiles.of(Storage.LOCAL, file.toString(), new ReadOptions()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,a,b,c/" + BODY + ",,,/Source: own survey,,,/",
        "id,a,b,c/" + BODY + "/Provisional/As of May,,,/",
        "id,a,b,c/" + BODY + "Notebook,{1234.5},{1234.5},{1234.5}/* estimated,,,/",
        "year,a,b/2001,1,2/2002,{1234.5},1/2003,5,5/2004,2,7/2005,1,1/2006,3,3/Note: guesses/",
        "id,a,b,c/Id,How old?,How tall?,How many?/,years,cm,%/" + BODY,
        "id,a,,b/A,1,,2/B,{1234.5},,3/C,4,,5/",
        "id,a,b,c/A,$5.30,28.9%,\"$1,200\"/B,{$1234.50},{1234.5%},{\"$1,234\"}/C,-$1.00,3.0%,$7/",
        "id;a;b/A;1.200,50 €;3,5 %/B;{1.234,50 €};{1234,5 %}/C;7,25 €;4,0 %/"
      })
  void onlyGapsAreFilledAndInTheirFieldsStyle(String table) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    read(table.replaceAll("\\{.*?}", "")).writeText(out, (row, field) -> new BigDecimal("1234.5"));
    assertThat(out.toString(StandardCharsets.UTF_8).replace('\n', '/'))
        .isEqualTo(table.replaceAll("[{}]", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "id,a,b,c/A,Agree,Neutral,Agree/B,,Agree,Agree/C,Neutral,,Disagree | are words",
        "id,a,b/A,$5,1/B,€4,2/C,$3,                                        | another unit"
      })
  void aTableThatIsNotOfNumbersIsRefusedForThatReason(String table, String reason) {
    assertThatThrownBy(() -> read(table)).hasMessageContaining(reason);
  }

  @Test
  void aPriceKeepsItsCentsHoweverUnsureItIs() {
    Rounding prices = Rounding.forField(new double[] {530.3, 334.58}, false);
    assertThat(prices.apply(560.3712, 40)).isEqualByComparingTo("560.37");
  }

  @Test
  void aMarkerIsFoundWithinItsOwnFields() throws IOException {
    String table = "id,heat,flow/A,-5,900/B,3,-200/C,-200,1100/D,8,950/E,1,1300/F,-2,1000/G,0,990/";
    assertThat(read(table).warnings())
        .singleElement()
        .asString()
        .contains("2 values", "--missing -200");
    assertThat(read(table.replace("C,-200", "C,-10").replace("-200", "800")).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "2024-03-01 2024-03-02 2024-03-04 2024-03-05 2024-03-06 2024-03-09, 0 1 3 4 5 8",
    "2024-03-02 2024-03-03 2024-03-01 2024-03-05 2024-03-06 2024-03-09, 0 1 -1 3 4 7",
    "01.03.2024 02.03.2024 04.03.2024 05.03.2024 06.03.2024 09.03.2024, 0 1 3 4 5 8",
    "20240130 20240131 20240201 20240202 20240204 20240205, 0 1 2 3 5 6",
    "202311 202312 202401 202402 202404 202405, 0 1 2 3 5 6",
    "0.5 1.0 2.0 2.5 3.0 4.5, 0 1 3 4 5 8",
    "9:30 10:00 11:00 11:30 12:00 13:30, 0 1 3 4 5 8",
    "a b c d e f, ''"
  })
  void labelsAreTimesIfTheyCanBe(String labels, String steps) throws IOException {
    String rows =
        Stream.of(labels.split(" ")).map(label -> label + ",1.5,2/").collect(Collectors.joining());
    double[] times = read("time,a,b/" + rows).times();
    assertThat(
            times == null
                ? ""
                : Arrays.stream(times)
                    .mapToObj(
                        time ->
                            Long.toString(Math.round((time - times[0]) / (times[1] - times[0]))))
                    .collect(Collectors.joining(" ")))
        .isEqualTo(steps);
  }

  @ParameterizedTest
  @CsvSource({
    "150.0000004, 0, false, 150",
    "149.9987, 0.001, false, 150",
    "149.96, 0.001, false, 149.96",
    "3.14159, 0.8, true, 3.14",
    "143.14159, 0.8, false, 143",
    "51234.5, 2000, false, 51200",
    "123.456, 5000, false, 123",
    "0.2, 30, false, 100",
    "0.0000004, 0, false, 0"
  })
  void aFillHasTheDigitsThatTheFitKnows(
      double value, double deviation, boolean rating, String text) {
    Rounding rounding = Rounding.forField(new double[] {100, Double.NaN, 200}, rating);
    assertThat(rounding.apply(value, deviation).toPlainString()).isEqualTo(text);
  }
}
