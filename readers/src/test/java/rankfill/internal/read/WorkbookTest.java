package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static rankfill.internal.read.Workbooks.sheet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.WideTable;
import rankfill.internal.storage.Storage;

class WorkbookTest {
  private static final String MATRIX =
      sheet("|Sales\n\n|day|north|south|west\n|@43831|1.5||3\n|@43832|NA|5\n|@43833|7|8|9");
  private static final String TRIPLES =
      sheet("user|item|rating\nAl, \"Jr\"|7|4\n|8|2.5E-1")
          + "<mergeCells><mergeCell ref=\"A2:A3\"/></mergeCells>";

  @TempDir Path folder;

  @Test
  void aSheetIsReadLikeText() throws IOException {
    assertThat(Texts.read(book(sheet(""), TRIPLES)))
        .containsExactly("Al, \"Jr\"|7|4.0", "Al, \"Jr\"|8|0.25");
    assertThat(Texts.read(book(MATRIX)))
        .hasSize(6)
        .startsWith("2020-01-01|north|1.5", "2020-01-01|west|3.0", "2020-01-02|south|5.0");
  }

  @Test
  void oneOfSeveralSheetsMustBePicked() throws IOException {
    Path book = book(MATRIX, TRIPLES);
    assertThatThrownBy(() -> Texts.read(book))
        .hasMessageContainingAll("\"S1\", \"S2\"", "--sheet", "book.xlsx#S1");
    assertThat(Texts.entries(Texts.input(book, "--sheet s2"))).hasSize(2);
    assertThat(Texts.entries(Texts.input(book, "--sheet 1"))).hasSize(6);
    assertThat(Texts.read(book + "#S2")).hasSize(2);
    assertThatThrownBy(() -> Texts.input(book, "--sheet S3")).hasMessageContaining("no sheet S3");
    Path text = Files.writeString(folder.resolve("a.csv"), "1,2,3\n");
    assertThatThrownBy(() -> Texts.input(text, "--sheet 1"))
        .hasMessageContaining("--sheet does not apply");
  }

  @Test
  void aFormulaWithoutAResultIsABadRow() throws IOException {
    Path book = book(sheet("user|item|rating\n\n1|2|3\n1|3|=C3+1"));
    assertThatThrownBy(() -> Texts.read(book)).hasMessageContainingAll("line 4", "=C3+1");
  }

  @Test
  void aFilledCopyKeepsEverythingElse() throws IOException {
    WideTable table =
        new WideTable(
            InputFiles.of(
                Storage.LOCAL, book(TRIPLES, MATRIX).toString(), Texts.options("--sheet S2")));
    Path filled = folder.resolve("filled.xlsx");
    try (OutputStream out = Files.newOutputStream(filled)) {
      table.writeWorkbook(out, (row, column) -> BigDecimal.valueOf(100 + 10 * row + column));
    }
    assertThat(Texts.read(filled + "#S1")).hasSize(2);
    assertThat(Texts.read(filled + "#S2"))
        .map(entry -> entry.substring(9))
        .containsExactly(
            "1|north|1.5",
            "1|south|101.0",
            "1|west|3.0",
            "2|north|110.0",
            "2|south|5.0",
            "2|west|112.0",
            "3|north|7.0",
            "3|south|8.0",
            "3|west|9.0");
  }

  @Test
  void formulasSurviveAndTheirStoredResultsFollowTheFills() throws IOException {
    String doubled = "<c r=\"D%d\" t=\"str\"><f t=\"shared\" si=\"0\"%s</f><v></v></c></row>";
    String[] rows = sheet("id|a|b|c\nx|1|2\ny||4\nz|5|6|12\nTotal|0|12|12").split("</row>");
    String xml =
        rows[0]
            + "</row>"
            + rows[1]
            + doubled.formatted(2, " ref=\"D2:D3\">IF(OR(ROW()=2,B2=\"\"),\"\",2*B2)")
            + rows[2]
            + doubled.formatted(3, ">")
            + rows[3]
            + "</row>"
            + rows[4].replace("<v>0</v>", "<f>SUM(B2:B4)</f><v>6</v>")
            + "</row></sheetData>";
    WideTable table = table(book(xml.replaceAll("<row r=\"[2-5]\">", "<row>")));
    Path filled = folder.resolve("filled.xlsx");
    try (OutputStream out = Files.newOutputStream(filled)) {
      assertThat(table.writeWorkbook(out, (row, column) -> BigDecimal.valueOf(30 + column)))
          .containsExactly("A fill replaced 1 formula that gave no number, the first in D2.");
    }
    assertThat(asText(table(filled)))
        .endsWith("\"x\",1,2,32\n\"y\",30,4,60\n\"z\",5,6,12\n\"Total\",36,12,12\n");
  }

