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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.MarkerCheck;
import rankfill.internal.read.layout.Detection;
import rankfill.internal.read.layout.WideLayout;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.SheetText;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.source.Sources;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Sample;

/** A wide matrix held in memory, which can be written again with only its gaps changed. */
public final class WideTable {
  /** The heap that a cell takes while it is fitted. */
  private static final int BYTES_PER_CELL = 128;

  /** The number for a gap, in a row and a column from 0. */
  public interface Fill {
    BigDecimal at(int row, int column);
  }

  private interface RowVisitor {
    /** Receives each line; {@code values} is null for one that is not a row of the matrix. */
    void line(Lines lines, Fields fields, double @Nullable [] values) throws IOException;
  }

  private final Source source;
  private final WideLayout layout;
  private final List<double[]> rows = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private String first = "";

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
    walk(this::keep);
    require(!first.isEmpty(), "%s has no values; it was read as %s.", source, layout.describe());
    if (options.missing == null) {
      MarkerCheck markers = new MarkerCheck();
      rows.stream()
          .flatMapToDouble(Arrays::stream)
          .filter(x -> !Double.isNaN(x))
          .forEach(markers::add);
      warnings.addAll(markers.warnings(source));
    }
  }

  private void keep(Lines lines, Fields fields, double @Nullable [] values) {
    if (values == null) {
      return;
    }
    rows.add(values);
    long mostCells = Heap.limit() / BYTES_PER_CELL;
    require(
        (long) rows.size() * values.length <= mostCells,
        "%s has over %,d cells, the limit for complete with this much memory. Raise --driver-memory, or use fit and predict.",
        source,
        mostCells);
    for (int k = 0; k < values.length && first.isEmpty(); k++) {
      if (!Double.isNaN(values[k])) {
        Object row = layout.labelled() ? fields.text(layout.label()) : (Object) rows.size();
        first =
            "row "
                + InputSummary.id(row)
                + ", column "
                + InputSummary.id(layout.items().get(k))
                + ", value "
                + InputSummary.number(values[k]);
      }
    }
  }

  /** What a command tells the user once it has read the table. */
  public String message() {
    return "Read "
        + Words.count(rows.size(), "row")
        + " from "
        + source
        + ": "
        + layout.describe()
        + source.packing()
        + ".\nThe first entry is "
        + first
        + ".";
  }

  public List<String> warnings() {
    return warnings;
  }

  public boolean isWorkbook() {
    return source.sheet() != null;
  }

  /** The cells, with NaN for the gaps. */
  public double[][] cells() {
    return rows.toArray(double[][]::new);
  }

  /** Writes the text again in its own encoding, unpacked, with each gap filled. A sheet is CSV. */
  public void writeText(OutputStream out, Fill fill) throws IOException {
    Charset charset = source.charset() == null ? null : Charset.forName(source.charset());
    if (source.mark() > 0) {
      out.write("\ufeff".getBytes(charset == null ? StandardCharsets.UTF_8 : charset));
    }
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    int[] row = {0};
    walk(
        (lines, fields, values) -> {
          line.reset();
          int copied = lines.start;
          // A line of bare delimiters may be a spacer, so it stays as it is.
          for (int k = 0; values != null && fields.used() > 0 && k < values.length; k++) {
            if (Double.isNaN(values[k])) {
              int field = layout.values()[k];
              line.write(lines.bytes, copied, fields.outerFrom(field) - copied);
              line.writeBytes(spell(fill.at(row[0], k)).getBytes(StandardCharsets.UTF_8));
              copied = fields.outerTo(field);
            }
          }
          row[0] += values == null ? 0 : 1;
          line.write(lines.bytes, copied, lines.after - copied);
          out.write(
              charset == null
                  ? line.toByteArray()
                  : line.toString(StandardCharsets.UTF_8).getBytes(charset));
        });
  }

  /** Writes the whole workbook again, with each gap of the sheet filled. */
  public void writeWorkbook(OutputStream out, Fill fill) throws IOException {
    SheetText sheet = requireNonNull(source.sheet());
    require(
        !source.quotedLines(),
        "%s has each row in one cell, so it can be written only as text.",
        source);
    Map<Long, Integer> rowOfLine = new HashMap<>();
    walk(
        (lines, fields, values) -> {
          if (values != null) {
            rowOfLine.put(lines.number, rowOfLine.size());
          }
        });
    new SheetFiller(
            line -> {
              Integer row = rowOfLine.get((long) line);
              Map<Integer, String> cells = new HashMap<>();
              for (int k = 0; row != null && k < layout.values().length; k++) {
                if (Double.isNaN(rows.get(row)[k])) {
                  cells.put(sheet.margin() + layout.values()[k], fill.at(row, k).toPlainString());
                }
              }
              return cells;
            })
        .copy(source.file(), sheet.index(), out);
  }

  private String spell(BigDecimal value) {
    String text = value.toPlainString();
    if (!layout.numbers().commaIsDecimal()) {
      return text;
    }
    return layout.delimiter().equals(",")
        ? '"' + text.replace('.', ',') + '"'
        : text.replace('.', ',');
  }

  private void walk(RowVisitor visitor) throws IOException {
    try (InputStream in = source.open(0)) {
      Lines lines = new Lines(in);
      Fields fields = new Fields(lines, layout.delimiter(), layout.width());
      try {
        while (lines.next()) {
          visitor.line(
              lines,
              fields,
              lines.count > layout.preamble() && lines.first() != 0
                  ? layout.read(lines, fields)
                  : null);
        }
      } catch (BadRow bad) {
        throw new InvalidInputException(
            BadRow.describe(source, lines.number, bad.getMessage(), lines.text()), bad);
      } catch (UncheckedIOException e) {
        throw source.unreadable(requireNonNull(e.getCause()));
      }
    }
  }
}
