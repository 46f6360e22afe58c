package rankfill.internal.read.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.source.Source;

/**
 * A sample cut into cells.
 *
 * @param width the most common number of cells, or 0 if no row has two
 * @param rows without those that have no content
 * @param content the rows that are not comments
 * @param whole whether they are all of the text
 */
public record Grid(
    Source source,
    String delimiter,
    int width,
    List<Sample.Row> rows,
    List<Sample.Row> content,
    boolean whole) {
  /** In order of preference: a comma is the likeliest to be something else too. Hive uses ^A. */
  static final List<String> DELIMITERS =
      List.of("\u0001", "::", "\t", ";", "|", ",", Fields.BLANKS);

  /** The share of the rows that must have one width for a delimiter to cut them evenly. */
  private static final double EVEN = 0.9;

  /** A header is looked for in so many rows at the top. */
  public static final int TOP_ROWS = 30;

  /** Cuts by the user's delimiter, or by the one for which the sample has the most evidence. */
  public static Grid of(Sample sample, ReadOptions options) {
    if (sample.source.sheet() != null && !sample.source.quotedLines()) {
      return of(sample, ",", options);
    }
    if (options.delimiter != null) {
      return of(sample, options.delimiter, options);
    }
    Grid best = null;
    for (String delimiter : DELIMITERS) {
      boolean blanks = delimiter.equals(Fields.BLANKS);
      if (sample.contains(delimiter) || (blanks && sample.contains("\t"))) {
        Grid grid = of(sample, delimiter, options);
        if (best == null || grid.beats(best, options)) {
          best = grid;
        }
      }
    }
    return best == null ? of(sample, Fields.NONE, options) : best;
  }

  /** Whether this cut is better than one by a delimiter that is preferred. */
  private boolean beats(Grid preferred, ReadOptions options) {
    boolean named = hasNamedHeader(options);
    if (named != preferred.hasNamedHeader(options)) {
      return named;
    }
    return (named || !cutsInsideCellsOf(preferred, options))
        && evidence(options) > preferred.evidence(options);
  }

  /** Whether a row at the top names two roles, and has about the width of most rows. */
  private boolean hasNamedHeader(ReadOptions options) {
    for (Sample.Row row : rows.subList(0, Math.min(TOP_ROWS, rows.size()))) {
      if (Math.abs(row.cells().size() - width) <= 1
          && FieldNames.recognised(row.cells(), options) >= 2) {
        return 2 * usualRows() > content.size();
      }
    }
    return false;
  }

  /**
   * Whether this is a cut at the spaces within another delimiter's cells, as in {@code Customer
   * 3,Item 7}. If that one cuts all rows evenly, it is no accident, unless it is a decimal comma.
   */
  private boolean cutsInsideCellsOf(Grid other, ReadOptions options) {
    if (!delimiter.equals(Fields.BLANKS)) {
      return false;
    }
    if (!other.isEven()) {
      // Both cuts give lines of many lengths, as baskets have.
      return !isEven()
          && 2 * other.content.stream().filter(row -> row.filled() > 1).count() > content.size();
    }
    if (other.delimiter.equals("\t")) {
      return other.width >= options.leastWidth();
    }
    int inNumbers = 0;
    for (Sample.Row row : content) {
      inNumbers +=
          row.cells().stream()
                  .allMatch(cell -> !cell.contains(other.delimiter) || Numbers.looksNumeric(cell))
              ? 1
              : 0;
    }
    return 2 * inNumbers < content.size();
  }

  private boolean isEven() {
    return usualRows() >= EVEN * content.size();
  }

  /** The rows of content that have the most common width. */
  public int usualRows() {
    int count = 0;
    for (Sample.Row row : content) {
      count += row.cells().size() == width ? 1 : 0;
    }
    return count;
  }

  public static Grid of(Sample sample, String delimiter, ReadOptions options) {
    List<Sample.Row> rows = sample.rows(delimiter);
    List<Sample.Row> content = new ArrayList<>();
    Map<Integer, Integer> widths = new TreeMap<>();
    for (Sample.Row row : rows) {
      // Matrix Market's relatives, such as KONECT's files, have comments with % at the top.
      boolean remark = content.isEmpty() && row.text().startsWith("% ");
      if ((!row.comment() && !remark && !isDecoration(row.text()))
          || Boolean.FALSE.equals(options.comments)) {
        content.add(row);
        widths.put(row.cells().size(), widths.getOrDefault(row.cells().size(), 0) + 1);
      }
    }
    int width = 0;
    int most = 0;
    for (Map.Entry<Integer, Integer> found : widths.entrySet()) {
      if (found.getKey() > 1 && found.getValue() >= most) {
        width = found.getKey();
        most = found.getValue();
      }
    }
    return new Grid(sample.source, delimiter, width, rows, content, sample.whole());
  }

  /**
   * Whether a line is a rule, a fence or a count of rows, as databases' shells and Markdown print
   * them.
   */
  static boolean isDecoration(String line) {
    return line.startsWith("```")
        || (line.contains("---") && line.matches("[-+|=:,; \t]*"))
        || (line.startsWith("(") && line.matches("\\(\\d+ rows?( affected)?\\)\\s*"));
  }

  /**
   * Counts the rows of one width. A row counts twice if a cell is a number or a date, and a quarter
   * if it is too narrow to be an entry.
   */
  private long evidence(ReadOptions options) {
    long evidence = 0;
    for (Sample.Row row : rows) {
      if (row.cells().size() == width) {
        boolean typed = row.hasNumber() || row.cells().stream().anyMatch(Times::isDate);
        evidence += (width < options.leastWidth() ? 1L : 4L) * (typed ? 2 : 1);
      }
    }
    return evidence;
  }

  /** The rows of content after a line. */
  public List<Sample.Row> below(long line) {
    int first = 0;
    while (first < content.size() && content.get(first).line() <= line) {
      first++;
    }
    return content.subList(first, content.size());
  }

  /** Such as "comma-separated ", to stand before a noun; nothing for a workbook's sheet. */
  public String separation() {
    if (source.sheet() != null || delimiter.equals(Fields.NONE)) {
      return "";
    }
    return switch (delimiter) {
          case "," -> "comma";
          case "\t" -> "tab";
          case ";" -> "semicolon";
          case "\u0001" -> "^A";
          case Fields.BLANKS -> "space";
          default -> Excerpt.of(delimiter);
        }
        + "-separated ";
  }
}
