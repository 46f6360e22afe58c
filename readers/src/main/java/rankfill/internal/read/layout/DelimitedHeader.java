package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;
import rankfill.internal.read.text.Times;

/** Decides whether the first row above entries is a header, if its names do not say so. */
final class DelimitedHeader {
  /** A row that is unlike fewer rows than this is so by chance. */
  private static final int FEWEST_ROWS_TO_COMPARE = 5;

  final Heading heading;
  final boolean present;
  final List<String> doubts = new ArrayList<>();
  private final Grid grid;
  private final ReadOptions options;

  DelimitedHeader(Grid grid, ReadOptions options) {
    this.grid = grid;
    this.options = options;
    heading = new Heading(grid, options, Heading.LineContent.ENTRIES);
    present =
        heading.named
            || (!heading.rows.isEmpty()
                && (options.header != null ? options.header : isHeader(heading.first())));
  }

  /** The last line before the entries. It warns of a row of units that it passes over. */
  long preamble() {
    List<Row> below = present ? heading.below() : List.of();
    if (below.size() <= FEWEST_ROWS_TO_COMPARE
        || !isUnits(below.get(0), below.subList(1, below.size()))) {
      return heading.preamble(present);
    }
    doubts.add(
        "Line %s of %s, %s, was passed over as a row of units or a second header."
            .formatted(below.get(0).line(), grid.source(), Excerpt.of(below.get(0).text())));
    return below.get(0).lastLine();
  }

  /** Units are words above a field of numbers or dates, and none of them comes again. */
  private boolean isUnits(Row row, List<Row> below) {
    if (row.hasNumber() || row.cells().stream().anyMatch(Times::isDate)) {
      return false;
    }
    boolean aboveNumbers = false;
    for (int field = 0; field < row.cells().size(); field++) {
      String cell = row.cell(field);
      if (heading.isText(cell)) {
        FieldProfile rest = FieldProfile.lazily(below, options).apply(field);
        if (rest.cells().contains(cell)) {
          return false;
        }
        aboveNumbers |= rest.isDate() || (rest.hasNumbers() && rest.isNumeric());
      }
    }
    return aboveNumbers;
  }

  /** A header is unlike the rows below: it has no number, and no cell that comes again. */
  private boolean isHeader(Row first) {
    if (FieldNames.onlyNumbers(first.cells()) && first.cells().size() >= grid.width() - 1) {
      return !first.cell(0).equals("0")
          || first.cells().size() < grid.width()
          || numbersAreHeader();
    }
    if (first.hasNumber()) {
      require(
          !isSizeLine(first),
          "Line %d of %s, %s, could be the matrix's size or an entry. Settle it with --skip-rows %1$d or --header no.",
          first.line(),
          grid.source(),
          Excerpt.of(first.text()));
      return false;
    }
    if (!namesEveryField(first)
        || heading.recurs(0, first.cell(0))
        || heading.recurs(1, first.cell(1))) {
      return false;
    }
    List<Row> below = heading.below();
    if ((below.isEmpty() ? options.needsValue() : below.stream().anyMatch(Row::hasNumber))
        || FieldNames.recognised(first.cells(), options) > 0
        || isWordsAboveCodes(first, below)) {
      return true;
    }
    if (usersRepeatOften(below)) {
      doubts.add(inDoubt("was read as an entry, but could be a header"));
    }
    return false;
  }

  /** Whether a row has a word for each field that an entry needs. NA is no such word. */
  private boolean namesEveryField(Row row) {
    return row.cells().size() >= grid.width() - 1
        && row.filled() >= Math.min(grid.width(), options.leastWidth())
        && row.cells().stream().noneMatch(cell -> !cell.isEmpty() && Numbers.isGap(cell, options));
  }

  /** Whether every id below has a digit, as in "Buyer 3,Ware 7", and the first row has none. */
  private static boolean isWordsAboveCodes(Row first, List<Row> below) {
    Predicate<String> hasDigit = cell -> cell.chars().anyMatch(Character::isDigit);
    return below.size() >= FEWEST_ROWS_TO_COMPARE
        && first.cells().stream().noneMatch(hasDigit)
        && below.stream().allMatch(row -> hasDigit.test(row.cell(0)) && hasDigit.test(row.cell(1)));
  }

  /** Where users have three rows on average, a first row whose ids never come again is odd. */
  private static boolean usersRepeatOften(List<Row> rows) {
    return 3 * rows.stream().map(row -> row.cell(0)).distinct().count() <= rows.size();
  }

  /** pandas names fields 0, 1, 2, which is also an entry of a matrix that counts from 0. */
  private boolean numbersAreHeader() {
    List<Row> below = heading.below();
    if (below.isEmpty()) {
      return false;
    }
    if (isUnlikeItsFields() || wouldRepeatAPair()) {
      return true;
    }
    boolean countsFromZero =
        below.get(0).cell(0).equals("0")
            || (grid.width() == 2 && heading.profiles().get(0).min() <= 1);
    require(countsFromZero, "%s", inDoubt("could be a header or an entry"));
    doubts.add(inDoubt("was read as an entry, but could be a header"));
    return false;
  }

  /** A whole number is no entry's cell above text, or above numbers that all have a point. */
  private boolean isUnlikeItsFields() {
    return heading.below().size() >= 3
        && heading.profiles().stream()
            .limit(3)
            .anyMatch(
                field ->
                    field.isText() || field.cells().stream().allMatch(cell -> cell.contains(".")));
  }

  /** Sorted ratings do not have the pair (0, 1) twice. */
  private boolean wouldRepeatAPair() {
    return options.needsValue()
        && heading.profiles().get(0).isSorted()
        && heading.below().stream()
            .anyMatch(row -> row.cell(0).equals("0") && row.cell(1).equals("1"));
  }

  private String inDoubt(String doubt) {
    Row first = heading.first();
    return "Line %s of %s, %s, %s. Settle it with --header yes or --header no."
        .formatted(first.line(), grid.source(), Excerpt.of(first.text()), doubt);
  }

  /** Some toolkits start with the counts of users, items and entries. */
  private boolean isSizeLine(Row first) {
    double count = Numbers.roughly(first.cell(2));
    int rows = heading.below().size();
    if (options.skipRows != null
        || grid.width() != 3
        || rows < FEWEST_ROWS_TO_COMPARE
        || !(grid.whole() ? count == rows : count >= rows)) {
      return false;
    }
    List<FieldProfile> fields = heading.profiles();
    return fields.get(0).isWhole()
        && fields.get(1).isWhole()
        && Numbers.roughly(first.cell(0)) >= fields.get(0).max()
        && Numbers.roughly(first.cell(1)) >= fields.get(1).max()
        && count > fields.get(2).max();
  }
}
