package rankfill.internal.read.table;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.layout.Heading;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.source.Source;
import rankfill.internal.read.source.Sources;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.FormulaGuard;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample;
import rankfill.internal.storage.Location;

/**
 * A text, or a workbook's sheet, that holds a table with the id first.
 *
 * @param first the first field that is read, which may follow a data frame's index
 * @param id the id's field
 * @param fieldNames those of the other fields; without a header, "column 2" and so on
 * @param preamble the lines before the data
 * @param form what it was read as, in words
 */
public record TableText(
    Source source,
    String delimiter,
    int first,
    int id,
    IdSpelling spelling,
    List<String> fieldNames,
    boolean header,
    long preamble,
    String form)
    implements Serializable {
  /**
   * Detects each text of an input, and refuses texts with different fields.
   *
   * @param list whether only the ids are wanted, so that a line may be a single one
   */
  public static List<TableText> of(InputFiles input, boolean list) {
    List<TableText> texts = new ArrayList<>();
    ReadOptions options = input.options();
    for (Location.Status file : input.files()) {
      for (Source source : Sources.texts(file, options)) {
        Grid grid =
            list
                ? gridOfList(new Sample(source, 0), options)
                : Grid.of(Sample.of(source, options), options);
        if (!grid.content().isEmpty()) {
          require(
              list || grid.width() > 1,
              "%s has only one column, but needs an id and more after it.",
              source);
          texts.add(detect(grid, list, options));
          require(
              texts.get(0).fieldNames.equals(texts.get(texts.size() - 1).fieldNames),
              "%s and %s have different columns. Choose the right files with a glob.",
              texts.get(0).source,
              source);
        }
      }
    }
    require(!texts.isEmpty(), "The input %s is empty.", input.path());
    return texts;
  }

  /** Names have blanks and commas in them, so only a regular grid is taken for one. */
  private static Grid gridOfList(Sample sample, ReadOptions options) {
    Grid grid = Grid.of(sample, options);
    List<Sample.Row> rows = grid.content();
    boolean regular =
        rows.stream().filter(row -> row.cells().size() == grid.width()).count() > 0.7 * rows.size()
            && (!grid.delimiter().equals(Fields.BLANKS)
                || Numbers.looksNumeric(rows.get(rows.size() - 1).cell(0)));
    require(
        !regular || rows.size() > 1,
        "%s has one line with several fields. Write one id on each line.",
        sample.source);
    return regular ? grid : Grid.of(sample, Fields.NONE, options);
  }

  private static TableText detect(Grid grid, boolean list, ReadOptions options) {
    int width = Math.max(1, grid.width());
    Heading heading =
        new Heading(grid, options, list ? Heading.LineContent.IDS : Heading.LineContent.TABLE);
    require(!heading.rows.isEmpty(), "%s has no rows of data.", grid.source());
    List<FieldProfile> below = heading.profiles();
    List<String> names = heading.names();
    boolean header = isHeader(names, heading);
    while (names.size() < width) {
      names.add("");
    }
    int first = header ? firstField(names, below, list) : 0;
    int id = header && first == 0 ? IdField.among(names.subList(0, width)).index() : first;
    List<String> fieldNames =
        IntStream.range(first, header ? names.size() : width)
            .filter(f -> f != id)
            .mapToObj(
                f -> header && !names.get(f).isEmpty() ? names.get(f) : "column " + (f - first + 1))
            .toList();
    return new TableText(
        grid.source(),
        grid.delimiter(),
        first,
        id,
        header && FormulaGuard.isOwnHeader(names)
            ? IdSpelling.GUARDED
            : (header ? below : FieldProfile.of(heading.rows, 1, options)).get(id).spelling(),
        fieldNames,
        header,
        header ? heading.preamble(true) : heading.first().line() - 1,
        "a "
            + grid.separation()
            + "table; "
            + (header ? "a header; id = " + Excerpt.of(names.get(id)) : "no header")
            + grid.source().packing());
  }

  /** A header has an id's name, text above numbers, or no category that comes again below it. */
  private static boolean isHeader(List<String> top, Heading heading) {
    List<FieldProfile> below = heading.profiles();
    if (top.isEmpty()) {
      return false;
    }
    String corner = top.get(0);
    if (corner.isEmpty()
        || FieldNames.namesId(corner)
        || FieldNames.names(Role.ITEM, corner)
        || (top.size() > 1 && FieldNames.onlyNumbers(top) && !below.get(1).cells().contains("1"))) {
      return true;
    }
    boolean categories = false;
    for (int f = 0; f < Math.min(top.size(), below.size()); f++) {
      String cell = top.get(f);
      FieldProfile field = below.get(f);
      if (Numbers.looksNumeric(corner) || heading.recurs(f, cell)) {
        return false;
      }
      if (field.hasNumbers()
          && field.isNumeric()
          && !Numbers.looksNumeric(cell)
          && !Numbers.isGapWord(cell)) {
        return true;
      }
      categories |=
          f > 0
              && 2 * field.cells().stream().distinct().count() <= field.cells().size()
              && !Numbers.looksNumeric(cell);
    }
    return categories || top.stream().skip(1).anyMatch(FieldNames::namesLabel);
  }

  /** The first field, unless it is a data frame's index and the id follows. */
  private static int firstField(List<String> names, List<FieldProfile> below, boolean list) {
    for (int f = 0; list && f < below.size(); f++) {
      if (FieldNames.names(Role.USER, names.get(f))) {
        return f;
      }
    }
    if (below.size() < (list ? 2 : 3)
        || !FieldNames.namesIndex(names.get(0))
        || !below.get(0).isWhole()) {
      return 0;
    }
    String second = names.get(1);
    boolean key = FieldNames.namesId(second) || FieldNames.names(Role.ITEM, second);
    return (key && !FieldNames.namesLabel(second))
            || (second.equals("0")
                && (list || (below.get(1).isDistinct() && below.get(1).couldBeIds())))
        ? 1
        : 0;
  }

  public RowReader rows() {
    try {
      return new RowReader(source.open(0));
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  /** The rows, read as they are asked for. A bad one is refused. */
  public final class RowReader implements Iterator<TableRow>, AutoCloseable {
    private final InputStream in;
    private final Lines lines;
    private final Fields fields;
    private final int width = first + 1 + fieldNames.size();
    private final Deque<TableRow> ahead = new ArrayDeque<>();

    /** Whether the last row starts with "Total". It is an id's row only if another follows. */
    private boolean total;

    private RowReader(InputStream in) {
      this.in = in;
      lines = new Lines(in);
      fields = new Fields(lines, delimiter, width);
    }

    @Override
    public boolean hasNext() {
      try {
        while (ahead.size() <= (total ? 1 : 0) && lines.next()) {
          TableRow row = lines.count > preamble && lines.first() != 0 ? parse() : null;
          if (row != null) {
            ahead.add(row);
          }
        }
        return ahead.size() > (total ? 1 : 0);
      } catch (BadRow bad) {
        throw new InvalidInputException(
            BadRow.describe(source, lines.number, bad.getMessage(), lines.text()), bad);
      } catch (UncheckedIOException e) {
        throw source.unreadable(requireNonNull(e.getCause()));
      }
    }

    private @Nullable TableRow parse() {
      if (lines.first() == '#' ? lines.text().matches("#([# ].*)?") : lines.isDecoration()) {
        return null;
      }
      fields.split();
      if (fields.used() == 0) {
        return null;
      }
      if (fields.used() > width || fields.count() < Math.min(width, id + 2)) {
        throw BadRow.ofWidth(fields.count(), width, "");
      }
      Object key = fields.id(id, spelling);
      boolean sums = FieldNames.namesTotal(fields.text(0)) && !fields.text(0).equals("All");
      boolean units =
          key == null
              && header
              && lines.number == preamble + 1
              && fields.texts().stream().noneMatch(Numbers::looksNumeric);
      if (key == null && (sums || units)) {
        return null;
      }
      total = sums && !fieldNames.isEmpty();
      if (key == null) {
        throw new BadRow("the id is empty");
      }
      @Nullable String[] cells = new String[fieldNames.size()];
      for (int k = 0; k < cells.length; k++) {
        int f = first + k < id ? first + k : first + k + 1;
        cells[k] = f >= fields.count() || fields.isEmpty(f) ? null : fields.text(f);
      }
      return new TableRow(key, cells);
    }

    @Override
    public TableRow next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ahead.remove();
    }

    /** Whether some text so far was not UTF-8. */
    boolean legacy() {
      return lines.legacy;
    }

    @Override
    public void close() {
      try {
        in.close();
      } catch (IOException e) {
        throw source.unreadable(e);
      }
    }
  }
}
