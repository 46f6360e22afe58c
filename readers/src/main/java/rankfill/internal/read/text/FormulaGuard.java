package rankfill.internal.read.text;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The apostrophe that keeps a spreadsheet from running a text in Rankfill's CSV as a formula. It is
 * taken off again when Rankfill reads such a file, which it knows by the header. In any other file
 * an apostrophe is part of its id.
 */
public final class FormulaGuard {
  /** How the headers of lists, similar items, vectors and predictions begin. */
  private static final List<List<String>> OWN_HEADERS =
      List.of(
          List.of("user", "item", "rank", "score"),
          List.of("item", "similar", "rank", "score"),
          List.of("basket", "similar", "rank", "score"),
          List.of("id", "v1"),
          List.of("user", "item", "prediction"));

  private FormulaGuard() {}

  /** Whether a file with these field names is one that Rankfill wrote. */
  public static boolean isOwnHeader(@Nullable List<String> names) {
    for (List<String> own : OWN_HEADERS) {
      if (names != null && names.size() >= own.size() && names.subList(0, own.size()).equals(own)) {
        return true;
      }
    }
    return false;
  }

  /** Puts an apostrophe before a text that needs one. */
  public static String added(String text) {
    return needsOne(text) ? "'" + text : text;
  }

  /** The inverse of {@link #added}. */
  static String removed(String text) {
    return text.startsWith("'") && needsOne(text.substring(1)) ? text.substring(1) : text;
  }

  private static boolean needsOne(String text) {
    return !text.isEmpty()
        && !Character.isLetterOrDigit(text.charAt(0))
        && Formula.START.matcher(text).lookingAt();
  }

  /** Compiled only for a file that needs it. */
  private static final class Formula {
    /** What a spreadsheet would run, behind any apostrophes. Whole numbers are harmless. */
    static final Pattern START = Pattern.compile("(?!-\\d+\\z)'*[=+\\-@\\t\\r]");
  }
}
