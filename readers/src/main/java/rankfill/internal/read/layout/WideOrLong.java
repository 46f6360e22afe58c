package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/**
 * Tells a matrix with a row on each line from a long table with an entry on each. In a long table,
 * two fields are ids: they have no gaps and no fractions, they repeat, and their pairs do not. In a
 * matrix, the fields are numbers, often on one scale and with gaps.
 */
final class WideOrLong {
  /** Up to this many unnamed fields are entries with extras, as MovieLens's timestamps are. */
  private static final int WIDEST_PLAIN_TRIPLES = 5;

  /** Among more rows than this, pairs of values would repeat by chance. */
  private static final int FEW_ROWS = 12;

  private enum Shape {
    WIDE,
    LONG,
    EITHER
  }

  private WideOrLong() {}

  static boolean isWide(Grid grid, ReadOptions options) {
    if (options.rowLabels != null) {
      return true;
    }
    boolean chosen =
        options.userCol != null
            || options.itemCol != null
            || options.ratingCol != null
            || options.weightCol != null
            || options.timeCol != null
            || options.eventCol != null
            || options.eventWeights != null;
    if (chosen || grid.width() < 3 || DelimitedHeader.named(grid, options) != null) {
      return false;
    }
    // pandas gives a stacked matrix the header ",,0".
    Row top = grid.content().get(0);
    if (grid.width() == 3 && (top.cells().equals(List.of("", "", "0")) || isPlainEntries(grid))) {
      return false;
    }
    WideDetection wide = new WideDetection(grid, options);
    if (wide.hasTelltaleHeader()) {
      return true;
    }
    // Spreadsheets pad rows with empty columns, which say nothing about the shape.
    List<FieldProfile> fields = new ArrayList<>(wide.profiles());
    fields.removeIf(FieldProfile::isEmpty);
    if (fields.size() < 3) {
      return false;
    }
    Row header = wide.likelyHeader();
    Shape shape =
        shape(
            fields,
            fields.subList(wide.leadingLabels(fields), fields.size()),
            header != null && !FieldNames.onlyNumbers(header.cells()),
            grid.whole());
    require(
        shape != Shape.EITHER
            || (fields.size() == 3
                && (options.skipBadRows || options.needs == ReadOptions.Needs.EVENTS)),
        "%s has %d columns without the usual names, so it could be a matrix or triples. For a matrix give --format wide, with --missing if a number such as 99 marks the gaps; for triples give --format delimited, or --user-col, --item-col and --rating-col.",
        grid.source(),
        fields.size());
    return shape == Shape.WIDE;
  }

  /** The commonest case, decided at little cost: a number first, and no gap among the ids. */
  private static boolean isPlainEntries(Grid grid) {
    for (Row row : grid.content()) {
      if (Numbers.isGapWord(row.cell(0)) || Numbers.isGapWord(row.cell(1))) {
        return false;
      }
    }
    return Numbers.looksNumeric(grid.content().get(0).cell(0));
  }

  /**
   * Weighs the evidence.
   *
   * @param values the fields that would be a matrix's values
   * @param named whether there is a header that does more than number the fields
   */
  private static Shape shape(
      List<FieldProfile> fields, List<FieldProfile> values, boolean named, boolean whole) {
    boolean broad = fields.size() > WIDEST_PLAIN_TRIPLES;
    Shape usual = broad ? Shape.EITHER : Shape.LONG;
    FieldProfile first = fields.get(0);
    int gappy = first.hasGaps() ? 1 : 0;
    for (FieldProfile field : values) {
      if (!field.isNumeric() || field.isEpoch()) {
        return usual;
      }
      gappy += field.hasGaps() ? 1 : 0;
    }
    boolean secondCouldBeIds = fields.get(1).couldBeIds();
    if (fields.size() == 3) {
      // Two columns of values are too few to tell by, but for gaps where the ids would be.
      boolean keyed = first.isDistinct() && first.cells().size() > 4 && shareScale(values);
      boolean holes = gappy > 1 || (fields.get(1).hasGaps() && keyed);
      return !holes ? Shape.LONG : named && first.isDistinct() ? Shape.WIDE : Shape.EITHER;
    }
    if (gappy > 2 && (fields.get(1).hasGaps() || broad)) {
      return Shape.WIDE;
    }
    if (looksLong(fields, values) || first.cells().size() < 3) {
      return usual;
    }
    boolean oneScale = shareScale(values);
    if (oneScale ? named || gappy > 0 : !secondCouldBeIds && (named || gappy > 1)) {
      return Shape.WIDE;
    }
    return oneScale || (named && first.isDistinct() && (whole || gappy > 0)) ? Shape.EITHER : usual;
  }

  /** Whether the first two fields look like ids, or the two after one that numbers the rows. */
  private static boolean looksLong(List<FieldProfile> fields, List<FieldProfile> values) {
    if (fields.get(0).repeats()) {
      return distinctPairs(fields.get(0), fields.get(1)) >= 0.8;
    }
    FieldProfile user = fields.get(1);
    double pairs = user.repeats() ? distinctPairs(user, fields.get(2)) : 0;
    return shareScale(values)
        ? pairs == 1 && (user.isSorted() || user.cells().size() > FEW_ROWS)
        : pairs >= 0.8;
  }

  /** The share of the rows that have a pair of their own; 0 if the fields cannot be ids. */
  private static double distinctPairs(FieldProfile users, FieldProfile items) {
    Set<List<String>> pairs = new HashSet<>();
    for (int row = 0; row < users.cells().size(); row++) {
      pairs.add(List.of(users.cells().get(row), items.cells().get(row)));
    }
    return users.couldBeIds() && items.couldBeIds()
        ? pairs.size() / (double) users.cells().size()
        : 0;
  }

  /** Whether the fields are numbers whose largest sizes are within a factor of three. */
  static boolean shareScale(List<FieldProfile> fields) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (FieldProfile field : fields) {
      if (!field.isEmpty()) {
        double size =
            field.hasNumbers()
                ? Math.max(Math.abs(field.min()), Math.abs(field.max()))
                : Double.NaN;
        least = Math.min(least, size);
        most = Math.max(most, size);
      }
    }
    return most <= 3 * least;
  }
}
