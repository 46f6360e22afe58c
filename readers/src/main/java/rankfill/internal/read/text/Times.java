package rankfill.internal.read.text;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.option.ReadOptions.DateOrder;
import rankfill.internal.read.source.Excerpt;

/**
 * Reads a field of times: dates become seconds since 1970, and numbers stay as they are.
 *
 * <p>A date such as 01/02/2024 does not show which number is the month, and the first that does may
 * come a million lines later, in another task. So each reader notes what it has seen and what it
 * has assumed. Their notes are merged, and {@link #settledOrder} draws the conclusion.
 */
public final class Times implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Nanoseconds since 1970 stay below this. */
  private static final double LARGEST = 1e19;

  private final @Nullable DateOrder given;

  /** For each order, a date that fits only that one. */
  private final Map<DateOrder, String> proofs = new EnumMap<>(DateOrder.class);

  /** The orders in which dates that fit two were read, and one such date. */
  private final Set<DateOrder> assumed = EnumSet.noneOf(DateOrder.class);

  private String doubtful = "";

  // Of dates such as 24/09/18, the first and the last numbers that were seen, as sets of bits.
  private long shortFirsts;
  private long shortLasts;

  /** The dates that were read, and the numbers. */
  private long dates;

  private long numbers;

  // Logs repeat a time for each item of an order.
  private transient @Nullable String lastText;
  private transient double lastSeconds;

  /** A reader for dates in this order, or in one that is still to be found. */
  public Times(@Nullable DateOrder given) {
    this.given = given;
  }

  /** Whether a text is a date that exists, in some order of its parts. */
  public static boolean isDate(String text) {
    WrittenTime time = WrittenTime.of(text);
    if (time == null) {
      return false;
    }
    DateOrder shown = time.order();
    return time.isZero()
        || !Double.isNaN(time.seconds(shown == null ? DateOrder.DMY : shown))
        || (shown == null && !Double.isNaN(time.seconds(DateOrder.MDY)));
  }

  /** The time in a cell of any type, or {@link Triples#NO_TIME} for a gap. */
  public double of(@Nullable Object cell) {
    if (cell == null) {
      return Triples.NO_TIME;
    }
    if (cell instanceof String text) {
      return ofText(text.strip());
    }
    if (cell instanceof Number number) {
      return ofNumber(number.doubleValue());
    }
    if (cell instanceof LocalDate day) {
      return of(day.atStartOfDay());
    }
    if (cell instanceof LocalDateTime local) {
      return of(local.toInstant(ZoneOffset.UTC));
    }
    if (cell instanceof java.sql.Timestamp stamp) {
      return of(stamp.toInstant());
    }
    return cell instanceof Instant instant
        ? ofSeconds(instant.getEpochSecond() + instant.getNano() / 1e9)
        : ofText(cell.toString());
  }

  /** A typed date or timestamp. One in the first years of the calendar stands for no time. */
  public static double ofSeconds(double seconds) {
    return seconds < -6.2e10 ? Triples.NO_TIME : seconds;
  }

  /** A number that grows with time. Data frames write NaN for none. */
  public double ofNumber(double number) {
    if (Math.abs(number) > LARGEST) {
      throw new BadRow("the time " + number + " is not a number within ±1e19");
    }
    numbers += Double.isNaN(number) ? 0 : 1;
    return Double.isNaN(number) ? Triples.NO_TIME : number + 0.0;
  }

  private double ofText(String text) {
    if (text.equals(lastText)) {
      return lastSeconds;
    }
    if (Numbers.isGapWord(text) || text.equals("NaT")) {
      return Triples.NO_TIME;
    }
    // Eight digits are a date too, but stay a number, since a counter can pass through them.
    WrittenTime written = isDigits(text) ? null : WrittenTime.of(text);
    if (written == null && Numbers.looksNumeric(text)) {
      if (IdSpelling.isRounded(text)) {
        throw new BadRow(
            "a spreadsheet has rounded the time " + text + "; export it with all its digits");
      }
      return ofNumber(Numbers.roughly(text));
    }
    if (written != null && written.isZero()) {
      return Triples.NO_TIME;
    }
    double seconds = written == null ? Double.NaN : seconds(written, text);
    if (Double.isNaN(seconds)) {
      throw new BadRow(
          "the time "
              + Excerpt.of(text)
              + " is neither a number nor a date such as 2024-03-01 10:15:00"
              + (written != null && given != null ? ", in the order of --date-order" : ""));
    }
    dates++;
    lastText = text;
    lastSeconds = seconds;
    return seconds;
  }

  private static boolean isDigits(String text) {
    int at = 0;
    while (at < text.length() && Character.isDigit(text.charAt(at))) {
      at++;
    }
    return at == text.length();
  }

  private double seconds(WrittenTime written, String text) {
    DateOrder known = written.order() != null ? written.order() : given;
    if (known != null) {
      return written.seconds(known);
    }
    if (written.hasShortYear()) {
      shortFirsts |= 1L << Math.min(63, written.part(0));
      shortLasts |= 1L << Math.min(63, written.part(2));
    }
    double dayFirst = written.seconds(DateOrder.DMY);
    double monthFirst = written.seconds(DateOrder.MDY);
    if (Double.isNaN(dayFirst) != Double.isNaN(monthFirst)) {
      proofs.putIfAbsent(Double.isNaN(dayFirst) ? DateOrder.MDY : DateOrder.DMY, text);
      return Double.isNaN(dayFirst) ? monthFirst : dayFirst;
    }
    if (dayFirst < monthFirst || dayFirst > monthFirst) {
      assumed.add(proofs.containsKey(DateOrder.DMY) ? DateOrder.DMY : DateOrder.MDY);
      doubtful = doubtful.isEmpty() ? text : doubtful;
    }
    return proofs.containsKey(DateOrder.DMY) ? dayFirst : monthFirst;
  }

  /** Adds another reader's notes to these, and returns these. */
  public Times merge(Times other) {
    other.proofs.forEach(proofs::putIfAbsent);
    assumed.addAll(other.assumed);
    doubtful = doubtful.isEmpty() ? other.doubtful : doubtful;
    shortFirsts |= other.shortFirsts;
    shortLasts |= other.shortLasts;
    dates += other.dates;
    numbers += other.numbers;
    return this;
  }

  /**
   * The order that all the dates together prove, or null if none needed one. It refuses dates that
   * leave the order in doubt, or that contradict each other.
   *
   * @param remedy a sentence that tells the user how to state the order
   */
  public @Nullable DateOrder settledOrder(Object source, String remedy) {
    require(
        proofs.size() < 2,
        "%s has dates with the day first, such as %s, and with the month first, such as %s. Write them all in one way.",
        source,
        Excerpt.of(proofs.getOrDefault(DateOrder.DMY, "")),
        Excerpt.of(proofs.getOrDefault(DateOrder.MDY, "")));
    // A log has more days than years. If the last number varies more than the first, it is the day.
    require(
        Long.bitCount(shortLasts) <= Math.max(2, Long.bitCount(shortFirsts))
            || shortLasts >>> 32 != 0,
        "The dates of %s have years of two digits, which could stand first or last. %s",
        source,
        remedy);
    require(
        assumed.isEmpty() || !proofs.isEmpty(),
        "No date of %s shows whether the day or the month comes first, as in %s. %s",
        source,
        Excerpt.of(doubtful),
        remedy);
    return proofs.keySet().stream().findFirst().orElse(null);
  }

  /** Whether some date was read in another order than this one. */
  public boolean assumedOtherThan(DateOrder order) {
    return !Set.of(order).containsAll(assumed);
  }

  /** Whether both written dates and numbers were read. */
  public boolean mixesDatesAndNumbers() {
    return dates > 0 && numbers > 0;
  }
}
