package rankfill.internal.read.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the current line into fields, in place. Blanks around fields go. Quotes work as in RFC 4180,
 * unless the line makes sense only in another {@link Quoting}. It is written by hand, since CSV
 * libraries make a string of every field.
 */
public final class Fields {
  /** The delimiter that stands for any run of spaces and tabs. */
  public static final String BLANKS = " ";

  /** The delimiter that leaves a line whole. */
  public static final String NONE = "\n";

  private enum Quoting {
    /** A quote inside quotes is doubled. */
    STANDARD,
    /** It follows a backslash, as in MySQL's dumps and R's write.table. */
    BACKSLASH,
    /** Only a pair around a whole field counts, as in many files with tabs or bars. */
    STRAY
  }

  private final Lines lines;
  private final byte[] delimiter;
  private final boolean blanks;
  private final int width;
  private final List<Quoting> alternatives;

  /** For each field, relative to the line's start: its whole extent, and its content's. */
  private int[] bounds = new int[32];

  private final BitSet escaped = new BitSet();
  private Quoting quoting = Quoting.STANDARD;
  private boolean sawQuote;
  private int count;

  /**
   * Prepares to cut lines.
   *
   * @param width the fields that a line should have, or 0 if that is not known
   */
  public Fields(Lines lines, String delimiter, int width) {
    this.lines = lines;
    this.delimiter = delimiter.getBytes(StandardCharsets.UTF_8);
    this.width = width;
    blanks = delimiter.equals(BLANKS);
    alternatives =
        List.of("\t", "::", "|").contains(delimiter)
            ? List.of(Quoting.BACKSLASH, Quoting.STRAY)
            : List.of(Quoting.BACKSLASH);
  }

  /** Splits the current line, taking in further lines while a quote is open. */
  public void split() {
    boolean done = fits(Quoting.STANDARD);
    for (int k = 0; !done && k < alternatives.size(); k++) {
      lines.retract();
      done = fits(alternatives.get(k));
    }
    if (!done) {
      lines.retract();
      cut(Quoting.STANDARD);
    }
    lines.joined |= lines.count > lines.number;
  }

  private boolean fits(Quoting tried) {
    try {
      cut(tried);
      return !sawQuote
          || width == 0
          || count == width
          || (tried == Quoting.STANDARD && !backslashed());
    } catch (BadRow bad) {
      return false;
    }
  }

  private boolean backslashed() {
    return lines.text().contains("\\\"");
  }

  private void cut(Quoting chosen) {
    quoting = chosen;
    count = 0;
    sawQuote = chosen != Quoting.STANDARD;
    escaped.clear();
    int at = 0;
    while (true) {
      int outer = at;
      at = skipPadding(at);
      if (blanks && at == length()) {
        return;
      }
      boolean quoted = at < length() && byteAt(at) == '"' && quoting != Quoting.STRAY;
      at = quoted ? quoted(outer, at + 1) : plain(outer, at);
      if (at == length()) {
        return;
      }
      at += delimiter.length;
    }
  }

  private int plain(int outer, int from) {
    byte[] bytes = lines.bytes;
    int stop = lines.start + from;
    byte first = delimiter[0];
    byte second = blanks ? (byte) '\t' : first;
    while (stop < lines.end
        && !((bytes[stop] == first || bytes[stop] == second) && delimiterAt(stop - lines.start))) {
      stop++;
    }
    stop -= lines.start;
    int to = stop;
    while (to > from
        && ((byteAt(to - 1) & 0xFF) <= ' ' || (to - 1 > from && noBreakSpace(to - 2)))) {
      to -= (byteAt(to - 1) & 0xFF) <= ' ' ? 1 : 2;
    }
    int quotes = quoting == Quoting.STRAY && isEnclosed(from, to) ? 1 : 0;
    add(outer, stop, from + quotes, to - quotes);
    return stop;
  }

  private boolean isEnclosed(int from, int to) {
    int next = from + 1;
    while (next < to && byteAt(next) != '"') {
      next++;
    }
    return next == to - 1 && byteAt(from) == '"';
  }

