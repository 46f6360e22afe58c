package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Sample;

/** A user and all of that user's items on each line, as in the data sets of graph recommenders. */
record ListsLayout(String delimiter, long preamble, double entriesPerLine, String describe)
    implements TextLayout {
  /** The share of a list's items that must be distinct. A row of ratings has far fewer. */
  private static final double DISTINCT = 0.8;

  /** Whether the lines have many lengths, only whole numbers, and each a first one of its own. */
  static boolean fits(Grid grid, ReadOptions options) {
    List<Sample.Row> rows = grid.content();
    return isRagged(grid)
        && rows.stream()
            .allMatch(row -> row.cells().stream().allMatch(cell -> cell.matches("\\d+")))
        && rows.stream().allMatch(row -> hasDistinctItems(row.cells().stream().skip(1).toList()))
        && FieldProfile.of(rows, 1, options).get(0).isDistinct();
  }

  /** A table with a few bad rows still has two thirds of its rows at one width. */
  private static boolean isRagged(Grid grid) {
    return 3 * grid.usualRows() <= 2 * grid.content().size()
        && grid.content().stream().map(row -> row.cells().size()).distinct().count() > 2;
  }

  private static boolean hasDistinctItems(List<String> items) {
    return items.stream().distinct().count() + 1 > DISTINCT * items.size();
  }

  static ListsLayout detect(Grid grid, ReadOptions options) {
    options.allowOnly("lists of items", "--delimiter --encoding --skip-rows");
    if (options.needsValue()) {
      throw NoValues.refusal(
          "%s has a user and a list of items on each line, but no values. Fit it with --implicit.",
          grid.source());
    }
    return new ListsLayout(
        grid.delimiter(),
        requireNonNullElse(options.skipRows, 0),
        grid.content().stream().mapToInt(row -> row.filled() - 1).average().orElse(1),
        grid.separation() + "lists, each of a user and then items");
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, delimiter, 0);
    return sink -> {
      if (lines.first() == '#') {
        return false;
      }
      fields.split();
      Object user = fields.id(0, IdSpelling.AS_WRITTEN);
      for (int field = 1; field < fields.count(); field++) {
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
