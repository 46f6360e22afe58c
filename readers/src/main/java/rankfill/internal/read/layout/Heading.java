package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/**
 * The top of a delimited text: its titles, and the first row below them, which may be a header.
 * Entries, matrices and tables of attributes all find theirs here.
 *
 * <pre>
 *   Ratings, spring 2024      a title
 *   user,item,rating          the first row; it is surely a header, since it names roles
 *   21,70,4                   the rows below
 * </pre>
 *
 * <p>A header with other names is recognised by being unlike the rows below. This class has the
 * evidence for that, and each kind of content weighs it.
 */
public final class Heading {
  static final int TOP_ROWS = Grid.TOP_ROWS;

  /**
   * A table's header is known by one word, which an id could be too, so few rows may precede it.
   */
  private static final int MOST_FULL_ROWS_ABOVE_ID = 3;

  /** What stands below a heading. */
  public enum LineContent {
    ENTRIES,
    MATRIX,
    TABLE,
    IDS
  }

  /** The first row and those below it; empty if the text has nothing but titles. */
  public final List<Row> rows;

  /** Whether the first row was known as the header by its names. */
  final boolean named;

  final int titles;
  private final Grid grid;
  private final ReadOptions options;
  private final LineContent content;
  private @Nullable List<FieldProfile> profiles;

  public Heading(Grid grid, ReadOptions options, LineContent content) {
    this.grid = grid;
    this.options = options;
    this.content = content;
    List<Row> all = grid.content();
    Row header = content == LineContent.MATRIX ? null : namedHeader();
    named = header != null;
    if (header != null) {
      // Above a header, anything is a title.
      titles = all.size() - grid.below(header.line() - 1).size();
      rows = new ArrayList<>(List.of(header));
      rows.addAll(grid.below(header.lastLine()));
    } else {
      int count = 0;
      while (count < all.size() && isTitle(all.get(count), all.subList(count + 1, all.size()))) {
        count++;
      }
      titles = count;
      rows = all.subList(count, all.size());
    }
  }

  /** The first row with a header's names, if it comes before the data. It may be a comment. */
  private @Nullable Row namedHeader() {
    Row comment = null;
    int fullRows = 0;
    List<Row> top = Boolean.FALSE.equals(options.header) ? List.of() : grid.rows();
    for (Row row : top.subList(0, Math.min(TOP_ROWS, top.size()))) {
      boolean full = row.cells().size() >= grid.width();
      if (content == LineContent.ENTRIES
          ? FieldNames.recognised(row.cells(), options) >= 2
          : full && fullRows <= MOST_FULL_ROWS_ABOVE_ID && namesIdFirst(row)) {
        if (!row.comment()) {
          return row;
        }
        comment = comment == null && row.cells().size() == grid.width() ? row : comment;
      } else if (!row.comment() && row.filled() >= Math.min(3, grid.width())) {
        if (row.cells().size() == grid.width() && row.hasNumber()) {
          break;
        }
        fullRows++;
      }
    }
    return comment;
  }

  private static boolean namesIdFirst(Row row) {
    String corner = row.cell(0).toLowerCase(Locale.ROOT);
    return !row.comment()
        && (corner.endsWith("id") || corner.equals("user"))
        && FieldNames.namesId(row.cell(0));
  }

  private boolean isTitle(Row row, List<Row> below) {
    if (content == LineContent.IDS || row.cells().isEmpty()) {
      return false;
    }
    if (content != LineContent.MATRIX && isSentence(row)) {
      return true;
    }
    if (row.hasNumber()) {
      return false;
    }
    boolean padded = row.cells().size() >= grid.width() - (row.filled() == 1 ? 0 : 1);
    return (content == LineContent.MATRIX && padded)
        ? isPaddedTitle(row, below) || isPivotCaption(row, below)
        : isShortText(row);
  }

  /** A title has one cell, or at least two fewer than the data; R's headers lack only one. */
  private boolean isShortText(Row row) {
    return (row.filled() == 1 || row.cells().size() < grid.width() - 1)
        && (content == LineContent.ENTRIES || isText(row.cell(0)));
  }

