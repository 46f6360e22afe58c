package rankfill.internal.read.source;

import static rankfill.core.internal.Checks.require;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import org.apache.poi.ss.SpreadsheetVersion;
import org.apache.poi.ss.usermodel.DateUtil;
import org.apache.poi.ss.util.CellReference;
import org.apache.poi.xssf.eventusermodel.XSSFSheetXMLHandler;
import org.apache.poi.xssf.model.SharedStrings;
import org.apache.poi.xssf.model.Styles;
import org.apache.poi.xssf.usermodel.XSSFComment;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/**
 * Turns the cells that POI streams from a sheet into fields of CSV: numbers as they are stored and
 * not as they are shown, dates as in 2024-03-01, and text in quotes.
 */
final class SheetCells implements XSSFSheetXMLHandler.SheetContentsHandler {
  private static final SpreadsheetVersion LIMITS = SpreadsheetVersion.EXCEL2007;

  private final Object file;
  private final @Nullable Styles styles;
  private final boolean from1904;
  private final ObjIntConsumer<NavigableMap<Integer, String>> receiver;
  private final Map<String, Boolean> dateStyles = new HashMap<>();
  private NavigableMap<Integer, String> cells = new TreeMap<>();

  // What the XML says of the current cell.
  private int column;
  private String type = "n";
  private String style = "0";
  private @Nullable StringBuilder formula;
  private boolean hasValue;
  private @Nullable String value;

  /** The receiver gets each row's cells that are not empty, by column, and the row's index. */
  SheetCells(
      Object file,
      @Nullable Styles styles,
      boolean from1904,
      ObjIntConsumer<NavigableMap<Integer, String>> receiver) {
    this.file = file;
    this.styles = styles;
    this.from1904 = from1904;
    this.receiver = receiver;
  }

  /** POI's handler, which gets no styles, so that it leaves numbers unformatted. */
  ContentHandler handler(SharedStrings strings) {
    return new XSSFSheetXMLHandler(null, strings, this, false) {
      private boolean inFormula;

      @Override
      public void startElement(String uri, String name, String qualified, Attributes attributes)
          throws SAXException {
        if (name.equals("c")) {
          startCell(attributes);
        } else if (name.equals("v")) {
          hasValue = true;
        } else if (name.equals("f")) {
          formula = new StringBuilder("=");
          inFormula = true;
        }
        super.startElement(uri, name, qualified, attributes);
      }

      @Override
      public void characters(char[] text, int start, int length) throws SAXException {
        if (inFormula && formula != null) {
          formula.append(text, start, length);
        }
        super.characters(text, start, length);
      }

      @Override
      public void endElement(String uri, String name, String qualified) throws SAXException {
        inFormula = false;
        super.endElement(uri, name, qualified);
        String content = name.equals("c") ? content() : "";
        if (!content.isEmpty()) {
          cells.put(column, content);
        }
      }
    };
  }

  private void startCell(Attributes attributes) {
    String address = attributes.getValue("r");
    String letters = address == null ? "" : address.replaceFirst("\\d+$", "");
    checkInside(letters.length() <= 3);
    column = address == null ? column + 1 : CellReference.convertColStringToIndex(letters);
    checkInside(column < LIMITS.getMaxColumns());
    type = attributes.getValue("t") == null ? "n" : attributes.getValue("t");
    style = attributes.getValue("s") == null ? "0" : attributes.getValue("s");
    formula = null;
    value = null;
    hasValue = false;
  }

  private void checkInside(boolean inside) {
    require(inside, "%s has a cell beyond the end of a sheet, so it is damaged.", file);
  }

  @Override
  public void startRow(int row) {
    checkInside(row >= 0 && row < LIMITS.getMaxRows());
    cells = new TreeMap<>();
    column = -1;
  }

  @Override
  public void cell(@Nullable String address, @Nullable String text, @Nullable XSSFComment comment) {
    value = text;
  }

  @Override
  public void endRow(int row) {
    receiver.accept(cells, row);
  }

  private String content() {
    String stored = value == null ? "" : value.strip();
    if (type.equals("s") && hasValue && value == null) { // POI would only log this.
      throw new IllegalStateException("a cell names a text that the workbook lacks");
    }
    // A formula that no program has calculated yet is no gap.
    if (formula != null && stored.isEmpty() && (value == null || !type.equals("str"))) {
      return quoted(formula.toString());
    }
    if (stored.isEmpty()) {
      return "";
    }
    return switch (type) {
      case "n" -> number(stored);
      case "d" -> stored.replaceFirst("T00:00:00(\\.0+)?Z?$", "");
      case "e" -> quoted(stored.replace("ERROR:", ""));
      default -> quoted(stored);
    };
  }

  private static String quoted(String text) {
    return '"' + text.replace('\r', ' ').replace('\n', ' ').replace("\"", "\"\"") + '"';
  }

  private String number(String stored) {
    double number = Double.parseDouble(stored);
    if (DateUtil.isValidExcelDate(number) && dateStyles.computeIfAbsent(style, this::showsDate)) {
      LocalDateTime time = DateUtil.getLocalDateTime(number, from1904, true);
      return (time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time).toString();
    }
    if (number != Math.rint(number) || Math.abs(number) >= 1e18) {
      return Double.toString(number);
    }
    // An id can have more digits than a double.
    return Math.abs(number) > 1e15 && stored.matches("-?\\d+")
        ? stored
        : Long.toString((long) number);
  }

  /** Whether a style's format has a year or a day, outside its literal text and its padding. */
  private boolean showsDate(String index) {
    int number = Integer.parseInt(index);
    String format =
        styles == null || number >= styles.getNumCellStyles()
            ? null
            : styles.getStyleAt(number).getDataFormatString();
    return format != null
        && format
            .replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|(?i:standard)", "")
            .matches("(?is).*(yy|d).*");
  }
}
