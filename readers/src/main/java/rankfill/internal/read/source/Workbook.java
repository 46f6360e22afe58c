package rankfill.internal.read.source;

import static rankfill.core.internal.Checks.require;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Heap;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Location;

/** Streams one sheet of an .xlsx file into text, so that all rules for text hold for it too. */
final class Workbook {
  /** The limit on the unpacked workbook, and on the sheet as text. A small heap lowers it. */
  private static final long LIMIT = Math.min(512 << 20, Heap.limit() / 4);

  private static final int MOST_ROWS = 1 << 20;
  private static final int MOST_COLUMNS = 1 << 14;

  /** A row's cells from its first that is not empty, as text. */
  private record Line(int number, int from, int to, byte[] text) {}

  private final Location file;
  private final Map<String, Boolean> dateFormats = new HashMap<>();

  private Workbook(Location file) {
    this.file = file;
  }

  static SheetText read(Location.Status file, List<ZipMember> members, ReadOptions options)
      throws IOException {
    require(
        !options.strict || (options.encoding == null && options.delimiter == null),
        "%s does not apply to a workbook.",
        options.encoding == null ? "--delimiter" : "--encoding");
    Workbook workbook = new Workbook(file.location());
    workbook.checkSize(file.length());
    workbook.checkUnpackedSize(members);
    boolean styled = members.stream().anyMatch(member -> member.name().endsWith("styles.xml"));
    try (InputStream in = new StoredBytes(file.location(), 0);
        ReadableWorkbook book = new ReadableWorkbook(in, new ReadingOptions(styled, false))) {
      return workbook.text(workbook.choose(book.getSheets().toList(), options));
    } catch (InvalidInputException e) {
      throw e;
    } catch (RuntimeException e) { // The library has no one exception for damage.
      throw new IOException("it is not a valid .xlsx workbook (" + Failures.rootMessage(e) + ")");
    }
  }

  /** By unpacking, since the sizes that a zip file declares can be false. */
  private void checkUnpackedSize(List<ZipMember> members) throws IOException {
    long size = 0;
    for (ZipMember member : members) {
      try (InputStream in =
          member.unpack(new BufferedInputStream(new StoredBytes(file, member.offset())))) {
        size += IOUtils.copyLarge(in, OutputStream.nullOutputStream(), 0, LIMIT + 1 - size);
      }
      checkSize(size);
    }
  }

  private void checkSize(long bytes) {
    require(
        bytes <= LIMIT,
        "%s unpacks to over %d MiB, the limit for a workbook. Save the sheet as CSV.",
        file,
        LIMIT >> 20);
  }

  private Sheet choose(List<Sheet> sheets, ReadOptions options) throws IOException {
    List<String> names = sheets.stream().map(Sheet::getName).toList();
    String wanted = options.sheet;
    if (wanted != null) {
      for (Sheet sheet : sheets) {
        if (sheet.getName().equalsIgnoreCase(wanted)) {
          return sheet;
        }
      }
      if (wanted.matches("[1-9]\\d{0,3}") && Integer.parseInt(wanted) <= sheets.size()) {
        return sheets.get(Integer.parseInt(wanted) - 1);
      }
      require(
          !options.strict && sheets.size() == 1,
          "%s has no sheet %s; its sheets are %s.",
          file,
          wanted,
          Excerpt.list(names));
    }
    List<Sheet> filled = new ArrayList<>();
    for (Sheet sheet : sheets) {
      try (Stream<Row> rows = sheet.openStream()) {
        if (sheet.getVisibility() == SheetVisibility.VISIBLE
            && rows.anyMatch(row -> line(row.getRowNum(), cells(row)) != null)) {
          filled.add(sheet);
        }
      }
    }
    require(!filled.isEmpty(), "The input %s is empty.", file);
    require(
        filled.size() == 1,
        "%s has several sheets: %s. Pick one with --sheet, or as in %s#%s.",
        file,
        Excerpt.list(filled.stream().map(Sheet::getName).toList()),
        file.name(),
        filled.get(0).getName());
    return filled.get(0);
  }

