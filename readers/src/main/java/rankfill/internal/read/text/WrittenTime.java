package rankfill.internal.read.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions.DateOrder;

/**
 * A written date, with or without a time of day and a zone, taken apart. Exports arrange the same
 * few parts in many ways, so this reads parts where a pattern would read one arrangement:
 *
 * <pre>
 *   2014-04-07T10:51:09.277Z      11/15/2019 8:55:22 AM      Tue Apr 03 18:00:09 +0000 2012
 * </pre>
 */
final class WrittenTime {
  private static final List<String> MONTHS =
      List.of(
          "january february march april may june july august september october november december"
              .split(" "));
  private static final List<String> FILLERS =
      List.of(
          "monday tuesday wednesday thursday friday saturday sunday t at of st nd rd th 年 月 日"
              .split(" "));

  /**
   * The hours that zones are ahead of UTC. Names with several meanings, such as IST, are absent.
   */
  private static final Map<String, Integer> ZONES =
      Map.ofEntries(
          Map.entry("z", 0),
          Map.entry("utc", 0),
          Map.entry("gmt", 0),
          Map.entry("bst", 1),
          Map.entry("cet", 1),
          Map.entry("cest", 2),
          Map.entry("jst", 9),
          Map.entry("edt", -4),
          Map.entry("est", -5),
          Map.entry("cdt", -5),
          Map.entry("cst", -6),
          Map.entry("mdt", -6),
          Map.entry("mst", -7),
          Map.entry("pdt", -7),
          Map.entry("pst", -8));

  private static final int LONGEST = 80;
  private static final int HOUR = 3600;

  /** As in POSIX, a year of two digits from this one on is of the 1900s. */
  private static final int FIRST_SHORT_YEAR = 69;

  private final String text;
  private int at;

  /** The date's three parts in the order written, and the digits of each; 0 for a month's name. */
  private final int[] parts = new int[3];

  private final int[] digits = new int[3];
  private int count;
  private boolean hasClock;
  private double clock;
  private boolean hasOffset;
  private int offset;
  private @Nullable ZoneId region;

  private WrittenTime(String text) {
    this.text = text;
  }

  /** The parts of a text, or null if it is no date. */
  static @Nullable WrittenTime of(String text) {
    WrittenTime time = new WrittenTime(text);
    return text.length() <= LONGEST && time.read() ? time : null;
  }

  private boolean read() {
    while (at < text.length()) {
      char next = peek();
      boolean understood;
      if (isDigit(next)) {
        understood = number();
      } else if (Character.isLetter(next)) {
        understood = word();
      } else if (hasClock && (next == '+' || next == '-') && isDigitAt(at + 1)) {
        understood = offset();
      } else if (hasOffset && (next == '(' || next == '[')) {
        break; // JavaScript and Java add the zone's name to its offset.
      } else {
        understood = "-/.,:".indexOf(next) >= 0 || Character.isSpaceChar(next);
        at++;
      }
      if (!understood) {
        return false;
      }
    }
    // A month alone, as in 2020-01, is read as its first day.
    if (count == 2 && digits[0] == 4 && digits[1] == 2 && text.length() == 7) {
      return text.charAt(4) != '.' && addPart(1, 1);
    }
    // Three short numbers with only spaces or commas between them are more likely a list.
    return count == 3
        && (order() != null
            || !hasShortYear()
            || text.chars().anyMatch(c -> "-/.".indexOf(c) >= 0));
  }

  private boolean number() {
    int from = at;
    int value = digits();
    int length = at - from;
    if (count == 0 && length == 8) {
      return addPart(value / 10_000, 4) && addPart(value / 100 % 100, 2) && addPart(value % 100, 2);
    }
    // The colon in a web server's 10/Oct/2000:13:55:36 follows the year, not an hour.
    if (count == 3 || (peek() == ':' && length <= 2)) {
      return !hasClock && clock(value, length);
    }
    return (length <= 2 || length == 4) && addPart(value, length);
  }

  private boolean addPart(int value, int length) {
    if (count == parts.length) {
      return false;
    }
    parts[count] = value;
    digits[count++] = length;
    return true;
  }

  private boolean clock(int first, int length) {
    hasClock = true;
    boolean compact = length == 6;
    int hour = compact ? first / 10_000 : first;
    int minute = compact ? first / 100 % 100 : nextOfClock();
    int second = compact ? first % 100 : nextOfClock();
    clock = hour * HOUR + minute * 60.0 + second;
    if ((peek() == '.' || peek() == ',') && isDigitAt(at + 1)) {
      double fraction = 0;
      double scale = 1;
      for (at++; isDigit(peek()); at++) {
        fraction = 10 * fraction + (peek() - '0');
        scale *= 10;
      }
      clock += fraction / scale;
    }
    return (compact || length <= 2) && clock <= 24 * HOUR && minute < 60 && second <= 60;
  }

