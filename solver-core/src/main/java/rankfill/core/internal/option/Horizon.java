package rankfill.core.internal.option;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How long lists must serve, as in {@code 7d}.
 *
 * @param amount seconds if the text had a unit, and otherwise its plain number
 */
public record Horizon(double amount, boolean hasUnit) {
  private static final Pattern FORM = Pattern.compile("(\\d{1,18}(?:\\.\\d{1,9})?) ?([smhdw]?)");
  private static final Map<String, Integer> SECONDS =
      Map.of("s", 1, "m", 60, "h", 3600, "d", 86_400, "w", 604_800);

  /**
   * Reads a number with one of the units s, m, h, d and w, or none. Other text has the amount 0.
   */
  public static Horizon parse(String text) {
    // A capital M may well mean months, so it is not taken for minutes.
    Matcher parts = FORM.matcher(text.contains("M") ? "" : text.strip().toLowerCase(Locale.ROOT));
    return parts.matches()
        ? new Horizon(
            Double.parseDouble(parts.group(1)) * SECONDS.getOrDefault(parts.group(2), 1),
            !parts.group(2).isEmpty())
        : new Horizon(0, false);
  }
}
