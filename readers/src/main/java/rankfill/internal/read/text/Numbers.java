package rankfill.internal.read.text;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;

/**
 * Reads values. Without a stated decimal mark it takes either, and refuses only what could be both
 * a fraction and a group of thousands.
 *
 * @param commaSeen whether the file has shown a comma that can only be a decimal mark
 * @param missing the user's marker for no value, or null
 * @param missingNumber the marker as a number, or NaN
 */
public record Numbers(
    ReadOptions.@Nullable Decimal decimal,
    boolean commaSeen,
    @Nullable String missing,
    double missingNumber)
    implements Serializable {
  /** Up to 15 digits over a power of ten is one exact division, so it rounds as parsing does. */
  static final double[] POWERS = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  private static final int LONGEST = 400;

  /** What R, spreadsheets, databases and Python write for no value, in lower case. */
  private static final Set<String> GAPS =
      Set.of("na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n", "?");

  /** Compiled only for a file that needs them. */
  private static final class Spellings {
    /** Fortran writes the exponent of a double with a D. */
    static final Pattern PLAIN =
        Pattern.compile(
            "[+-]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][+-]?\\d+|[dD][+-]\\d+)?|[+-]?\\d*\\.\\d+[dD]\\d+");

    static final Pattern BY_SPACE =
        Pattern.compile("[+-]?[1-9]\\d{0,2}([ ']\\d{3}){1,9}([.,]\\d+)?");
    static final Pattern BY_COMMA = Pattern.compile("[+-]?[1-9]\\d{0,2}(,\\d{3}){1,9}(\\.\\d+)?");
    static final Pattern BY_POINT = Pattern.compile("[+-]?[1-9]\\d{0,2}(\\.\\d{3}){1,9}(,\\d+)?");
  }

  /** The rules for a file in whose sample these values stand. */
  public static Numbers of(ReadOptions options, List<String> sample) {
    boolean comma = false;
    for (String text : sample) {
      comma |=
          text.indexOf(',') >= 0
              && looksNumeric(text)
              && !Spellings.BY_COMMA.matcher(text).matches();
    }
    String marker = options.missing;
    boolean numeric =
        marker != null && looksNumeric(marker) && Spellings.PLAIN.matcher(marker).matches();
    return new Numbers(
        options.decimal, comma, marker, numeric && marker != null ? roughly(marker) : Double.NaN);
  }

  /**
   * The same for delimited text. Semicolons come from places with decimal commas, so there a 1.200
   * among whole numbers is in doubt.
   */
  public static Numbers of(ReadOptions options, List<String> sample, String delimiter) {
    Numbers rules = of(options, sample);
    if (!delimiter.equals(";") || options.decimal != null) {
      return rules;
    }
    List<String> pointed = sample.stream().filter(cell -> cell.contains(".")).toList();
    boolean grouped =
        !pointed.isEmpty()
            && pointed.stream().allMatch(Spellings.BY_POINT.asMatchPredicate())
            && sample.stream().anyMatch(cell -> cell.matches("-?\\d+"));
    return grouped ? new Numbers(null, true, rules.missing, rules.missingNumber) : rules;
  }

  public static boolean looksNumeric(String text) {
    return !Double.isNaN(roughly(text));
  }

  /** A number's value, with a lone comma taken for a decimal mark; NaN if the text is no number. */
  public static double roughly(String text) {
    if (text.isEmpty()
        || text.length() > LONGEST
        || !(Character.isDigit(text.charAt(0)) || "+-.,\u2212".indexOf(text.charAt(0)) >= 0)) {
      return Double.NaN;
    }
    byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
    double value = quick(bytes, 0, bytes.length);
    if (!Double.isNaN(value)) {
      return value;
    }
    String signed = typed(text);
    return Spellings.PLAIN.matcher(signed).matches()
        ? parse(signed.replace(',', '.'))
        : Spellings.BY_COMMA.matcher(signed).matches()
            ? parse(signed.replace(",", ""))
            : Spellings.BY_POINT.matcher(signed).matches()
                ? parse(signed.replace(".", "").replace(',', '.'))
                : Double.NaN;
  }

  /** In ASCII, and without the spaces or apostrophes that group thousands. */
  private static String typed(String text) {
    char[] plain = text.toCharArray();
    for (int at = 0; at < plain.length; at++) {
      char c = plain[at];
      boolean fullWidth = c > '\uff00' && c < '\uff5f';
      plain[at] =
          fullWidth
              ? (char) (c - 0xFEE0)
              : c == '\u2212' ? '-' : Character.isSpaceChar(c) ? ' ' : c;
    }
    String ascii = new String(plain);
    boolean spaced = ascii.indexOf(' ') > 0 || ascii.indexOf('\'') > 0;
    return spaced && Spellings.BY_SPACE.matcher(ascii).matches()
        ? ascii.replaceAll("[ ']", "")
        : ascii;
  }

  private static double parse(String plain) {
    return Double.parseDouble(plain.replace('D', 'E').replace('d', 'e'));
  }

  /** Whether a cell is empty, or a usual word for that. */
  public static boolean isGapWord(String cell) {
    return cell.isEmpty()
        || (cell.length() <= 4
            && cell.charAt(cell.length() - 1) > '9'
            && GAPS.contains(cell.toLowerCase(Locale.ROOT)));
  }

  /** Whether a cell is empty, a usual word for that, or the user's marker. */
  public static boolean isGap(String cell, ReadOptions options) {
    return isGapWord(cell)
        || (options.missing != null
            && (cell.equals(options.missing) || roughly(cell) == roughly(options.missing)));
  }

  /** 1 for true and 0 for false, in any case, and otherwise NaN. */
  static double truth(String cell) {
    return cell.equalsIgnoreCase("true") ? 1 : cell.equalsIgnoreCase("false") ? 0 : Double.NaN;
  }

  public boolean commaIsDecimal() {
    return decimal == ReadOptions.Decimal.COMMA || (decimal == null && commaSeen);
  }

  /** A field's value, or NaN if it is a gap. */
  public double value(Fields fields, int field) {
    double value =
        commaIsDecimal() ? Double.NaN : quick(fields.bytes(), fields.from(field), fields.to(field));
    return Double.isNaN(value)
        ? value(fields.text(field))
        : value == missingNumber ? Double.NaN : value;
  }

  public double value(String given) {
    String text = typed(given.strip());
    // NumPy's nan is its only way to write a gap; R's and Java's NaN is a computation that failed.
    if (given.equals(missing) || (isGapWord(text) && !text.equals("NaN"))) {
      return Double.NaN;
    }
    if (!Double.isNaN(truth(text))) {
      return checked(truth(text));
    }
    if (!looksNumeric(text)) {
      // A cell with digits in it, such as (2) for -2, would be lost as a gap.
      String marker = given.matches("[\\w.-]{1,20}") ? "--missing " + given : "it to --missing";
      throw new BadRow(
          "the value "
              + Excerpt.of(given)
              + " is not a finite number"
              + (given.matches("(?s).*\\d.*") && !given.contains("#")
                  ? ""
                  : " (if it marks a gap, give " + marker + ")"));
    }
    return checked(parse(normalised(text)));
  }

  /** The value in a cell of any type, or NaN if it is a gap. */
  public double value(@Nullable Object cell) {
    if (cell == null || (missing != null && cell.toString().equalsIgnoreCase(missing))) {
      return Double.NaN;
    }
    return cell instanceof Number number ? checked(number.doubleValue()) : value(cell.toString());
  }

  private double checked(double value) {
    if (!Triples.usable(value, 1)) {
      throw new BadRow("the value " + value + " is not a finite number within ±1e100");
    }
    return value == missingNumber ? Double.NaN : value;
  }

  /** These rules without the missing marker, which does not apply to weights. */
  public Numbers forWeights() {
    return new Numbers(decimal, commaSeen, null, Double.NaN);
  }

  private String normalised(String text) {
    boolean plain = Spellings.PLAIN.matcher(text).matches();
    boolean byComma = Spellings.BY_COMMA.matcher(text).matches();
    boolean byPoint = Spellings.BY_POINT.matcher(text).matches();
    if (decimal == null && plain && (commaSeen ? byPoint : byComma)) {
      throw new BadRow(
          "the value "
              + text
              + " could be a fraction or thousands; settle it with --decimal point or --decimal comma",
          false);
    }
    if (byComma && (decimal == null ? !plain : decimal == ReadOptions.Decimal.POINT)) {
      return text.replace(",", "");
    }
    if (byPoint && (decimal == null ? !plain : decimal == ReadOptions.Decimal.COMMA)) {
      return text.replace(".", "").replace(',', '.');
    }
    if (!plain
        || (decimal != null
            && text.indexOf(decimal == ReadOptions.Decimal.POINT ? ',' : '.') >= 0)) {
      throw new BadRow("the value " + text + " does not fit --decimal");
    }
    return text.replace(',', '.');
  }

  /** Reads short plain decimals without the string that the JDK needs; NaN for anything else. */
  private static double quick(byte[] bytes, int from, int to) {
    boolean negative = from < to && bytes[from] == '-';
    int point = -1;
    int count = 0;
    long digits = 0;
    for (int at = negative ? from + 1 : from; at < to; at++) {
      if (bytes[at] >= '0' && bytes[at] <= '9') {
        digits = 10 * digits + (bytes[at] - '0');
        count++;
      } else if (bytes[at] == '.' && point < 0) {
        point = count;
      } else {
        return Double.NaN;
      }
    }
    return count == 0 || count >= POWERS.length
        ? Double.NaN
        : (double) (negative ? -digits : digits) / POWERS[point < 0 ? 0 : count - point];
  }
}
