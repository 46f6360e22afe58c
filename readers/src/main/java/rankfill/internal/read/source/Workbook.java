package rankfill.internal.read.source;

import static rankfill.core.internal.Checks.require;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.ObjIntConsumer;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;
import org.apache.poi.ooxml.POIXMLTypeLoader;
import org.apache.poi.openxml4j.exceptions.OpenXML4JException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.opc.PackageRelationshipTypes;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.util.XMLHelper;
import org.apache.poi.xssf.eventusermodel.ReadOnlySharedStringsTable;
import org.apache.poi.xssf.eventusermodel.XSSFReader;
import org.apache.poi.xssf.model.SharedStrings;
import org.apache.poi.xssf.model.Styles;
import org.apache.xmlbeans.XmlException;
import org.jspecify.annotations.Nullable;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.CTSheet;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.CTWorkbook;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.STSheetState;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.WorkbookDocument;
import org.xml.sax.Attributes;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.DefaultHandler;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Heap;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Location;

/** Streams one sheet of an .xlsx file into text, so that all rules for text hold for it too. */
final class Workbook {
  /** The limit on the unpacked workbook, and on the sheet as text. A small heap lowers it. */
  private static final long LIMIT = Math.min(512 << 20, Heap.limit() / 4);

  /** A row's cells from its first that is not empty, as text. */
  private record Line(int number, int from, int to, byte[] text) {}

  /** Ends the parsing of a sheet that has shown a cell. */
  private static final class NotEmpty extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final Location file;
  private final XSSFReader parts;
  private final CTWorkbook book;
  private final SharedStrings strings;
  private final @Nullable Styles styles;

  private Workbook(Location file, OPCPackage zip)
      throws IOException, OpenXML4JException, SAXException, XmlException {
    require(
        zip.getRelationshipsByType(PackageRelationshipTypes.STRICT_CORE_DOCUMENT).isEmpty(),
        "%s is a Strict Open XML workbook, which Rankfill does not read. Save it as an ordinary Excel workbook (.xlsx), or as CSV.",
        file);
    this.file = file;
    parts = new XSSFReader(zip);
    try (InputStream in = parts.getWorkbookData()) {
      book = WorkbookDocument.Factory.parse(in, POIXMLTypeLoader.DEFAULT_XML_OPTIONS).getWorkbook();
    }
    strings = new ReadOnlySharedStringsTable(zip, false);
    styles = parts.getStylesTable();
  }

  static SheetText read(Location.Status file, List<ZipMember> members, ReadOptions options)
      throws IOException {
    require(
        !options.strict || (options.encoding == null && options.delimiter == null),
        "%s does not apply to a workbook.",
        options.encoding == null ? "--delimiter" : "--encoding");
    checkSize(file.location(), file.length());
    long unpacked = unpackedSize(file.location(), members);
    try (SeekableByteChannel channel = file.location().openChannel();
        ZipFile zip = ZipFile.builder().setSeekableByteChannel(channel).get()) {
      Workbook workbook =
          new Workbook(file.location(), OPCPackage.open(new ZipFileZipEntrySource(zip)));
      return workbook.text(workbook.choose(options), unpacked);
    } catch (InvalidInputException e) {
      throw e;
    } catch (RuntimeException | OpenXML4JException | SAXException | XmlException e) {
      throw new IOException("it is not a valid .xlsx workbook (" + Failures.rootMessage(e) + ")");
    }
  }

  /** By unpacking, since the sizes that a zip file declares can be false. */
  private static long unpackedSize(Location file, List<ZipMember> members) throws IOException {
    long size = 0;
    for (ZipMember member : members) {
      try (InputStream in =
          member.unpack(new BufferedInputStream(new StoredBytes(file, member.offset())))) {
        size += IOUtils.copyLarge(in, OutputStream.nullOutputStream(), 0, LIMIT + 1 - size);
      }
      checkSize(file, size);
    }
    return size;
  }

  private static void checkSize(Location file, long bytes) {
    require(
        bytes <= LIMIT,
        "%s unpacks to over %d MiB, the limit for a workbook. Save the sheet as CSV.",
        file,
        LIMIT >> 20);
  }

  /** The index of the sheet that the options name, or else of the only visible one with content. */
  private int choose(ReadOptions options) throws IOException, OpenXML4JException, SAXException {
    List<CTSheet> sheets = book.getSheets().getSheetList();
    List<String> names = sheets.stream().map(CTSheet::getName).toList();
    String wanted = options.sheet;
    if (wanted != null) {
      for (int index = 0; index < names.size(); index++) {
        if (names.get(index).equalsIgnoreCase(wanted)) {
          return index;
        }
      }
      if (wanted.matches("[1-9]\\d{0,3}") && Integer.parseInt(wanted) <= sheets.size()) {
        return Integer.parseInt(wanted) - 1;
      }
      require(
          !options.strict && sheets.size() == 1,
          "%s has no sheet %s; its sheets are %s.",
          file,
          wanted,
          Excerpt.list(names));
    }
    List<String> filled = new ArrayList<>();
    for (CTSheet sheet : sheets) {
      if (sheet.getState() == STSheetState.VISIBLE && hasContent(sheet)) {
        filled.add(sheet.getName());
      }
    }
    require(!filled.isEmpty(), "The input %s is empty.", file);
    require(
        filled.size() == 1,
        "%s has several sheets: %s. Pick one with --sheet, or as in %s#%s.",
        file,
        Excerpt.list(filled),
        file.name(),
        filled.get(0));
    return names.indexOf(filled.get(0));
  }

