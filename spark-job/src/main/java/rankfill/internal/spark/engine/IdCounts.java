package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.spark.rdd.Exchange;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Router;

/** Distinct ids of one side, and how many entries each has. */
final class IdCounts implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Ids ids;
  private int[] counts;

  IdCounts() {
    this(new Ids(), new int[0]);
  }

  private IdCounts(Ids ids, int[] counts) {
    this.ids = ids;
    this.counts = counts;
  }

  /** The counts within one chunk. They share its ids, so nothing may be added to them. */
  static IdCounts of(Chunk chunk, Side side) {
    Ids ids = chunk.ids(side);
    int[] counts = new int[ids.size()];
    for (int e = 0; e < chunk.entries.size(); e++) {
      counts[chunk.entries.index(side, e)]++;
    }
    return new IdCounts(ids, counts);
  }

  /**
   * Every id of a side, sorted. The executors add up the counts, and hand each id over once, in
   * parts that keep within {@code spark.driver.maxResultSize}.
   */
  static IdCounts gather(JavaRDD<Chunk> chunks, Side side, IdSample sample) {
    if (sample.isComplete()) {
      return sample.sorted();
    }
    long bytes = sample.estimatedBytes();
    int parts =
        (int)
            Math.max(
                Math.min(chunks.getNumPartitions(), 16),
                bytes / Math.min(16L << 20, Results.room(chunks.context())) + 1);
    IdCounts all = new IdCounts();
    try (Exchange<IdCounts> summed =
        new Exchange<IdCounts>(
            chunks,
            parts,
            (Chunk chunk, BiConsumer<Integer, IdCounts> send) -> of(chunk, side).deal(parts, send),
            (part, pieces) -> pieces.stream().reduce(new IdCounts(), IdCounts::addAll))) {
      Results.forEach(summed.output(), bytes, all::addAll);
    }
    return all.sorted();
  }

  Ids ids() {
    return ids;
  }

  int size() {
    return ids.size();
  }

  int count(int index) {
    return counts[index];
  }

  int[] counts() {
    return Arrays.copyOf(counts, size());
  }

  /** About what the longest id takes when it is serialised. */
  int bytesPerId() {
    return ids.get(size() - 1) instanceof String longest ? 8 + 3 * longest.length() : Long.BYTES;
  }

  void add(Object id, int count) {
    int index = ids.addAny(id);
    if (index == counts.length) {
      counts = Arrays.copyOf(counts, 2 * index + 8);
    }
    counts[index] = Math.addExact(counts[index], count);
  }

  IdCounts addAll(IdCounts more) {
    for (int i = 0; i < more.size(); i++) {
      add(more.ids.get(i), more.counts[i]);
    }
    return this;
  }

  IdCounts sorted() {
    return new IdCounts(ids.sorted(), new int[size()]).addAll(this);
  }

  private void deal(int parts, BiConsumer<Integer, IdCounts> send) {
    List<IdCounts> pieces = Stream.generate(IdCounts::new).limit(parts).toList();
    for (int i = 0; i < size(); i++) {
      Object id = ids.get(i);
      pieces.get(Math.floorMod(Router.hash(id), parts)).add(id, counts[i]);
    }
    IntStream.range(0, parts).forEach(part -> send.accept(part, pieces.get(part)));
  }
}