  /** The spaces or commas of a sentence can cut it into more cells than the data have. */
  private boolean isSentence(Row row) {
    return row.filled() > grid.width()
        && (grid.delimiter().equals(Fields.BLANKS)
            ? isText(row.cell(0)) && isText(row.cell(2))
            : content == LineContent.TABLE && !row.hasNumber());
  }

  /** In a matrix, a word and empty cells are a row without values, unless a header follows. */
  private boolean isPaddedTitle(Row row, List<Row> below) {
    return row.filled() == 1
        && isText(row.cell(0))
        && below.stream()
            .filter(next -> next.filled() > 1)
            .limit(1)
            .anyMatch(
                next ->
                    next.cell(0).isEmpty()
                        || FieldNames.namesId(next.cell(0))
                        || isMostlyText(next)
                        || Series.of(next, 1).isYears());
  }

  /** A pivot table has the name of its values above the header, over one column or over each. */
  private boolean isPivotCaption(Row row, List<Row> below) {
    List<String> captions =
        row.cells().stream().skip(1).filter(cell -> !cell.isEmpty()).distinct().toList();
    int labels = below.isEmpty() ? 0 : Series.of(below.get(0), 1).length();
    return row.cells().size() > 2
        && captions.size() == 1
        && isText(captions.get(0))
        && labels > 1
        && !below.get(0).cells().subList(1, labels + 1).contains("");
  }

  boolean isText(String cell) {
    return !Numbers.looksNumeric(cell) && !Numbers.isGap(cell, options);
  }

  /** Whether at least half of a row's filled cells after the first are text. */
  boolean isMostlyText(Row row) {
    List<String> filled = row.cells().stream().skip(1).filter(cell -> !cell.isEmpty()).toList();
    return 2 * filled.stream().filter(this::isText).count() >= Math.max(1, filled.size());
  }

  public Row first() {
    return rows.get(0);
  }

  /** The rows below the first, without the line on which pandas names a matrix's row labels. */
  List<Row> below() {
    return rows.subList(hasIndexNameRow() ? 2 : 1, rows.size());
  }

  /** pandas puts the name of the row labels on a line of its own, below a header of several. */
  boolean hasIndexNameRow() {
    return content == LineContent.MATRIX
        && titles > 0
        && rows.size() > 1
        && rows.get(1).filled() == 1
        && isText(rows.get(1).cell(0))
        && (FieldNames.namesId(rows.get(1).cell(0)) || grid.content().get(0).cell(0).isEmpty());
  }

  /** The profiles of the fields below the first row. */
  public List<FieldProfile> profiles() {
    if (profiles == null) {
      profiles = FieldProfile.of(below(), Math.max(1, grid.width()), options);
    }
    return profiles;
  }

  /** The first row's cells as names. R writes the rows' names first, and gives them no name. */
  public List<String> names() {
    List<String> names = new ArrayList<>(first().cells());
    if (names.size() == grid.width() - 1 && (content == LineContent.MATRIX || hasRowNames())) {
      names.add(0, "");
    }
    return names;
  }

  /** The other reason for one name too few is a last field of times that the header leaves out. */
  private boolean hasRowNames() {
    FieldProfile last = profiles().get(grid.width() - 1);
    if (below().isEmpty() || !profiles().get(0).isDistinct() || last.isEmpty()) {
      return false;
    }
    return content != LineContent.ENTRIES
        ? !first().hasNumber()
        : !last.isTime()
            || below().get(0).text().startsWith("\"")
            || profiles().get(0).isRunning()
            || FieldNames.onlyNumbers(first().cells())
            || FieldNames.namesTime(first().cell(grid.width() - 2));
  }

  /** Whether a cell of the first row comes again below it, as no name does. */
  public boolean recurs(int field, String cell) {
    return !cell.isEmpty()
        && below().stream()
            .anyMatch(row -> row.cell(field).equals(cell) && !row.cells().equals(first().cells()));
  }

  /**
   * The last line before the data. A # line below the last title is left for the parser to judge.
   */
  public long preamble(boolean hasHeader) {
    if (hasHeader) {
      return rows.get(hasIndexNameRow() ? 1 : 0).lastLine();
    }
    long last = requireNonNullElse(options.skipRows, 0);
    for (Row row : grid.rows()) {
      last =
          (rows.isEmpty() || row.line() < first().line()) && !row.comment() ? row.lastLine() : last;
    }
    return last;
  }
}
