package rankfill.internal.read.layout;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.Sample.Row;

/**
 * Decides whether a matrix's first row labels its columns. Text gives a header away. Numbers are
 * labels if they are distinct and unlike the values; if they only might be, the user is asked.
 */
final class MatrixHeader {
  enum Verdict {
    YES,
    NO,
    UNSURE
  }

  /** Fewer numbers than this are often distinct, or rise, by chance. */
  static final int TELLING_NUMBERS = 6;

  /** The same for the cells of a field, which are compared with those of several others. */
  static final int TELLING_ROWS = 8;

  final Heading heading;
  private final Grid grid;
  private final ReadOptions options;

  MatrixHeader(Grid grid, ReadOptions options) {
    this.grid = grid;
    this.options = options;
    heading = new Heading(grid, options, Heading.LineContent.MATRIX);
  }

  Verdict verdict() {
    if (options.header != null || heading.rows.isEmpty()) {
      return Boolean.TRUE.equals(options.header) && !heading.rows.isEmpty()
          ? Verdict.YES
          : Verdict.NO;
    }
    if (lacksCorner() || heading.hasIndexNameRow() || hasTextAboveNumbers() || hasHeadersCorner()) {
      return Verdict.YES;
    }
    boolean labelled = labels().isText() || heading.first().cell(0).isEmpty();
    Verdict verdict = judgeNumbers(labelled ? leadingLabels(heading.profiles()) : 0);
    if (verdict == Verdict.YES || !hasEmptyCornerAboveKey(verdict)) {
      return verdict;
    }
    return keyContinuesRows() ? Verdict.UNSURE : Verdict.YES;
  }

  /** The first field, below the first row. */
  private FieldProfile labels() {
    return heading.profiles().get(0);
  }

  /** R leaves the corner cell out of a header. */
  private boolean lacksCorner() {
    return heading.first().cells().size() == grid.width() - 1;
  }

  private boolean hasTextAboveNumbers() {
    List<FieldProfile> fields = heading.profiles();
    return heading.isMostlyText(heading.first())
        && IntStream.range(leadingLabels(fields), grid.width())
            .anyMatch(f -> heading.isText(heading.first().cell(f)) && !fields.get(f).isText());
  }

  /** A header's first cell is unlike the labels below it: empty, or text above numbers, or "id". */
  private boolean hasHeadersCorner() {
    String corner = heading.first().cell(0);
    return corner.isEmpty()
        ? labels().isText()
        : heading.isText(corner) && (!labels().isText() || FieldNames.namesId(corner));
  }

  /** pandas writes any header with an empty corner above the index. */
  private boolean hasEmptyCornerAboveKey(Verdict byNumbers) {
    Row top = heading.first();
    boolean clearKey =
        top.filled() == grid.width() - 1
            && labels().size() >= 3
            && (labels().isRising() || labels().size() >= TELLING_ROWS);
    return top.cell(0).isEmpty()
        && labels().isDistinct()
        && labels().isWhole()
        && (clearKey || byNumbers == Verdict.UNSURE);
  }

  /**
   * In a multiplication table with a gap in its corner, the first field is in step with its rows.
   */
  private boolean keyContinuesRows() {
    return heading.below().stream().filter(row -> Series.of(row, 0).isStepped()).count()
        > heading.rows.size() / 3;
  }

  /** Judges a first row of numbers, from a field on. */
  private Verdict judgeNumbers(int first) {
    Series top = Series.of(heading.first(), first);
    List<Series> rows = heading.below().stream().map(row -> Series.of(row, first)).toList();
    if (top.length() < 2 || rows.isEmpty() || !top.isDistinct()) {
      return Verdict.NO;
    }
    List<FieldProfile> values = heading.profiles().subList(first, grid.width());
    boolean outside = top.liesOutside(values);
    boolean stepped = isAloneInSteps(top, rows);
    // Any two of these three signs are enough.
    if ((top.isYears() ? outside || stepped : outside && stepped) || looksLikeIds(top, values)) {
      return Verdict.YES;
    }
    double[] start = top.numbers();
    boolean numbering = top.length() > 3 || start[0] == 0 || (start[0] == 1 && start[1] == 2);
    return counts(top)
            || isAloneInRising(top, rows)
            || (stepped && numbering)
            || (outside && top.isWhole() && rows.size() > 2)
        ? Verdict.UNSURE
        : Verdict.NO;
  }

  /** In a table of trends every row goes in equal steps. It is a sign only if the others do not. */
  private static boolean isAloneInSteps(Series top, List<Series> rows) {
    List<Series> telling = rows.stream().filter(row -> row.known().length >= 3).toList();
    return top.isStepped()
        && (telling.isEmpty()
            ? rows.size() > 4
            : 2 * telling.stream().filter(Series::isStepped).count() < telling.size());
  }

  /** Whole numbers beyond any rating, above ratings or fractions, are the ids of items. */
  private static boolean looksLikeIds(Series top, List<FieldProfile> values) {
    return top.isOfAnotherKindThan(values)
        && Arrays.stream(top.numbers()).anyMatch(x -> x > FieldProfile.LARGEST_RATING);
  }

  /** Whether the row is 0, 1, 2 or 1, 2, 3 and so on. */
  private static boolean counts(Series top) {
    double[] start = top.numbers();
    return top.length() >= TELLING_NUMBERS
        && top.isStepped()
        && start[1] - start[0] == 1
        && start[0] <= 1;
  }

  /** Sorted ids rise, and most rows of values do not. */
  private static boolean isAloneInRising(Series top, List<Series> rows) {
    return top.length() >= TELLING_NUMBERS
        && top.isWhole()
        && top.moves(1)
        && 2 * rows.stream().filter(row -> row.moves(1)).count() < rows.size();
  }

  /** Whether the top is one that only a matrix has: that of a pivot table, or a row of years. */
  boolean provesMatrix() {
    if (heading.rows.size() < 3 || Boolean.FALSE.equals(options.header)) {
      return false;
    }
    Row top = heading.first();
    boolean numbersFewFields =
        FieldNames.onlyNumbers(top.cells()) && grid.width() <= WideOrLong.WIDEST_PLAIN_TRIPLES;
    if (!(heading.isText(top.cell(0)) || top.cell(0).isEmpty()) || numbersFewFields) {
      return false;
    }
    int labels = leadingLabels(heading.profiles());
    return heading.profiles().stream().skip(labels).allMatch(FieldProfile::isNumeric)
        && (labels().isDistinct() || labels > 1)
        && (heading.hasIndexNameRow()
            || (top.hasNumber()
                && top.filled() > 1
                && !top.cell(1).isEmpty()
                && verdict() == Verdict.YES));
  }

  /**
   * Counts the fields before the values. Several of text are labels, as in "Name,Code,1990,2000",
   * if one is a key and enough values follow. Otherwise they could be a user and an item.
   */
  static int leadingLabels(List<FieldProfile> fields) {
    int count = 1;
    while (count < fields.size() - 1 && fields.get(count).isText()) {
      count++;
    }
    int values = fields.size() - count;
    return fields.subList(0, count).stream()
            .anyMatch(field -> field.isDistinct() && values >= (field.isText() ? 3 : 4))
        ? count
        : 1;
  }
}
