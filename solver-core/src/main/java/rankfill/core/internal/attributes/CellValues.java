package rankfill.core.internal.attributes;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.attributes.AttributeEncoding.AttributeKind;

/** Reads single cells as flags, numbers, dates and lists. */
final class CellValues {
  private static final Set<String> GAPS =
      Set.of("na", "n/a", "#n/a", "nan", "nat", "null", "none", "?", "\\n", "<na>", "[]");
  private static final Set<String> YES = Set.of("1", "1.0", "true", "yes", "t", "y");
  private static final Set<String> NO = Set.of("0", "0.0", "false", "no", "f", "n");

  /** With a currency or percent sign. A leading zero makes a code, such as a postal one. */
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\p{Sc}? ?([+-]?(?!0\\d)(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?) ?[%\\p{Sc}]?");

  private static final Pattern THOUSANDS = Pattern.compile("[., '](?=\\d{3}(?!\\d))");
  private static final String YEAR = "(?<year>(?:1[5-9]|2[01])\\d\\d)";
  private static final String TIME = "(?:[ t]\\d\\d?:.*)?";
  private static final String MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
  private static final Pattern YEAR_FIRST =
      Pattern.compile(YEAR + "[-/.](?<month>\\d\\d?)(?:[-/.](?<day>\\d\\d?))?" + TIME);
  private static final Pattern NAMED_MONTH =
      Pattern.compile(
          "(?:\\d\\d?[-. ]+)?(?<month>" + MONTHS + ")[a-z]*[-., ]+(?:\\d\\d?,? )?" + YEAR + TIME);

  private static final Pattern YEAR_LAST =
      Pattern.compile("(?<first>\\d\\d?)[-/.](?<second>\\d\\d?)[-/.]" + YEAR + TIME);

  private static final Pattern TITLE = Pattern.compile("(?s).*\\s\\(" + YEAR + "[-–\\d ]*\\)");
  private static final Pattern LIST_MARKS = Pattern.compile("^[\\s\\[{'\"]+|[\\s\\]}'\"]+$");
  private static final int LONGEST_NUMBER = 100;
  private static final double LARGEST = 1e100;

  private CellValues() {}

  /** A row's cell without padding, in lower case; empty if it is a gap. */
  static String of(@Nullable String[] row, int field) {
    String given = field < row.length ? row[field] : null;
    String cell =
        given == null
            ? ""
            : Normalizer.normalize(given, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
    return GAPS.contains(cell) ? "" : cell;
  }

  static @Nullable Boolean flag(String cell) {
    return YES.contains(cell) ? Boolean.TRUE : NO.contains(cell) ? Boolean.FALSE : null;
  }

  /** A number or a date, or NaN if the cell is none. */
  static double quantity(String cell, AttributeKind kind, String spelling) {
    return kind == AttributeKind.DATE ? year(cell, spelling) : number(cell, spelling);
  }

  private static double number(String cell, String decimalMark) {
    if (cell.length() > LONGEST_NUMBER) {
      return Double.NaN;
    }
    String ungrouped =
        THOUSANDS.matcher(cell).replaceAll(mark -> mark.group().equals(decimalMark) ? "$0" : "");
    Matcher number = NUMBER.matcher(ungrouped.replace(decimalMark, ".").replace('\u2212', '-'));
    double value = number.matches() ? Double.parseDouble(number.group(1)) : Double.NaN;
    return Math.abs(value) <= LARGEST ? value : Double.NaN;
  }

  /** A date in years, with the fraction that its spelling leaves in no doubt. */
  private static double year(String cell, String order) {
    for (Pattern form : List.of(YEAR_FIRST, NAMED_MONTH, YEAR_LAST, TITLE)) {
      Matcher date = form.matcher(cell);
      if (date.matches()) {
        double year = Integer.parseInt(date.group("year"));
        if (form.equals(YEAR_FIRST)) {
          int day = date.group("day") == null ? 1 : Integer.parseInt(date.group("day"));
          return year + (Integer.parseInt(date.group("month")) - 1 + (day - 1) / 31.0) / 12;
        }
        if (form.equals(YEAR_LAST) && !order.isEmpty()) {
          return year + (Integer.parseInt(date.group(order)) - 1) / 12.0;
        }
        return form.equals(NAMED_MONTH) ? year + MONTHS.indexOf(date.group("month")) / 48.0 : year;
      }
    }
    return Double.NaN;
  }

  /** Which number of 01/02/1995 is the month: "first", "second", or "" if no cell shows it. */
  static String monthsPlace(List<String> cells) {
    for (String cell : cells) {
      Matcher date = YEAR_LAST.matcher(cell);
      if (date.matches()
          && Math.max(Integer.parseInt(date.group("first")), Integer.parseInt(date.group("second")))
              > 12) {
        return Integer.parseInt(date.group("first")) > 12 ? "second" : "first";
      }
    }
    return "";
  }

  static boolean isTitleWithYear(String cell) {
    return TITLE.matcher(cell).matches();
  }

  /** The distinct categories that a cell names; none if it is a gap or not of this kind. */
  static List<String> levels(String cell, AttributeKind kind, String separator) {
    return switch (kind) {
      case CATEGORY, FLAGS -> cell.isEmpty() ? List.of() : List.of(cell);
      case NUMBER, DATE -> {
        double value = quantity(cell, kind, separator);
        yield Double.isNaN(value) ? List.of() : List.of(Double.toString(value));
      }
      case LIST ->
          Arrays.stream(cell.split(Pattern.quote(separator)))
              .map(part -> LIST_MARKS.matcher(part).replaceAll(""))
              .filter(part -> !part.isEmpty())
              .distinct()
              .toList();
    };
  }
}