  private SheetText text(Sheet sheet) throws IOException {
    List<Line> lines = new ArrayList<>();
    Map<Integer, List<CellRangeAddress>> merges = merges(sheet);
    Map<CellRangeAddress, String> spanning = new HashMap<>();
    long bytes = 0;
    try (Stream<Row> rows = sheet.openStream()) {
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        int index = row.getRowNum() - 1;
        NavigableMap<Integer, String> cells = cells(row);
        spanning.keySet().removeIf(range -> range.getLastRow() < index);
        spanning.forEach((range, text) -> cells.putIfAbsent(range.getFirstColumn(), text));
        for (CellRangeAddress range : merges.getOrDefault(index, List.of())) {
          // Only a label is repeated, and a label has something to its right.
          if (cells.containsKey(range.getFirstColumn())
              && cells.lastKey() > range.getFirstColumn()) {
            spanning.put(range, cells.get(range.getFirstColumn()));
          }
        }
        Line line = line(row.getRowNum(), cells);
        if (line != null) {
          lines.add(line);
          bytes += line.text.length;
          checkSize(bytes);
        }
      }
    }
    int margin = lines.stream().mapToInt(Line::from).min().orElse(0);
    int end = lines.stream().mapToInt(Line::to).max().orElse(0);
    checkSize((long) (end - margin) * lines.size());
    ByteArrayOutputStream csv = new ByteArrayOutputStream();
    int last = 0;
    for (Line line : lines) {
      repeat('\n', line.number - last - 1, csv);
      repeat(',', line.from - margin, csv);
      csv.writeBytes(line.text);
      repeat(',', end - line.to, csv);
      csv.write('\n');
      last = line.number;
    }
    return new SheetText(sheet.getName(), sheet.getIndex(), margin, csv.toByteArray());
  }

  /** The cells that are merged downwards, as pandas merges a repeated id, by their first row. */
  private Map<Integer, List<CellRangeAddress>> merges(Sheet sheet) throws IOException {
    try (WorkbookParts parts = new WorkbookParts(file)) {
      return parts.elements(parts.sheet(sheet.getIndex()), "mergeCell").stream()
          .map(merge -> CellRangeAddress.valueOf(merge.get("ref")))
          .filter(range -> range.getFirstColumn() == range.getLastColumn())
          .collect(Collectors.groupingBy(CellRangeAddress::getFirstRow));
    }
  }

  private static void repeat(char character, int times, ByteArrayOutputStream out) {
    for (int k = 0; k < times; k++) {
      out.write(character);
    }
  }

  /** A row's cells that are not empty, by column. */
  private NavigableMap<Integer, String> cells(Row row) {
    require(
        row.getRowNum() <= MOST_ROWS && row.getCellCount() <= MOST_COLUMNS,
        "%s has a cell beyond the end of a sheet, so it is damaged.",
        file);
    NavigableMap<Integer, String> cells = new TreeMap<>();
    for (Cell cell : row) {
      String content = cell == null ? "" : content(cell);
      if (!content.isEmpty()) {
        cells.put(cell.getColumnIndex(), content);
      }
    }
    return cells;
  }

  private @Nullable Line line(int number, NavigableMap<Integer, String> cells) {
    if (cells.isEmpty()) {
      return null;
    }
    StringBuilder text = new StringBuilder();
    int last = cells.firstKey();
    for (Map.Entry<Integer, String> cell : cells.entrySet()) {
      text.append(",".repeat(cell.getKey() - last)).append(cell.getValue());
      last = cell.getKey();
      checkSize(text.length());
    }
    return new Line(
        number, cells.firstKey(), last + 1, text.toString().getBytes(StandardCharsets.UTF_8));
  }

  private String content(Cell cell) {
    if (cell.getValue() instanceof BigDecimal number) {
      if (number.signum() >= 0
          && dateFormats.computeIfAbsent(
              String.valueOf(cell.getDataFormatString()), Workbook::showsDate)) {
        LocalDateTime time = cell.asDate();
        return (time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate() : time)
            .toString();
      }
      double value = number.doubleValue();
      return value == Math.rint(value) && Math.abs(value) < 1e18
          ? Long.toString(number.longValue())
          : Double.toString(value);
    }
    // A formula that no program has computed yet is no gap.
    String text =
        cell.getType() == CellType.FORMULA
                && (cell.getRawValue() == null
                    || (cell.getRawValue().isEmpty() && !cell.getFormula().contains("\"\"")))
            ? "=" + cell.getFormula()
            : cell.getText().strip().replace('\r', ' ').replace('\n', ' ');
    return text.isEmpty() ? "" : '"' + text.replace("\"", "\"\"") + '"';
  }

  /** Whether a number format has a year or a day, outside its literal text. */
  private static boolean showsDate(String format) {
    return format.replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "").matches("(?is).*(yy|d).*");
  }
}
