package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.read.layout.MatrixHeader.Verdict;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/** Works out a matrix's layout: its header, the labels of its rows, and any totals. */
final class WideDetection {
  private final Grid grid;
  private final ReadOptions options;

  private WideDetection(Grid grid, ReadOptions options) {
    this.grid = grid;
    this.options = options;
  }

  static WideLayout layout(Grid grid, ReadOptions options) {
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
    return detection.layout(names, heading.below(), heading.preamble(true));
  }

  private WideLayout layout(@Nullable List<String> header, List<Row> all, long preamble) {
    int width = header == null ? grid.width() : header.size();
    String margin = margin(header, all);
    List<Row> data = all.stream().filter(row -> !row.cell(0).equals(margin)).toList();
    boolean marginField = header != null && width > 3 && header.get(width - 1).equals(margin);
    List<FieldProfile> fields = FieldProfile.of(data, marginField ? width - 1 : width, options);
    RowLabels labels = RowLabels.of(grid.source(), header, data, fields, options);
    int[] values = labels.values();
    List<String> cells =
        Arrays.stream(values).boxed().flatMap(f -> fields.get(f).cells().stream()).toList();
    refuseUnnamedMarker(cells);
    List<String> names =
        IntStream.range(0, values.length)
            .mapToObj(k -> header == null ? Integer.toString(k + 1) : header.get(values[k]))
            .toList();
    require(
        !names.isEmpty() && !names.contains("") && new HashSet<>(names).size() == names.size(),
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
