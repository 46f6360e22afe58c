package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.Sample;

/** Decides what a text is. Where two readings are plausible it refuses, and names the flag. */
public final class Detection {
  /** The lines in which the first that is no comment is looked for. */
  private static final int TOP_LINES = 40;

  private Detection() {}

  /** The text's layout, or null if it has no content. */
  public static @Nullable TextLayout of(Sample sample, ReadOptions options) {
    List<Sample.Row> lines = sample.lines(TOP_LINES);
    if (lines.isEmpty()) {
      return null;
    }
    String first = lines.get(0).cell(0);
    for (int k = 1; k < lines.size() && isRemark(first); k++) {
      first = lines.get(k).cell(0);
    }
    Format format = options.format != null ? options.format : bySignature(sample, first);
    if (format == Format.MATRIX_MARKET) {
      return MatrixMarketLayout.detect(sample, options);
    }
    if (format == Format.NETFLIX) {
      return NetflixLayout.of(sample, options);
    }
    if (format == Format.JSON_LINES) {
      return JsonLayout.detect(sample, options);
    }
    if (options.comments == null && startsDataWithHash(sample)) {
      return of(sample, options.withoutComments());
    }
    Grid grid = Grid.of(sample, options);
    if (grid.content().isEmpty()) {
      return null;
    }
    require(
        grid.width() > 1,
        "Cannot find columns in %s, which starts with %s. Name the delimiter with --delimiter.",
        sample.source,
        Excerpt.of(first));
    format = format == null ? ListsLayout.recognise(grid, options) : format;
    if (format == Format.LISTS || format == Format.BASKETS) {
      return ListsLayout.detect(grid, options, format == Format.BASKETS);
    }
    return (format == null ? WideOrLong.isWide(grid, options) : format == Format.WIDE)
        ? WideDetection.layout(grid, options)
        : DelimitedLayout.detect(grid, options);
  }

  /** Where most lines, down to the last, start as order numbers such as #1001 do, they are data. */
  private static boolean startsDataWithHash(Sample sample) {
    List<Sample.Row> lines = sample.contains("#") ? sample.lines() : List.of();
    List<Sample.Row> hashed =
        lines.stream().filter(line -> line.cell(0).matches("(?s)#[^#\\s].*")).toList();
    return hashed.size() > 2
        && 2 * hashed.size() > lines.size()
        && hashed.get(hashed.size() - 1).line() >= 0.9 * lines.get(lines.size() - 1).line();
  }

  /** Whether a line is a comment, or the fence that Markdown puts around code. */
  static boolean isRemark(String line) {
    return line.startsWith("#") || line.startsWith("//") || line.startsWith("```");
  }

  private static @Nullable Format bySignature(Sample sample, String first) {
    if (sample.contains("%") && MatrixMarketLayout.hasBanner(sample.lines())) {
      return Format.MATRIX_MARKET;
    }
    if (first.endsWith(":") && first.matches("\\d+:")) {
      return Format.NETFLIX;
    }
    boolean bracket = first.startsWith("{") || first.startsWith("[");
    return bracket && first.matches("(?s)\\[?\\s*\\{\\s*(\".*)?|\\[") ? Format.JSON_LINES : null;
  }

  /** Whether a header names the fields of entries. */
  public static boolean namesTriples(Sample sample, ReadOptions options) {
    return new Heading(Grid.of(sample, options), options, Heading.LineContent.ENTRIES).named;
  }
}
