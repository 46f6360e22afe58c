package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import rankfill.core.InvalidInputException;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample;

/**
 * The Matrix Market exchange format. Ids are its indices, from 1.
 *
 * @param mirror what an entry is multiplied by across the diagonal; 0 for a general matrix
 */
record MatrixMarketLayout(
    boolean array,
    boolean hasValues,
    int mirror,
    long rows,
    long columns,
    long declaredRows,
    Numbers numbers,
    long preamble)
    implements TextLayout {
  private static final String BANNER = "%%MatrixMarket";

  /** Also a displaced or damaged banner counts, or the size line would be read as an entry. */
  static boolean hasBanner(List<Sample.Row> lines) {
    String banner = BANNER.toLowerCase(Locale.ROOT);
    return lines.stream().anyMatch(line -> line.text().toLowerCase(Locale.ROOT).contains(banner));
  }

  static MatrixMarketLayout detect(Sample sample, ReadOptions options) {
    options.allowOnly("a Matrix Market file", "--encoding --skip-rows --missing");
    List<Sample.Row> lines = sample.lines();
    Matcher banner =
        Pattern.compile(
                "(?i)"
                    + BANNER
                    + "\\s+matrix\\s+(coordinate|array)\\s+([\\w-]+)\\s+(general|symmetric|skew-symmetric|hermitian)")
            .matcher(lines.get(0).cell(0));
    require(
        banner.matches(),
        "%s does not start with a Matrix Market banner, but with %s. Skip the lines above the banner with --skip-rows, or name another --format.",
        sample.source,
        Excerpt.of(lines.get(0).text()));
    boolean pattern = banner.group(2).equalsIgnoreCase("pattern");
    if (pattern && options.needsValue()) {
      throw NoValues.refusal(
          "%s is a pattern matrix, which has no values. Fit it with --implicit.", sample.source);
    }
    require(
        pattern || banner.group(2).matches("(?i)real|double|(unsigned-)?integer"),
        "%s is a %s matrix; only real and integer ones have values to complete.",
        sample.source,
        banner.group(2));
    boolean array = banner.group(1).equalsIgnoreCase("array");
    int mirror =
        banner.group(3).equalsIgnoreCase("general")
            ? 0
            : banner.group(3).equalsIgnoreCase("skew-symmetric") ? -1 : 1;
    Sample.Row sizeLine =
        lines.stream()
            .filter(line -> !line.cell(0).startsWith("%"))
            .findFirst()
            .orElseThrow(() -> new InvalidInputException(sample.source + " has no size line."));
    require(
        sizeLine
            .cell(0)
            .matches(array ? "\\d{1,9}\\s+\\d{1,9}" : "\\d{1,18}\\s+\\d{1,18}\\s+\\d{1,18}"),
        "%s",
        BadRow.describe(
            sample.source, sizeLine.line(), "this is not a size line", sizeLine.text()));
    long[] size =
        Arrays.stream(sizeLine.cell(0).split("\\s+")).mapToLong(Long::parseLong).toArray();
    require(
        mirror == 0 || size[0] == size[1],
        "%s is declared symmetric, but is not square.",
        sample.source);
    long declared =
        !array ? size[2] : mirror == 0 ? size[0] * size[1] : size[0] * (size[0] + mirror) / 2;
    return new MatrixMarketLayout(
        array,
        !pattern,
        mirror,
        size[0],
        size[1],
        declared,
        Numbers.of(options, List.of()),
        sizeLine.line());
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, Fields.BLANKS, 0);
    // An array runs down each column; a symmetric one starts on the diagonal, a skew one below it.
    long[] next = {mirror < 0 ? 2 : 1, 1};
    int width = (array ? 0 : 2) + (hasValues ? 1 : 0);
    return sink -> {
      if (lines.first() == '%') {
        return false;
      }
      long row = next[0];
      long column = next[1];
      if (array && ++next[0] > rows) {
        next[1]++;
        next[0] = mirror == 0 ? 1 : next[1] + (mirror < 0 ? 1 : 0);
      }
      fields.split();
      if (fields.count() != width) {
        throw BadRow.ofWidth(fields.count(), width, "");
      }
      if (!array) {
        row = index(fields, 0, rows);
        column = index(fields, 1, columns);
      }
      boolean gap = array && fields.text(0).equalsIgnoreCase("nan");
      double value = gap ? Double.NaN : hasValues ? numbers.value(fields, width - 1) : 1;
      sink.entry(row, column, value);
      if (mirror != 0 && row != column) {
        sink.entry(column, row, mirror * value);
      }
      return true;
    };
  }

  private static long index(Fields fields, int field, long size) {
    if (fields.id(field, IdSpelling.AS_WRITTEN) instanceof Long index
        && index >= 1
        && index <= size) {
      return index;
    }
    throw new BadRow(
        "the index " + Excerpt.of(fields.text(field)) + " is not between 1 and " + size);
  }

  @Override
  public String describe() {
    return "Matrix Market "
        + (array ? "array" : "coordinate")
        + ", "
        + rows
        + " × "
        + columns
        + (mirror == 0 ? "" : ", mirrored across the diagonal");
  }

  @Override
  public boolean splittable() {
    return !array;
  }
}
