package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.read.layout.MatrixHeader.Verdict;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.Affixes;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/** Works out a matrix's layout: its header, the labels of its rows, and any totals. */
record WideDetection(Grid grid, ReadOptions options) {
  private static final int MOST_HEADER_ROWS = 4;

  static WideLayout layout(Grid given, ReadOptions options) {
    Grid grid = tidied(given);
    options.allowOnly(
        "a wide matrix",
        "--delimiter --encoding --decimal --header --row-labels --skip-rows --comments --missing");
    MatrixHeader header = new MatrixHeader(grid, options);
    Heading heading = header.heading;
    require(!heading.rows.isEmpty(), "%s has no rows of data.", grid.source());
    Row top = heading.first();
    require(
        !top.cells().isEmpty(),
        "%s",
        BadRow.describe(grid.source(), top.line(), "its quotes do not pair up", top.text()));
    Verdict verdict = header.verdict();
    require(
        verdict != Verdict.UNSURE,
        "Line %d of %s could be the columns' labels or data. Settle it with --header yes or --header no.",
        top.line(),
        grid.source());
    WideDetection detection = new WideDetection(grid, options);
    if (verdict == Verdict.NO) {
      return detection.layout(null, heading.rows, heading.preamble(false));
    }
    List<String> names = heading.names();
    while (names.size() > 2 && names.get(names.size() - 1).isEmpty()) {
      names.remove(names.size() - 1);
    }
    if (heading.hasIndexNameRow()) {
      names.set(0, "");
    }
    List<Row> below = heading.below();
    int more = moreHeaderRows(heading);
    return detection.layout(
        names,
        below.subList(more, below.size()),
        more == 0 ? heading.preamble(true) : below.get(more - 1).lastLine());
  }

  /** Currency and percent signs, and notes below the table, would make numbers look like text. */
  private static Grid tidied(Grid grid) {
    int end = grid.content().size();
    while (grid.whole() && end > MOST_HEADER_ROWS && isLoneText(grid.content().get(end - 1))) {
      end--;
    }
    List<Row> content = new ArrayList<>();
    for (Row row : grid.content().subList(0, end)) {
      List<String> cells = row.cells().stream().map(Affixes::removed).toList();
      boolean hasNumber = row.hasNumber() || !cells.equals(row.cells());
      content.add(new Row(row.line(), row.lastLine(), row.text(), cells, row.filled(), hasNumber));
    }
    return new Grid(
        grid.source(), grid.delimiter(), grid.width(), grid.rows(), content, grid.whole());
  }

  private static boolean isLoneText(Row row) {
    return row.filled() == 1 && !row.hasNumber() && !row.cell(0).isEmpty();
  }

  /**
   * Counts the rows that continue a header, such as units, or a survey's questions. They have words
   * above at least half of the fields of numbers, and no number.
   */
  private static int moreHeaderRows(Heading heading) {
    List<FieldProfile> fields = heading.profiles();
    int[] numeric =
        IntStream.range(0, fields.size())
            .filter(f -> fields.get(f).hasNumbers() && !fields.get(f).isText())
            .toArray();
    int count = 0;
    for (Row row :
        heading.below().subList(0, Math.min(MOST_HEADER_ROWS - 1, heading.below().size()))) {
      long words =
          IntStream.of(numeric)
              .mapToObj(row::cell)
              .filter(cell -> heading.isText(cell) && cell.matches("(?s).*[\\p{L}%\\p{Sc}].*"))
              .count();
      if (row.hasNumber() || words < Math.max(2, numeric.length / 2.0)) {
        break;
      }
      count++;
    }
    return count;
  }

