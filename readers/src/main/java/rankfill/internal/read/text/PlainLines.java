package rankfill.internal.read.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.Role;

/**
 * Reads runs of the commonest lines, whole ids and a short decimal with nothing around them, in one
 * pass over the buffer. It stops before any other line and leaves that to {@link Fields}, so it
 * decides nothing. It only parses, and its reader works through each run in loops of its own: a
 * cold JVM compiles small loops in a fraction of the time of one that does everything.
 */
public final class PlainLines {
  /** The most lines of one run. */
  public static final int RUN = 2048;

  private static final int NOT_PLAIN = -1;
  private static final int MEASURED_BYTES = 4096;

  private final Lines lines;
  private final byte[] delimiter;
  private final @Nullable Role[] roles;
  private final boolean[] floats;
  private final double missing;

  /** The entries of the last run. A value of NaN is an empty one. */
  public final long[] users = new long[RUN];

  public final long[] items = new long[RUN];
  public final double[] values = new double[RUN];
  public final double[] weights = new double[RUN];

  /** Null if no times are read. */
  public final double @Nullable [] times;

  /** The last line feed in the buffer, which every scan meets before the buffer's end. */
  private int lastBreak;

  private long refills = -1;

  /**
   * Prepares to read.
   *
   * @param roles for each field, its role or null
   * @param floats for each field, whether its ids may end in ".0"
   * @param missing the value that stands for none, or NaN
   */
  public PlainLines(
      Lines lines, String delimiter, @Nullable Role[] roles, boolean[] floats, double missing) {
    this.lines = lines;
    this.delimiter = delimiter.getBytes(StandardCharsets.UTF_8);
    this.roles = roles;
    this.floats = floats;
    this.missing = missing;
    times = Arrays.asList(roles).contains(Role.TIME) ? new double[RUN] : null;
  }

  /** Whether lines with this delimiter and these numbers can be plain. */
  public static boolean takes(String delimiter, Numbers numbers) {
    return Grid.DELIMITERS.contains(delimiter) && !numbers.commaIsDecimal();
  }

  /** Reads a run of up to {@code most} lines that start before an offset, and counts them. */
  public int read(int most, long before) {
    int limit = (int) Math.min(lastBreak(), before - lines.discarded);
    int count = lines(lines.bytes, limit, Math.min(most, RUN));
    lines.count += count;
    return count;
  }

  private int lines(byte[] bytes, int limit, int most) {
    int count = 0;
    while (count < most && lines.after < limit && line(bytes, count)) {
      count++;
    }
    return count;
  }

  /** The mean length of the next few lines. */
  public double lineLength() {
    int from = Math.max(0, Math.min(lines.after, lines.filled - MEASURED_BYTES));
    int to = Math.min(lines.filled, from + MEASURED_BYTES);
    int count = 1;
    for (int at = from; at < to; at++) {
      count +=
          lines.bytes[at] == '\n'
                  || (lines.bytes[at] == '\r' && at + 1 < to && lines.bytes[at + 1] != '\n')
              ? 1
              : 0;
    }
    return Math.max(1, to - from) / (double) count;
  }

  private int lastBreak() {
    if (refills != lines.refills) {
      refills = lines.refills;
      lastBreak = lines.filled - 1;
      while (lastBreak >= 0 && lines.bytes[lastBreak] != '\n') {
        lastBreak--;
      }
    }
    return lastBreak;
  }

  /** Reads the next line into an entry of the run, if it is plain. */
  private boolean line(byte[] bytes, int entry) {
    int at = lines.after;
    values[entry] = 1;
    weights[entry] = 1;
    for (int field = 0; ; ) {
      Role role = roles[field];
      at =
          role == Role.USER || role == Role.ITEM
              ? id(bytes, at, floats[field], role == Role.USER ? users : items, entry)
              : role == null ? other(bytes, at) : number(bytes, at, role, entry);
      if (at == NOT_PLAIN) {
        return false;
      }
      if (++field == roles.length) {
        at += bytes[at] == '\r' ? 1 : 0;
        lines.after = bytes[at] == '\n' ? at + 1 : lines.after;
        return bytes[at] == '\n';
      }
      if (bytes[at++] != delimiter[0] || (delimiter.length > 1 && bytes[at++] != delimiter[1])) {
        return false;
      }
    }
  }

  private static int id(byte[] bytes, int from, boolean floating, long[] ids, int entry) {
    long id = 0;
    int at = from;
    for (int digit; (digit = bytes[at] - '0') >= 0 && digit <= 9; at++) {
      id = 10 * id + digit;
    }
    if (!IdSpelling.isUsual(bytes, from, at)) {
      return NOT_PLAIN;
    }
    ids[entry] = id;
    return bytes[at] == '.' && floating && bytes[at + 1] == '0' ? at + 2 : at;
  }

  private int number(byte[] bytes, int from, Role role, int entry) {
    boolean negative = bytes[from] == '-';
    int first = negative ? from + 1 : from;
    int point = -1;
    long digits = 0;
    int at = first;
    for (; ; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
      } else if (bytes[at] == '.' && point < 0) {
        point = at;
      } else {
        break;
      }
    }
    int count = at - first - (point < 0 ? 0 : 1);
    if (count == 0 || count >= Numbers.POWERS.length || (negative && role != Role.RATING)) {
      return NOT_PLAIN;
    }
    double number = negative ? -digits : digits;
    number = point < 0 ? number : number / Numbers.POWERS[at - point - 1];
    if (role == Role.RATING) {
      values[entry] = number == missing ? Double.NaN : number;
    } else if (role == Role.TIME && times != null) {
      times[entry] = number;
    } else {
      weights[entry] = number;
    }
    return at;
  }

  /** Passes over a field, unless it is empty or could be quoted, padded or a comment. */
  private int other(byte[] bytes, int from) {
    if (bytes[from] <= '#') {
      return NOT_PLAIN;
    }
    int at = from;
    while (bytes[at] != delimiter[0] && (bytes[at] < 0 || bytes[at] >= ' ')) {
      at++;
    }
    return at == from ? NOT_PLAIN : at;
  }
}
