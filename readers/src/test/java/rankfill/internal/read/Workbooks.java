package rankfill.internal.read;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes small .xlsx files. */
final class Workbooks {
  private static final String MAIN =
      " xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
  private static final String LINKS =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";

  private static final String PACKAGE = "http://schemas.openxmlformats.org/package/2006/";

  private Workbooks() {}

  /**
   * A sheet's XML from lines of cells between bars. After @ comes a day's number, after = a
   * formula.
   */
  static String sheet(String lines) {
    StringBuilder xml = new StringBuilder("<sheetData>");
    int row = 0;
    for (String line : lines.lines().toList()) {
      xml.append("<row r=\"").append(++row).append("\">");
      char column = 'A';
      for (String cell : line.split("\\|", -1)) {
        String start = "<c r=\"" + column++ + row + "\"";
        if (cell.matches("[-\\d.E]+|@\\d+")) {
          xml.append(
              start
                  + (cell.startsWith("@") ? " s=\"1\"" : "")
                  + "><v>"
                  + cell.replace("@", "")
                  + "</v></c>");
        } else if (cell.startsWith("=")) {
          xml.append(start + "><f>" + cell.substring(1) + "</f></c>");
        } else if (!cell.isEmpty()) {
          xml.append(start + " t=\"inlineStr\"><is><t>" + cell + "</t></is></c>");
        }
      }
      xml.append("</row>");
    }
    return xml + "</sheetData>";
  }

  /** The sheets are called S1, S2 and so on. */
  static Path write(Path file, String... sheets) throws IOException {
    StringBuilder names = new StringBuilder();
    StringBuilder links = new StringBuilder(link("s", "styles", "styles.xml"));
    StringBuilder types =
        new StringBuilder(type("styles", "styles") + type("workbook", "sheet.main"));
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (int s = 1; s <= sheets.length; s++) {
        names.append("<sheet name=\"S%d\" sheetId=\"%<d\" r:id=\"r%<d\"/>".formatted(s));
        links.append(link("r" + s, "worksheet", "sheet" + s + ".xml"));
        types.append(type("sheet" + s, "worksheet"));
        put(
            zip,
            "xl/sheet" + s + ".xml",
            "<worksheet" + MAIN + ">" + sheets[s - 1] + "</worksheet>");
      }
      put(
          zip,
          "[Content_Types].xml",
          "<Types xmlns=\"%scontent-types\"><Default Extension=\"rels\" ContentType=\"%s\"/>%s</Types>"
              .formatted(
                  PACKAGE, "application/vnd.openxmlformats-package.relationships+xml", types));
      put(zip, "_rels/.rels", links(link("b", "officeDocument", "xl/workbook.xml")));
      put(
          zip,
          "xl/workbook.xml",
          "<workbook"
              + MAIN
              + " xmlns:r=\""
              + LINKS
              + "\"><sheets>"
              + names
              + "</sheets></workbook>");
      put(zip, "xl/_rels/workbook.xml.rels", links(links));
      put(
          zip,
          "xl/styles.xml",
          "<styleSheet"
              + MAIN
              + "><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>");
    }
    return file;
  }

  /** Changes a text in one of a workbook's parts. */
  static void replace(Path file, String part, String old, String changed) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(file)) {
      Path path = zip.getPath(part);
      Files.writeString(path, Files.readString(path).replace(old, changed));
    }
  }

  private static String link(String id, String type, String target) {
    return "<Relationship Id=\"%s\" Type=\"%s/%s\" Target=\"%s\"/>"
        .formatted(id, LINKS, type, target);
  }

  private static String links(CharSequence all) {
    return "<Relationships xmlns=\"" + PACKAGE + "relationships\">" + all + "</Relationships>";
  }

  private static String type(String part, String type) {
    return "<Override PartName=\"/xl/%s.xml\" ContentType=\"%s%s+xml\"/>"
        .formatted(part, TYPE, type);
  }

  private static void put(ZipOutputStream zip, String name, String xml) throws IOException {
    zip.putNextEntry(new ZipEntry(name));
    zip.write(xml.getBytes(StandardCharsets.UTF_8));
  }
}