  @Test
  void aSheetAsTextHasItsNumbersAndNoFormulaToRun() throws IOException {
    String sheet = sheet("id|a||b\nx|2.9999999999999999999999999999||2\nQ|1||\nz|5||6");
    assertThat(asText(table(book(sheet.replace(">Q<", ">=1+1<")))))
        .endsWith("\"x\",3,,2\n\"'=1+1\",1,,10\n\"z\",5,,6\n");
  }

  @Test
  void datesFollowTheWorkbooksCalendarAndPaddingIsNoDay() throws IOException {
    Path book = book(sheet("day|a|b|c\n@43831|1|2|3\n@43832|4|5|6"));
    Workbooks.replace(book, "xl/workbook.xml", "<sheets>", "<workbookPr date1904=\"1\"/><sheets>");
    assertThat(table(book).rowNames()).containsExactly("2024-01-02", "2024-01-03");
    String padded = "<numFmts><numFmt numFmtId=\"14\" formatCode=\"0.00_D_M\"/></numFmts><cellXfs>";
    Workbooks.replace(book, "xl/styles.xml", "<cellXfs>", padded);
    assertThat(asText(table(book))).contains("\n43831,1,2,3");
    Workbooks.replace(book, "xl/sheet1.xml", "><v>43831", " t=\"d\"><v>2024-05-06T00:00:00");
    Workbooks.replace(book, "xl/sheet1.xml", "><v>43832", " t=\"d\"><v>2024-05-07");
    assertThat(asText(table(book))).contains("\n2024-05-06,1,2,3");
  }

  @Test
  void whatCannotBeReadIsNamed() throws IOException {
    Path book = book(MATRIX.replace("r=\"E6\"", "r=\"ZZZZZZ6\""));
    assertThatThrownBy(() -> Texts.read(book)).hasMessageContaining("beyond the end of a sheet");
    Workbooks.replace(
        book,
        "_rels/.rels",
        "schemas.openxmlformats.org/officeDocument/2006",
        "purl.oclc.org/ooxml/officeDocument");
    assertThatThrownBy(() -> Texts.read(book)).hasMessageContaining("Strict Open XML");
  }

  private static WideTable table(Path book) throws IOException {
    return new WideTable(InputFiles.of(Storage.LOCAL, book.toString(), new ReadOptions()));
  }

  private static String asText(WideTable table) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    table.writeText(out, (row, column) -> BigDecimal.TEN);
    return out.toString(StandardCharsets.UTF_8);
  }

  @Test
  void aDamagedOrHugeWorkbookIsRefused() throws IOException {
    Path damaged = book("<sheetData><row><c t=\"s\"><v>x</v></c></row></sheetData>");
    assertThatThrownBy(() -> Texts.read(damaged))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("not a valid .xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(damaged))) {
      zip.setLevel(Deflater.BEST_SPEED);
      zip.putNextEntry(new ZipEntry("[Content_Types].xml"));
      byte[] mebibyte = new byte[1 << 20];
      for (int k = 0; k <= 512; k++) {
        zip.write(mebibyte);
      }
    }
    assertThatThrownBy(() -> Texts.read(damaged)).hasMessageContaining("the limit for a workbook");
  }

  private Path book(String... sheets) throws IOException {
    return Workbooks.write(folder.resolve("book.xlsx"), sheets);
  }
}
