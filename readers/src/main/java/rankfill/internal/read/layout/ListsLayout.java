package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;
import rankfill.internal.read.text.Times;

/**
 * Any number of items on each line. Either a user comes first, as in the data sets of graph
 * recommenders, or each line is a shop's basket, which counts as a user of its own.
 *
 * @param numbersRows whether the lines are baskets
 */
record ListsLayout(
    String delimiter,
    boolean numbersRows,
    boolean comments,
    long preamble,
    double entriesPerLine,
    String describe)
    implements TextLayout {
  /** The share of a list's items that must be distinct. A row of ratings has far fewer. */
  private static final double DISTINCT = 0.8;

  /** Lists, baskets, or null if the text is a table. It refuses one that could be either. */
  static @Nullable Format recognise(Grid grid, ReadOptions options) {
    if (options.choosesFields() || !isRagged(grid.content())) {
      return null;
    }
    List<List<String>> lists = belowHeader(grid).stream().map(ListsLayout::filled).toList();
    if (!lists.stream().allMatch(ListsLayout::couldBeItems)
        || new Heading(grid, options, Heading.LineContent.ENTRIES).named) {
      return null;
    }
    Set<String> later = new HashSet<>();
    lists.forEach(list -> later.addAll(list.subList(1, list.size())));
    List<String> firsts = lists.stream().map(list -> list.get(0)).toList();
    boolean numbered = 2 * later.stream().filter(Numbers::looksNumeric).count() > later.size();
    // Empty cells at the ends of lines can as well be a matrix's gaps, or optional fields.
    boolean padded = 3 * grid.usualRows() > 2 * grid.content().size();
    if (!padded && new HashSet<>(firsts).size() == firsts.size()) {
      return numbered && options.needsValue() && !Numbers.looksNumeric(firsts.get(0))
          ? null
          : Format.LISTS;
    }
    if (numbered ? !padded && areSorted(lists) : startWithItems(firsts, later)) {
      return Format.BASKETS;
    }
    require(
        padded || options.needsValue(),
        "The lines of %s have many lengths. If each is a user and that user's items, give --format lists; if each is a basket of items, --format baskets; for a table, --format delimited.",
        grid.source());
    return null;
  }

  /** A table with a few bad rows still has two thirds of its rows at one length. */
  private static boolean isRagged(List<Row> rows) {
    Map<Integer, Integer> lengths = new HashMap<>();
    int most = 0;
    for (Row row : rows) {
      int count = lengths.getOrDefault(row.filled(), 0) + 1;
      lengths.put(row.filled(), count);
      most = Math.max(most, count);
    }
    return lengths.size() > 2 && 3 * most <= 2 * rows.size();
  }

  /** A row's cells without the empty ones at its end. */
  private static List<String> filled(Row row) {
    return row.cells().subList(0, row.filled());
  }

  /** Items are mostly distinct, and none is a gap, a fraction or a date. */
  private static boolean couldBeItems(List<String> list) {
    return !list.isEmpty()
        && list.stream().skip(1).distinct().count() + 1 > DISTINCT * (list.size() - 1)
        && list.stream()
            .noneMatch(
                cell ->
                    cell.isEmpty()
                        || (Numbers.looksNumeric(cell)
                            ? !cell.matches("\\d+")
                            : Times.isDate(cell)));
  }

  /** The data sets of frequent itemsets sort each basket. A user would be out of that order. */
  private static boolean areSorted(List<List<String>> lists) {
    return lists.stream().allMatch(list -> Series.of(list).moves(1));
  }

  /** In baskets, most first cells also stand later in some line. Numbers would do so by chance. */
  private static boolean startWithItems(List<String> firsts, Set<String> later) {
    return 2 * firsts.stream().filter(later::contains).count() > firsts.size();
  }

  /** The rows without a header, and without lone words at the top that are no items elsewhere. */
  private static List<Row> belowHeader(Grid grid) {
    List<Row> rows = grid.content();
    int top = 0;
    while (top < Math.min(rows.size() - 1, Heading.TOP_ROWS)
        && isHeading(rows.get(top), rows.subList(top + 1, rows.size()))) {
      top++;
    }
    return rows.subList(top, rows.size());
  }

  private static boolean isHeading(Row row, List<Row> below) {
    String corner = row.cell(0);
    boolean named =
        FieldNames.namesId(corner)
            || FieldNames.namesItemList(corner)
            || (corner.matches("(?i)item[ _]?[01]") && !below.get(0).cell(0).matches("(?i)item.*"));
    return (named || (row.filled() == 1 && !row.hasNumber()))
        && below.stream().noneMatch(other -> other.cells().contains(corner));
  }

  static ListsLayout detect(Grid grid, ReadOptions options, boolean baskets) {
    options.allowOnly("lists of items", "--delimiter --encoding --skip-rows --comments");
    if (options.needsValue()) {
      throw NoValues.refusal(
          "%s has %s on each line, but no values. Fit it with --implicit.",
          grid.source(), baskets ? "a basket of items" : "a user and a list of items");
    }
    int above = grid.content().size() - belowHeader(grid).size();
    return new ListsLayout(
        grid.delimiter(),
        baskets,
        !Boolean.FALSE.equals(options.comments),
        above > 0
            ? grid.content().get(above - 1).lastLine()
            : requireNonNullElse(options.skipRows, 0),
        grid.content().stream()
            .mapToInt(row -> row.filled() - (baskets ? 0 : 1))
            .average()
            .orElse(1),
        grid.separation()
            + (baskets
                ? "baskets, each a user numbered from 1"
                : "lists, each of a user and then items")
            + (above > 0 ? "; below " + Words.count(above, "row") + " of titles or names" : ""));
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, delimiter, 0);
    long[] baskets = {0};
    return sink -> {
      if ((lines.first() == '#' && comments) || lines.isDecoration()) {
        return false;
      }
      fields.split();
      if (fields.used() == 0) {
        return false;
      }
      Object user = numbersRows ? Long.valueOf(++baskets[0]) : fields.id(0, IdSpelling.AS_WRITTEN);
      for (int field = numbersRows ? 0 : 1; field < fields.count(); field++) {
        if (!fields.isEmpty(field)) {
          sink.entry(user, fields.id(field, IdSpelling.AS_WRITTEN), 1);
        }
      }
      return true;
    };
  }

  @Override
  public boolean hasValues() {
    return false;
  }
}
