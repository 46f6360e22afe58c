package rankfill.internal.read.table;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.layout.Detection;
import rankfill.internal.read.layout.WideLayout;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.SheetText;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.source.Sources;
import rankfill.internal.read.text.Affixes;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.FormulaGuard;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample;

/** A wide matrix held in memory, which can be written again with only its gaps changed. */
public final class WideTable {
  /** The heap that a cell takes while it is filled. */
  private static final int BYTES_PER_CELL = 192;

  /** A sheet's text has every text cell in quotes. */
  private static final Pattern QUOTED = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"");

  /** A note starts with a mark or a telltale word, or has a colon or six words. */
  private static final Pattern NOTE =
      Pattern.compile("(?is)[*©]|(source|note)s?\\b|.*: |(\\S+ +){5}");

  /** The number for a gap, in a row and a field from 0. */
  public interface Fill {
    BigDecimal at(int row, int field);
  }

  private interface LineVisitor {
    /** Receives each line. One that could be a row of the matrix has been split. */
    void line(Lines lines, Fields fields, boolean isRow) throws IOException;
  }

  /**
   * A row of the matrix.
   *
   * @param values none if the line is too short, or has text in place of a value
   * @param text its first cell, if it has no other, and otherwise null
   */
  private record MatrixRow(long line, String label, double[] values, @Nullable String text) {}

  private final Source source;
  private final WideLayout layout;
  private final FieldStyle[] styles;
  private final List<MatrixRow> rows = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private int notes;

  /** Whether the text is in Windows-1252, in which a fill's currency sign must then be too. */
  private boolean legacy;

  public WideTable(InputFiles input) throws IOException {
    ReadOptions options = input.options();
    require(
        input.columnar() == null && (options.format == null || options.format == Format.WIDE),
        "complete takes only a wide matrix in a text file or a workbook, so --format can only be wide.");
    require(!options.skipBadRows, "complete writes every row back, so it cannot skip bad ones.");
    List<Source> sources = Sources.texts(input.files().get(0), options);
    require(
        input.files().size() == 1 && sources.size() == 1,
        "complete takes one file, but %s holds several.",
        input.path());
    Sample sample = Sample.of(sources.get(0), options);
    source = sample.source;
    require(
        options.format != null || !Detection.namesTriples(sample, options),
        "%s looks like (user, item, rating) triples; use fit and predict for those, or give --format wide.",
        source);
    options.format = Format.WIDE;
    if (!(Detection.of(sample, options) instanceof WideLayout wide)) {
      throw new InvalidInputException("The input " + input.path() + " is empty.");
    }
    layout = wide;
    styles = new FieldStyle[layout.values().length];
    Arrays.setAll(styles, field -> new FieldStyle(layout.numbers()));
    walk(this::keep);
    dropNotes();
    require(
        firstEntry() != null, "%s has no values; it was read as %s.", source, layout.describe());
    if (options.missing == null) {
      warnings.addAll(FieldMarkers.warnings(cells(), source));
    }
  }

  private void keep(Lines lines, Fields fields, boolean isRow) {
    // A line of bare delimiters may be a spacer, so it stays as it is.
    if (!isRow || fields.used() == 0) {
      return;
    }
    String first = fields.text(0);
    boolean lone =
        fields.used() == 1
            && !Numbers.looksNumeric(Affixes.removed(first))
            && (layout.values()[0] > 0 || !Numbers.isGapWord(first));
    double[] values = new double[0];
    String label = "";
    // A line of one text may be a note, so it is not held to the table's form yet.
    if (!lone || (fields.count() >= layout.width() && layout.values()[0] > 0)) {
      values = layout.values(fields, (k, field) -> styles[k].read(fields.text(field)));
      label = layout.labelled() ? fields.text(layout.label()) : "";
    }
    rows.add(new MatrixRow(lines.number, label, values, lone ? first : null));
    long mostCells = Heap.limit() / BYTES_PER_CELL;
    require(
        (long) rows.size() * styles.length <= mostCells,
        "%s has over %,d cells, the limit for complete with this much memory. Raise --driver-memory, or use fit and predict.",
        source,
        mostCells);
  }

  /**
   * A line with one text is a row without values, unless it reads like a note and the labels of the
   * other rows do not. Below the last value, it is also a note after an empty line or another note.
   */
  private void dropNotes() {
    boolean wordyLabels =
        rows.stream().anyMatch(row -> row.text == null && readsLikeNote(row.label));
    int end = rows.size();
    while (end > 0 && rows.get(end - 1).text != null) {
      end--;
    }
    List<MatrixRow> kept = new ArrayList<>();
    for (int k = 0; k < rows.size(); k++) {
      MatrixRow row = rows.get(k);
      boolean apart = kept.isEmpty() || row.line > kept.get(kept.size() - 1).line + 1;
      if (row.text == null
          || !((!wordyLabels && readsLikeNote(row.text))
              || (k >= end && (apart || row.values.length == 0)))) {
        require(
            row.values.length > 0,
            "%s",
            BadRow.describe(
                source, row.line, "it has one text, and no values", String.valueOf(row.text)));
        kept.add(row);
      }
    }
    notes = rows.size() - kept.size();
    rows.clear();
    rows.addAll(kept);
  }

  private static boolean readsLikeNote(String text) {
    return NOTE.matcher(text).lookingAt();
  }

  private @Nullable String firstEntry() {
    for (int row = 0; row < rows.size(); row++) {
      double[] values = rows.get(row).values;
      for (int k = 0; k < values.length; k++) {
        if (!Double.isNaN(values[k])) {
          return "row "
              + InputSummary.id(layout.labelled() ? rows.get(row).label : (Object) (row + 1))
              + ", column "
              + InputSummary.id(layout.items().get(k))
              + ", value "
              + InputSummary.number(values[k]);
        }
      }
    }
    return null;
  }

  /** What a command tells the user once it has read the table. */
  public String message() {
    return "Read "
        + Words.count(rows.size(), "row")
        + " from "
        + source
        + ": "
        + layout.describe()
        + (notes > 0 ? "; " + Words.count(notes, "line") + " of notes" : "")
        + source.packing()
        + ".\nThe first entry is "
        + firstEntry()
        + ".";
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The cells, with NaN for the gaps. */
  public double[][] cells() {
    return rows.stream().map(MatrixRow::values).toArray(double[][]::new);
  }

  /** Each row's label, or its number from 1. */
  public List<String> rowNames() {
    List<String> names = new ArrayList<>();
    rows.forEach(
        row -> names.add(layout.labelled() ? row.label : Integer.toString(names.size() + 1)));
    return names;
  }

  public List<String> fieldNames() {
    return layout.items().stream().map(Object::toString).toList();
  }

  /** The rows' labels as times, or null if they are none. */
  public double @Nullable [] times() {
    return layout.labelled() ? RowTimes.of(rowNames()) : null;
  }

  /** Writes the text again in its own encoding, unpacked, with each gap filled. A sheet is CSV. */
  public void writeText(OutputStream out, Fill fill) throws IOException {
    Charset charset = source.charset() == null ? null : Charset.forName(source.charset());
    if (source.mark() > 0) {
      out.write("\ufeff".getBytes(charset == null ? StandardCharsets.UTF_8 : charset));
    }
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    int[] next = {0};
    walk(
        (lines, fields, isRow) -> {
          line.reset();
          int copied = lines.start;
          if (next[0] < rows.size() && rows.get(next[0]).line == lines.number) {
            double[] values = rows.get(next[0]).values;
            for (int k = 0; k < values.length; k++) {
              if (Double.isNaN(values[k])) {
                int field = layout.values()[k];
                line.write(lines.bytes, copied, fields.outerFrom(field) - copied);
                line.writeBytes(spell(k, fill.at(next[0], k)));
                copied = fields.outerTo(field);
              }
            }
            next[0]++;
          }
          line.write(lines.bytes, copied, lines.after - copied);
          if (source.sheet() != null) {
            out.write(
                guarded(line.toString(StandardCharsets.UTF_8)).getBytes(StandardCharsets.UTF_8));
          } else if (charset != null) {
            out.write(line.toString(StandardCharsets.UTF_8).getBytes(charset));
          } else {
            line.writeTo(out);
          }
        });
  }

  private byte[] spell(int field, BigDecimal value) {
    String text = styles[field].spell(value);
    return (text.contains(layout.delimiter()) ? '"' + text + '"' : text)
        .getBytes(legacy ? Charset.forName("windows-1252") : StandardCharsets.UTF_8);
  }

  /** A workbook knows its text from its formulas. In CSV, such text needs an apostrophe. */
  private static String guarded(String line) {
    return QUOTED
        .matcher(line)
        .replaceAll(
            cell -> {
              String text = cell.group(1);
              boolean number = Numbers.looksNumeric(Affixes.removed(text));
              return Matcher.quoteReplacement(
                  '"' + (number ? text : FormulaGuard.added(text)) + '"');
            });
  }

  /** Refuses, before any work is done, a table that {@link #writeWorkbook} could not write. */
  public void checkWorkbook() {
    SheetText sheet = source.sheet();
    require(
        sheet != null,
        "complete writes a workbook only if it has read one. Give --output a name such as filled.csv.");
    require(
        !source.quotedLines(),
        "%s has each row in one cell, so it can be written only as text.",
        source);
    Heap.require(
        SheetFiller.BYTES_PER_XML_BYTE * requireNonNull(sheet).unpacked(),
        "A filled copy of " + source,
        ", or write the sheet as CSV");
  }

  /**
   * Writes the whole workbook again, with each gap of the sheet filled.
   *
   * @return warnings about its formulas
   */
  public List<String> writeWorkbook(OutputStream out, Fill fill) throws IOException {
    SheetText sheet = requireNonNull(source.sheet());
    List<SheetFiller.FilledCell> cells = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      for (int k = 0; k < styles.length; k++) {
        if (Double.isNaN(rows.get(row).values[k])) {
          BigDecimal value = fill.at(row, k);
          cells.add(
              new SheetFiller.FilledCell(
                  (int) rows.get(row).line - 1,
                  sheet.margin() + layout.values()[k],
                  value.doubleValue(),
                  styles[k].hasUnit() ? styles[k].spell(value) : null));
        }
      }
    }
    return SheetFiller.copy(source.file(), sheet.index(), cells, out);
  }

  private void walk(LineVisitor visitor) throws IOException {
    try (InputStream in = source.open(0)) {
      Lines lines = new Lines(in);
      Fields fields = new Fields(lines, layout.delimiter(), layout.width());
      try {
        while (lines.next()) {
          boolean inBody = lines.count > layout.preamble() && lines.first() != 0;
          visitor.line(lines, fields, inBody && layout.split(lines, fields));
        }
        legacy |= lines.legacy;
      } catch (BadRow bad) {
        throw new InvalidInputException(
            BadRow.describe(source, lines.number, bad.getMessage(), lines.text()), bad);
      } catch (UncheckedIOException e) {
        throw source.unreadable(requireNonNull(e.getCause()));
      }
    }
  }
}