  private boolean hasContent(CTSheet sheet) throws IOException, OpenXML4JException, SAXException {
    try {
      forEachRow(
          sheet,
          (cells, row) -> {
            if (!cells.isEmpty()) {
              throw new NotEmpty();
            }
          });
      return false;
    } catch (NotEmpty e) {
      return true;
    }
  }

  private void forEachRow(CTSheet sheet, ObjIntConsumer<NavigableMap<Integer, String>> receiver)
      throws IOException, OpenXML4JException, SAXException {
    boolean from1904 = book.isSetWorkbookPr() && book.getWorkbookPr().getDate1904();
    parse(sheet, new SheetCells(file, styles, from1904, receiver).handler(strings));
  }

  private void parse(CTSheet sheet, ContentHandler handler)
      throws IOException, OpenXML4JException, SAXException {
    try (InputStream in = parts.getSheet(sheet.getId())) {
      XMLReader parser = XMLHelper.newXMLReader();
      parser.setContentHandler(handler);
      parser.setErrorHandler(new DefaultHandler());
      parser.parse(new InputSource(in));
    } catch (ParserConfigurationException e) {
      throw new SAXException(e);
    }
  }

  private SheetText text(int index, long unpacked)
      throws IOException, OpenXML4JException, SAXException {
    CTSheet sheet = book.getSheets().getSheetArray(index);
    List<Line> lines = new ArrayList<>();
    Map<Integer, List<CellRangeAddress>> merges = merges(sheet);
    Map<CellRangeAddress, String> spanning = new HashMap<>();
    long[] bytes = {0};
    forEachRow(
        sheet,
        (cells, row) -> {
          spanning.keySet().removeIf(range -> range.getLastRow() < row);
          spanning.forEach((range, text) -> cells.putIfAbsent(range.getFirstColumn(), text));
          for (CellRangeAddress range : merges.getOrDefault(row, List.of())) {
            // Only a label is repeated, and a label has something to its right.
            if (cells.containsKey(range.getFirstColumn())
                && cells.lastKey() > range.getFirstColumn()) {
              spanning.put(range, cells.get(range.getFirstColumn()));
            }
          }
          if (!cells.isEmpty()) {
            require(
                lines.isEmpty() || lines.get(lines.size() - 1).number <= row,
                "%s has rows that are out of order, so it is damaged.",
                file);
            lines.add(line(row + 1, cells));
            bytes[0] += lines.get(lines.size() - 1).text.length;
            checkSize(file, bytes[0]);
          }
        });
    int margin = lines.stream().mapToInt(Line::from).min().orElse(0);
    int end = lines.stream().mapToInt(Line::to).max().orElse(0);
    checkSize(file, (long) (end - margin) * lines.size());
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
    return new SheetText(sheet.getName(), index, margin, csv.toByteArray(), unpacked);
  }

  /** The cells that are merged downwards, as pandas merges a repeated id, by their first row. */
  private Map<Integer, List<CellRangeAddress>> merges(CTSheet sheet)
      throws IOException, OpenXML4JException, SAXException {
    Map<Integer, List<CellRangeAddress>> merges = new HashMap<>();
    parse(
        sheet,
        new DefaultHandler() {
          @Override
          public void startElement(String uri, String name, String qualified, Attributes given) {
            CellRangeAddress range =
                name.equals("mergeCell") ? CellRangeAddress.valueOf(given.getValue("ref")) : null;
            if (range != null && range.getFirstColumn() == range.getLastColumn()) {
              merges.computeIfAbsent(range.getFirstRow(), row -> new ArrayList<>()).add(range);
            }
          }
        });
    return merges;
  }

  private static void repeat(char character, int times, ByteArrayOutputStream out) {
    for (int k = 0; k < times; k++) {
      out.write(character);
    }
  }

  private Line line(int number, NavigableMap<Integer, String> cells) {
    StringBuilder text = new StringBuilder();
    int last = cells.firstKey();
    for (Map.Entry<Integer, String> cell : cells.entrySet()) {
      text.append(",".repeat(cell.getKey() - last)).append(cell.getValue());
      last = cell.getKey();
      checkSize(file, text.length());
    }
    return new Line(
        number, cells.firstKey(), last + 1, text.toString().getBytes(StandardCharsets.UTF_8));
  }
}
