package rankfill.internal.local;

import java.util.Locale;

/** The heap that a command has yet to spend. What does not fit sends the command to Spark. */
final class HeapBudget {
  /** Two indices and a value, with the room that growing arrays leave. */
  static final int BYTES_PER_READ_ENTRY = 20;

  /**
   * An engine's peak while it is built: renumbered entries, any dealt copies and both sets of
   * blocks.
   */
  static final int BYTES_PER_FITTED_ENTRY = 50;

  /** A double, with the room that growing arrays leave. */
  private static final int BYTES_PER_TIME = 10;

  /** A table's cells are short strings, each many times the size of its text. */
  static final int BYTES_PER_TABLE_BYTE = 12;

  /** The same for a table whose size is known in cells. */
  static final int BYTES_PER_TABLE_CELL = 80;

  /** The rest is for the collector, and for what is not counted. */
  private static final double USABLE = 0.85;

  private final long heap;
  private long spent;

  HeapBudget(long heap) {
    this.heap = heap;
  }

  static int bytesPerReadEntry(boolean timed) {
    return BYTES_PER_READ_ENTRY + (timed ? BYTES_PER_TIME : 0);
  }

  /** With times, an entry is also in its user's log, and its time in both sets of blocks. */
  static int bytesPerFittedEntry(boolean timed) {
    return BYTES_PER_FITTED_ENTRY + (timed ? 4 * BYTES_PER_TIME : 0);
  }

  /** Checks that there is room for something. */
  void check(long bytes, String what) {
    if (spent + bytes > USABLE * heap) {
      throw new NeedsSpark(
          String.format(
              Locale.ROOT,
              "%s takes about %,d MB of memory, and this JVM has %,d MB (--driver-memory).",
              what,
              (long) ((spent + bytes) / USABLE) >> 20,
              heap >> 20));
    }
  }

  /** Sets room aside for something that stays until the command ends. */
  void spend(long bytes, String what) {
    check(bytes, what);
    spent += bytes;
  }
}