  private int quoted(int outer, int from) {
    sawQuote = true;
    int escape = quoting == Quoting.BACKSLASH ? '\\' : '"';
    int at = from;
    while (true) {
      if (at >= length()) {
        if (!lines.extend()) {
          throw new BadRow("a quote is never closed", false);
        }
      } else if (byteAt(at) == escape
          && at + 1 < length()
          && (byteAt(at + 1) == '"' || byteAt(at + 1) == escape)) {
        escaped.set(count);
        at += 2;
      } else if (byteAt(at) != '"') {
        at++;
      } else {
        break;
      }
    }
    int stop = blanks ? at + 1 : skipPadding(at + 1);
    if (stop < length() && !delimiterAt(stop)) {
      throw new BadRow("text follows a closing quote", lines.count == lines.number);
    }
    add(outer, stop, from, at);
    return stop;
  }

  private int skipPadding(int from) {
    int at = from;
    while (at < length()
        && ((byteAt(at) & 0xFF) <= ' ' || noBreakSpace(at))
        && (blanks || !delimiterAt(at))) {
      at += noBreakSpace(at) ? 2 : 1;
    }
    return at;
  }

  private boolean noBreakSpace(int at) {
    return byteAt(at) == (byte) 0xC2 && at + 1 < length() && byteAt(at + 1) == (byte) 0xA0;
  }

  private boolean delimiterAt(int at) {
    if (delimiter.length == 1) {
      return byteAt(at) == delimiter[0] || (blanks && byteAt(at) == '\t');
    }
    for (int k = 0; k < delimiter.length; k++) {
      if (at + k >= length() || byteAt(at + k) != delimiter[k]) {
        return false;
      }
    }
    return true;
  }

  private void add(int outerFrom, int outerTo, int from, int to) {
    if (4 * count == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[4 * count] = outerFrom;
    bounds[4 * count + 1] = outerTo;
    bounds[4 * count + 2] = from;
    bounds[4 * count++ + 3] = to;
  }

  private int length() {
    return lines.end - lines.start;
  }

  private byte byteAt(int at) {
    return lines.bytes[lines.start + at];
  }

  public int count() {
    return count;
  }

  /** The number of fields up to the last that is not empty. */
  public int used() {
    int used = count;
    while (used > 0 && isEmpty(used - 1)) {
      used--;
    }
    return used;
  }

  public byte[] bytes() {
    return lines.bytes;
  }

  /** Where a field's content starts and ends in {@link #bytes}. */
  public int from(int field) {
    return lines.start + bounds[4 * field + 2];
  }

  public int to(int field) {
    return lines.start + bounds[4 * field + 3];
  }

  /** The same with its quotes and padding. */
  public int outerFrom(int field) {
    return lines.start + bounds[4 * field];
  }

  public int outerTo(int field) {
    return lines.start + bounds[4 * field + 1];
  }

  public boolean isEmpty(int field) {
    return from(field) == to(field);
  }

  public String text(int field) {
    String text = lines.decode(lines.bytes, from(field), to(field));
    return escaped.get(field)
        ? text.replace(quoting == Quoting.BACKSLASH ? "\\\"" : "\"\"", "\"")
        : text;
  }

  /** Whether a field holds this name. It makes no string of a field that starts otherwise. */
  public boolean is(int field, String name) {
    return !isEmpty(field)
        && !name.isEmpty()
        && (name.charAt(0) > '~'
            || (name.charAt(0) > '9' && bytes()[from(field)] == name.charAt(0)))
        && text(field).equals(name);
  }

  public List<String> texts() {
    String[] texts = new String[count];
    for (int field = 0; field < count; field++) {
      texts[field] = text(field);
    }
    return Arrays.asList(texts);
  }

  /** A field as an id, a Long or a String; null if it has none. */
  public @Nullable Object id(int field, IdSpelling spelling) {
    int from = from(field);
    int to = to(field);
    byte[] bytes = lines.bytes;
    long number = 0;
    int at = from;
    while (at < to && bytes[at] >= '0' && bytes[at] <= '9') {
      number = 10 * number + (bytes[at++] - '0');
    }
    if (at == to && IdSpelling.isUsual(bytes, from, to)) {
      return number;
    }
    Object id = spelling.id(text(field));
    return id instanceof String text && hasNoBreakPadding(field) ? withPadding(field, text) : id;
  }

  private boolean hasNoBreakPadding(int field) {
    return (from(field) - outerFrom(field) >= 2 && noBreakSpace(from(field) - lines.start - 2))
        || (outerTo(field) - to(field) >= 2 && noBreakSpace(to(field) - lines.start));
  }

  /** A no-break space pads a number, but is part of a name. */
  private String withPadding(int field, String text) {
    return (lines.decode(lines.bytes, outerFrom(field), from(field))
            + text
            + lines.decode(lines.bytes, to(field), outerTo(field)))
        .trim();
  }
}