  private WideLayout layout(@Nullable List<String> header, List<Row> all, long preamble) {
    int width = header == null ? grid.width() : header.size();
    String margin = margin(header, all);
    List<Row> data = all.stream().filter(row -> !row.cell(0).equals(margin)).toList();
    boolean marginField = header != null && width > 3 && header.get(width - 1).equals(margin);
    List<FieldProfile> fields = FieldProfile.of(data, marginField ? width - 1 : width, options);
    RowLabels labels = RowLabels.of(grid.source(), header, data, fields, options);
    IntPredicate isSpacer =
        f ->
            header != null
                && header.get(f).isEmpty()
                && fields.get(f).cells().stream().allMatch(String::isEmpty);
    int[] values = IntStream.of(labels.values()).filter(isSpacer.negate()).toArray();
    refuseWords(values, fields);
    List<String> cells =
        Arrays.stream(values).boxed().flatMap(f -> fields.get(f).cells().stream()).toList();
    refuseUnnamedMarker(cells);
    List<String> names =
        IntStream.range(0, values.length)
            .mapToObj(k -> header == null ? Integer.toString(k + 1) : header.get(values[k]))
            .toList();
    require(
        !names.contains("") && new HashSet<>(names).size() == names.size(),
        "The header of %s has an empty or repeated label, so its columns cannot be told apart.",
        grid.source());
    IdSpelling itemSpelling = new FieldProfile(names, options).spelling();
    Numbers numbers = Numbers.of(options, cells, grid.delimiter());
    String words =
        "a "
            + grid.separation()
            + "matrix of "
            + Words.count(values.length, "column")
            + "; "
            + (header == null ? "no header" : "a header")
            + "; "
            + labels.words()
            + (margin == null ? "" : "; without the totals in " + Excerpt.of(margin))
            + (options.missing == null ? "" : "; " + Excerpt.of(options.missing) + " is a gap")
            + (numbers.commaIsDecimal() ? "; decimal commas" : "");
    return new WideLayout(
        grid.delimiter(),
        width,
        labels.field(),
        labels.field() == Roles.NONE
            ? IdSpelling.AS_WRITTEN
            : fields.get(labels.field()).spelling(),
        values,
        IntStream.of(labels.values()).filter(isSpacer).toArray(),
        names.stream()
            .map(name -> requireNonNullElse(itemSpelling.id(name), (Object) name))
            .toList(),
        margin,
        numbers,
        options.comments,
        preamble,
        cells.stream().filter(cell -> !Numbers.isGap(cell, options)).count() / (data.size() + 1e-9),
        words);
  }

  private void refuseWords(int[] values, List<FieldProfile> fields) {
    require(
        values.length > 0,
        "The cells of %s are words, such as %s, and a matrix needs numbers. Give each answer a number, such as 1 to 5.",
        grid.source(),
        Excerpt.of(
            fields.get(fields.size() - 1).cells().stream()
                .filter(cell -> !cell.isEmpty())
                .findFirst()
                .orElse("")));
  }

  /** The label of a last row of totals, which a last field may share; or null. */
  private @Nullable String margin(@Nullable List<String> header, List<Row> data) {
    String field = header == null ? "" : header.get(header.size() - 1);
    if (!grid.whole() || data.size() < 2) {
      return field.equals("Grand Total") ? field : null;
    }
    String last = data.get(data.size() - 1).cell(0);
    return FieldNames.namesTotal(last) && (last.endsWith("Total") || last.equals(field))
        ? last
        : null;
  }

  /** Cells of 99 or 999 mark gaps if they far outnumber the other cells beyond a rating's size. */
  private void refuseUnnamedMarker(List<String> cells) {
    double[] values =
        cells.stream().mapToDouble(Numbers::roughly).filter(x -> !Double.isNaN(x)).toArray();
    double[] nines = Arrays.stream(values).filter(WideDetection::isNines).toArray();
    long asLarge = Arrays.stream(values).filter(x -> !isNines(x) && Math.abs(x) >= 20).count();
    require(
        options.missing != null || nines.length < 2 || nines.length < 5 * asLarge,
        "%s has many cells of %d, which may mark gaps. If so give --missing %2$d; if they are values, --missing NA.",
        grid.source(),
        nines.length == 0 ? 0 : (long) nines[0]);
  }

  private static boolean isNines(double value) {
    double power = Math.abs(value) + 1;
    return power >= 100 && power == Math.pow(10, Math.rint(Math.log10(power)));
  }
}
