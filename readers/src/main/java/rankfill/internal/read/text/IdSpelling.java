package rankfill.internal.read.text;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;

/** How a field writes its ids, as its sample shows. */
public enum IdSpelling {
  /** Each spelling is an id of its own. */
  AS_WRITTEN,
  /** Whole numbers. R writes round ones as 1e+05, and NA for none. */
  WHOLE,
  /** Whole numbers that passed through floating point: 17850.0, or NumPy's 1.1e+01. */
  FLOATS,
  /** As Rankfill writes them: each is an id of its own, behind its {@link FormulaGuard}. */
  GUARDED;

  /** More digits could overflow a long. */
  private static final int MOST_DIGITS = 18;

  /** Whether these digits are a long's usual spelling. */
  static boolean isUsual(byte[] digits, int from, int to) {
    return to - from == 1 || (to > from && to - from <= MOST_DIGITS && digits[from] != '0');
  }

  /** A Long if the text is a whole number, else a String; null if it stands for no id. */
  public @Nullable Object id(String text) {
    if (this == GUARDED && !text.isEmpty()) {
      return requireNonNullElse((Object) Ids.parse(text), FormulaGuard.removed(text));
    }
    if (text.isEmpty() || text.equals("\\N") || (this != AS_WRITTEN && Numbers.isGapWord(text))) {
      return null;
    }
    if (text.charAt(0) > '9') {
      return text;
    }
    Long number = Ids.parse(text);
    if (number == null && (this == FLOATS || (this == WHOLE && text.contains("e+")))) {
      number = floating(text);
    }
    return number == null ? text : number;
  }

  /**
   * The whole number that a program printed from a float, or null. A spreadsheet's 9.78E+12 is not
   * one: it has lost digits.
   */
  static @Nullable Long floating(String text) {
    int point = text.indexOf('.');
    if (point > 0 && point == text.length() - 2 && text.charAt(point + 1) == '0') {
      return Ids.parse(text.substring(0, point));
    }
    if (!Numbers.looksNumeric(text) || isRounded(text) || !Patterns.FLOAT.matcher(text).matches()) {
      return null;
    }
    return Ids.whole(new BigDecimal(text));
  }

  /** Whether this is how a spreadsheet shortens a number of 12 digits or more. */
  public static boolean isRounded(String text) {
    return text.contains("E+") && Patterns.ROUNDED.matcher(text).matches();
  }

  /** Compiled only for a file that needs them. */
  private static final class Patterns {
    static final Pattern FLOAT =
        Pattern.compile("-?((0|[1-9]\\d*)\\.0+|\\d(\\.\\d+[eE]\\+?|e\\+)\\d\\d?)");
    static final Pattern ROUNDED = Pattern.compile("\\d([.,]\\d{1,5})?E\\+1[1-9]");
  }
}
