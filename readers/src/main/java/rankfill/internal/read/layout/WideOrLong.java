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
  static final int WIDEST_PLAIN_TRIPLES = 5;

  /** Among more rows than this, pairs of values would repeat by chance. */
  private static final int FEW_ROWS = 12;

  /** The share of the rows that must have a pair of their own, for two fields to be ids. */
  private static final double DISTINCT_PAIRS = 0.8;

  private enum Orientation {
    WIDE,
    LONG,
    EITHER
  }

  private WideOrLong() {}

  static boolean isWide(Grid grid, ReadOptions options) {
    if (options.rowLabels != null) {
      return true;
    }
    if (options.choosesFields()
        || grid.width() < 3
        || new Heading(grid, options, Heading.LineContent.ENTRIES).named) {
      return false;
    }
    if (grid.width() == 3 && (isStackedMatrix(grid) || isPlainEntries(grid))) {
      return false;
    }
    MatrixHeader header = new MatrixHeader(grid, options);
    if (header.provesMatrix()) {
      return true;
    }
    Heading heading = header.heading;
    boolean headed = header.verdict() == MatrixHeader.Verdict.YES;
    List<FieldProfile> fields =
        new ArrayList<>(
            headed ? heading.profiles() : FieldProfile.of(heading.rows, grid.width(), options));
    // Spreadsheets pad rows with empty columns, which say nothing about the shape.
    fields.removeIf(FieldProfile::isEmpty);
    if (fields.size() < 3) {
      return false;
    }
    Orientation shape =
        shape(
            fields,
            fields.subList(MatrixHeader.leadingLabels(fields), fields.size()),
            headed && !FieldNames.onlyNumbers(heading.first().cells()),
            grid.whole());
    require(
        shape != Orientation.EITHER
            || (fields.size() == 3
                && (options.skipBadRows || options.needs == ReadOptions.EntryKind.EVENTS)),
        "%s has %d columns without the usual names, so it could be a matrix or triples. For a matrix give --format wide, with --missing if a number such as 99 marks the gaps; for triples give --format delimited, or --user-col, --item-col and --rating-col.",
        grid.source(),
        fields.size());
    return shape == Orientation.WIDE;
  }

  /** pandas gives a stacked matrix, which has an entry on each line, the header ",,0". */
  private static boolean isStackedMatrix(Grid grid) {
    return grid.content().get(0).cells().equals(List.of("", "", "0"));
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
  private static Orientation shape(
      List<FieldProfile> fields, List<FieldProfile> values, boolean named, boolean whole) {
    boolean broad = fields.size() > WIDEST_PLAIN_TRIPLES;
    Orientation usual = broad ? Orientation.EITHER : Orientation.LONG;
    FieldProfile first = fields.get(0);
    if (values.stream().anyMatch(field -> !field.isNumeric() || field.isEpoch())) {
      return usual;
    }
    long gappy = (first.hasGaps() ? 1 : 0) + values.stream().filter(FieldProfile::hasGaps).count();
    FieldProfile second = fields.get(1);
    if (fields.size() == 3) {
      return !hasGapsAmongIds(fields, values, gappy)
          ? Orientation.LONG
          : named && first.isDistinct() ? Orientation.WIDE : Orientation.EITHER;
    }
    if (isSparse(gappy, second, broad)) {
      return Orientation.WIDE;
    }
    if (startsWithIds(fields, values) || first.size() < 3) {
      return usual;
    }
    if (shareScale(values)) {
      return named || gappy > 0 ? Orientation.WIDE : Orientation.EITHER;
    }
    if (!second.couldBeIds() && (named || gappy > 1)) {
      return Orientation.WIDE;
    }
    // A table of measurements in different units has a key first, and nothing else to tell it by.
    return named && first.isDistinct() && (whole || gappy > 0) ? Orientation.EITHER : usual;
  }

  /** Two columns of values are too few to tell a matrix by, but for gaps where the ids would be. */
  private static boolean hasGapsAmongIds(
      List<FieldProfile> fields, List<FieldProfile> values, long gappy) {
    boolean keyed = fields.get(0).isDistinct() && fields.get(0).size() > 4 && shareScale(values);
    return gappy > 1 || (fields.get(1).hasGaps() && keyed);
  }

  /** Entries can have gaps in a few extra fields, but not in many, nor in the item's. */
  private static boolean isSparse(long gappyFields, FieldProfile second, boolean broad) {
    return gappyFields > 2 && (second.hasGaps() || broad);
  }

  /** Whether the first two fields look like ids, or the two after one that numbers the rows. */
  private static boolean startsWithIds(List<FieldProfile> fields, List<FieldProfile> values) {
    if (fields.get(0).repeats()) {
      return distinctPairs(fields.get(0), fields.get(1)) >= DISTINCT_PAIRS;
    }
    FieldProfile user = fields.get(1);
    double pairs = user.repeats() ? distinctPairs(user, fields.get(2)) : 0;
    return shareScale(values)
        ? pairs == 1 && (user.isSorted() || user.size() > FEW_ROWS)
        : pairs >= DISTINCT_PAIRS;
  }

  /** The share of the rows that have a pair of their own; 0 if the fields cannot be ids. */
  private static double distinctPairs(FieldProfile users, FieldProfile items) {
    Set<List<String>> pairs = new HashSet<>();
    for (int row = 0; row < users.size(); row++) {
      pairs.add(List.of(users.cells().get(row), items.cells().get(row)));
    }
    return users.couldBeIds() && items.couldBeIds() ? pairs.size() / (double) users.size() : 0;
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
