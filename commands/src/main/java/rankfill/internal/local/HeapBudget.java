package rankfill.internal.local;

import java.util.Locale;
import rankfill.core.internal.Heap;

/** The heap that a command has yet to spend. What does not fit sends the command to Spark. */
final class HeapBudget {

  /** A table's cells are short strings, each many times the size of its text. */
  static final int BYTES_PER_TABLE_BYTE = 12;

  /** The same for a table whose size is known in cells. */
  static final int BYTES_PER_TABLE_CELL = 80;

  private long spent;

  /** Checks that there is room for something. */
  void check(long bytes, String what) {
    if (Heap.neededFor(spent + bytes) > Heap.limit()) {
      throw new NeedsSpark(
          String.format(
              Locale.ROOT,
              "%s takes about %,d MB of memory, and this JVM has %,d MB (--driver-memory).",
              what,
              Heap.neededFor(spent + bytes) >> 20,
              Heap.limit() >> 20));
    }
  }

  /** Sets room aside for something that stays until the command ends. */
  void spend(long bytes, String what) {
    check(bytes, what);
    spent += bytes;
  }
}
