package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import rankfill.core.internal.model.IdType;
import rankfill.internal.spark.rdd.Router;

/**
 * Estimates how many ids a side has, and how its entries are spread over them, in bounded memory.
 *
 * <p>It keeps the ids whose hash starts with {@code level} zero bits, each with its exact count,
 * and raises the level whenever they no longer fit. At level 3, each kept id stands for 8. This is
 * Gibbons's distinct sampling. The result depends on the entries alone, and not on their order or
 * their partitions.
 */
final class IdSample implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A number with its count, or what a text takes beyond its characters. */
  private static final int BYTES_PER_ID = 24;

  private final int capacity;
  private IdCounts kept = new IdCounts();
  private int level;

  /** Whether any id is text, in the sample or not. */
  private boolean text;

  IdSample(int capacity) {
    this.capacity = capacity;
  }

  void add(IdCounts more) {
    text |= more.ids().narrowestType() == IdType.STRING;
    for (int i = 0; i < more.size(); i++) {
      Object id = more.ids().get(i);
      if (Long.numberOfLeadingZeros(Router.hash(id)) >= level) {
        kept.add(id, more.count(i));
        if (kept.size() > capacity) {
          raiseTo(level + 1);
        }
      }
    }
  }

  IdSample merge(IdSample other) {
    text |= other.text;
    if (other.level > level) {
      raiseTo(other.level);
    }
    add(other.kept);
    return this;
  }

  private void raiseTo(int newLevel) {
    IdCounts old = kept;
    kept = new IdCounts();
    level = newLevel;
    add(old);
  }

  /** Whether every id is in the sample. */
  boolean isComplete() {
    return level == 0;
  }

  int size() {
    return kept.size();
  }

  /** The number of distinct ids, within about 1 / √size. */
  long estimatedIds() {
    return (long) kept.size() << level;
  }

  /** About what all ids and their counts take when serialised. */
  long estimatedBytes() {
    return IntStream.range(0, size())
            .mapToLong(
                i ->
                    BYTES_PER_ID
                        + (text
                            ? kept.ids().get(i).toString().getBytes(StandardCharsets.UTF_8).length
                            : 0))
            .sum()
        << level;
  }

  /** The sample in the order that all of the side's ids will have. */
  IdCounts sorted() {
    IdCounts typed = new IdCounts();
    for (int i = 0; i < size(); i++) {
      Object id = kept.ids().get(i);
      typed.add(text ? id.toString() : id, kept.count(i));
    }
    return typed.sorted();
  }
}
