package rankfill.core.internal;

/** How much fits this JVM's heap. Every decision that depends on its size starts here. */
public final class Heap {
  /** What the rest of the JVM, with Spark if it runs, is assumed to need. */
  public static final long RESERVE = Math.min(200L << 20, limit() / 4);

  /** The share that data may fill. The rest is for the collector, and for what is not counted. */
  private static final double USABLE = 0.85;

  private Heap() {}

  public static long limit() {
    return Runtime.getRuntime().maxMemory();
  }

  /**
   * The bytes of entries that have been read. Each has two indices, a value and perhaps a time,
   * with the room that growing arrays leave.
   */
  public static long ofReadEntries(long count, boolean timed) {
    return count * (timed ? 30 : 20);
  }

  /**
   * The further bytes that an engine takes at its peak, for renumbered entries, dealt copies and
   * both sets of blocks. With times, an entry is also in its user's log.
   */
  public static long ofFittedEntries(long count, boolean timed) {
    return count * (timed ? 90 : 50);
  }

  /** The size of a heap that leaves enough free room beside so many bytes of data. */
  public static long neededFor(long bytes) {
    return (long) (bytes / USABLE);
  }

  /**
   * Refuses work that needs a larger heap.
   *
   * @param subject the start of the message, such as "The model m"
   * @param remedy what helps besides more memory, such as ", or lower the rank"; it may be empty
   */
  public static void require(long needed, String subject, String remedy) {
    Checks.require(
        needed <= limit(),
        "%s needs about %,d MB of memory, and the limit is %,d MB. Raise that (--driver-memory, or Java's -Xmx)%s.",
        subject,
        needed >> 20,
        limit() >> 20,
        remedy);
  }
}
