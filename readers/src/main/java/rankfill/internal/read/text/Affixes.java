package rankfill.internal.read.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number that is written with a currency or a percent sign, such as {@code -$5.30} or {@code 12
 * %}.
 *
 * @param number with its sign, and without the rest
 */
public record Affixes(String prefix, String number, String suffix) {
  private static final String CURRENCY = "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR";
  private static final Pattern WRITTEN =
      Pattern.compile(
          "(?<sign>[-+\u2212]?)(?<prefix>(?:%s)\\h?)?(?<number>[-+\u2212]?[\\d.,]+(?:[\\h']\\d[\\d.,]*){0,9})(?<suffix>\\h?(?:[%%‰]|%<s))?"
              .formatted(CURRENCY));

  /** Null for any other text, a plain number included. */
  public static @Nullable Affixes of(String cell) {
    if (cell.length() < 2
        || cell.length() > 60
        || (isPlain(cell.charAt(0))
            && isPlain(cell.charAt(1))
            && isPlain(cell.charAt(cell.length() - 1)))) {
      return null;
    }
    Matcher parts = WRITTEN.matcher(cell);
    if (!parts.matches() || (parts.group("prefix") == null && parts.group("suffix") == null)) {
      return null;
    }
    return new Affixes(
        parts.group("prefix") == null ? "" : parts.group("prefix"),
        parts.group("sign") + parts.group("number"),
        parts.group("suffix") == null ? "" : parts.group("suffix"));
  }

  private static boolean isPlain(char character) {
    return character >= '+' && character <= '9';
  }

  /** The cell without its currency or percent sign. */
  public static String removed(String cell) {
    Affixes affixes = of(cell);
    return affixes == null ? cell : affixes.number;
  }

  /** The signs alone, which all cells of a field must share. */
  public String unit() {
    return (prefix + suffix).replaceAll("\\h", "");
  }
}
