package rankfill.core.internal.data;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;

/**
 * What the numbers in a field of times stand for. Readers keep such numbers as they are, because
 * only their order matters to a fit, and one number cannot tell its unit. The earliest and the
 * latest together can, which serves durations such as "7 days", and messages.
 */
public enum TimeScale {
  /** Seconds since 1970. Dates and timestamps are read as these. */
  SECONDS(1),
  MILLISECONDS(1e3),
  MICROSECONDS(1e6),
  NANOSECONDS(1e9),
  /** Days written as one number, such as 20201101. */
  COMPACT_DATES(Double.NaN),
  /** Numbers that only grow with time, such as those of orders. */
  COUNTER(Double.NaN);

  // A clock's times lie between 1973 and 2200. These ranges do not overlap for any two units.
  private static final double FIRST_SECOND = 1e8;
  private static final double LAST_SECOND = 7.26e9;
  private static final int SECONDS_PER_DAY = 86_400;

  private final double perSecond;

  TimeScale(double perSecond) {
    this.perSecond = perSecond;
  }

  /** The scale of times that run from one number to another. Neither is {@link Triples#NO_TIME}. */
  public static TimeScale of(double earliest, double latest) {
    for (TimeScale scale : values()) {
      // The latest time decides the unit, since exports often hold a few zeros for "long ago".
      double last = scale.seconds(latest);
      if (last >= FIRST_SECOND && last <= LAST_SECOND && !Double.isNaN(scale.seconds(earliest))) {
        return scale;
      }
    }
    return COUNTER;
  }

  /** A time as seconds since 1970, or NaN if it has no place on the calendar. */
  public double seconds(double time) {
    if (this != COMPACT_DATES) {
      return time / perSecond;
    }
    int digits = (int) time;
    try {
      return digits == time && digits >= 1900_01_01
          ? (double) LocalDate.of(digits / 10_000, digits / 100 % 100, digits % 100).toEpochDay()
              * SECONDS_PER_DAY
          : Double.NaN;
    } catch (DateTimeException e) {
      return Double.NaN;
    }
  }

  /** A time for a message: a date, with the time of day in UTC if it has one, or the number. */
  public String format(double time) {
    double seconds = seconds(time);
    if (!(Math.abs(seconds) <= LAST_SECOND)) {
      return BigDecimal.valueOf(time).stripTrailingZeros().toPlainString();
    }
    return DateTimeFormatter.ofPattern(
            seconds % SECONDS_PER_DAY == 0 ? "uuuu-MM-dd" : "uuuu-MM-dd HH:mm:ss")
        .format(Instant.ofEpochSecond((long) Math.floor(seconds)).atOffset(ZoneOffset.UTC));
  }
}
