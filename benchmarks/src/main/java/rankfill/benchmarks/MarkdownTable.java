package rankfill.benchmarks;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table that prints each row as soon as it is known. */
public final class MarkdownTable {
  private final int columns;

  public MarkdownTable(String title, String... header) {
    columns = header.length;
    System.out.println("\n### " + title + "\n");
    row((Object[]) header);
    System.out.println("|---".repeat(columns) + "|");
  }

  public void row(Object... cells) {
    if (cells.length != columns) {
      throw new IllegalArgumentException(cells.length + " cells for " + columns + " columns");
    }
    System.out.println(
        Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  public static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%." + decimals + "f", value);
  }

  /** Four decimals, or two digits and an exponent for a value too small for that. */
  public static String error(double value) {
    return value < 1e-4 ? String.format(Locale.ROOT, "%.1e", value) : fixed(value, 4);
  }
}