  /** The minutes or seconds that follow, or 0. Finnish and Danish put points between them. */
  private int nextOfClock() {
    if ((peek() != ':' && peek() != '.') || !isDigitAt(at + 1)) {
      return 0;
    }
    at++;
    return digits();
  }

  private boolean offset() {
    int sign = text.charAt(at++) == '-' ? -1 : 1;
    int from = at;
    int value = digits();
    boolean compact = at - from > 2;
    int hours = compact ? value / 100 : value;
    int minutes = compact ? value % 100 : nextOfClock();
    offset = sign * (hours * HOUR + minutes * 60);
    boolean first = !hasOffset;
    hasOffset = true;
    return first && hours <= 18 && minutes < 60;
  }

  private boolean word() {
    int from = at;
    while (Character.isLetter(peek())) {
      at++;
    }
    if (at - from == 1 && text.charAt(from) == 'T') {
      return true;
    }
    String word = text.substring(from, at).toLowerCase(Locale.ROOT);
    if (hasClock && (word.equals("am") || word.equals("pm"))) {
      boolean valid = clock < 13 * HOUR;
      clock = clock % (12 * HOUR) + (word.equals("pm") ? 12 * HOUR : 0);
      return valid;
    }
    if (hasClock && (hasOffset || ZONES.containsKey(word)) && count >= 2) {
      offset = hasOffset ? offset : ZONES.getOrDefault(word, 0) * HOUR;
      return true;
    }
    if (hasClock && peek() == '/') {
      return region(from);
    }
    for (int month = 0; month < MONTHS.size(); month++) {
      if (word.length() >= 3 && MONTHS.get(month).startsWith(word)) {
        return count < 2 && addPart(month + 1, 0);
      }
    }
    return FILLERS.stream()
        .anyMatch(filler -> word.length() < 3 ? filler.equals(word) : filler.startsWith(word));
  }

  /** Reads the rest of the text as a zone such as Europe/Paris. */
  private boolean region(int from) {
    at = text.length();
    try {
      region = ZoneId.of(text.substring(from));
      return true;
    } catch (DateTimeException e) {
      return false;
    }
  }

  /** Reads digits. A number too long for any part of a date stays too large for it. */
  private int digits() {
    int value = 0;
    for (; isDigit(peek()); at++) {
      value = Math.min(100_000_000, 10 * value + (peek() - '0'));
    }
    return value;
  }

  private char peek() {
    return at < text.length() ? text.charAt(at) : 0;
  }

  private boolean isDigitAt(int position) {
    return position < text.length() && isDigit(text.charAt(position));
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  /** The order that the spelling itself shows, or null for one such as 01/02/2024. */
  @Nullable DateOrder order() {
    if (digits[0] == 4) {
      return DateOrder.YMD;
    }
    return digits[0] == 0 ? DateOrder.MDY : digits[1] == 0 ? DateOrder.DMY : null;
  }

  /** One of the date's three numbers, in the order written. */
  int part(int index) {
    return parts[index];
  }

  /** Whether no part has four digits, so that the year could be the first as well as the last. */
  boolean hasShortYear() {
    return digits[0] != 4 && digits[2] != 4;
  }

  /** Whether this is what Go, .NET and MySQL write for no time: the year 1, or 0. */
  boolean isZero() {
    return (digits[0] == 4 && parts[0] <= 1) || (digits[2] == 4 && parts[2] <= 1);
  }

  /** The seconds since 1970, or NaN if there is no such day. Without a zone, a time is in UTC. */
  double seconds(DateOrder order) {
    int yearAt = order == DateOrder.YMD ? 0 : 2;
    int dayAt = order == DateOrder.YMD ? 2 : order == DateOrder.DMY ? 0 : 1;
    int year = parts[yearAt];
    if (digits[yearAt] < 2 || digits[dayAt] == 0) {
      return Double.NaN;
    }
    year += digits[yearAt] == 4 ? 0 : year < FIRST_SHORT_YEAR ? 2000 : 1900;
    int month = parts[3 - yearAt - dayAt];
    int day = parts[dayAt];
    if (month < 1 || month > 12 || day < 1 || day > LocalDate.of(year, month, 1).lengthOfMonth()) {
      return Double.NaN;
    }
    LocalDate date = LocalDate.of(year, month, day);
    int ahead = offset;
    if (region != null) {
      LocalDateTime local = date.atStartOfDay().plusSeconds((long) clock);
      ahead = region.getRules().getOffset(local).getTotalSeconds();
    }
    return date.toEpochDay() * 24.0 * HOUR - ahead + clock;
  }
}
