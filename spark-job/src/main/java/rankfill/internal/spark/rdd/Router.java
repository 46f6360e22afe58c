package rankfill.internal.spark.rdd;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ChunkCutter;

/** Says which partition an id belongs to, and sends entries there. */
public interface Router extends Serializable {

  int partitionOf(@Nullable Object id);

  /** Some of a chunk's entries, and where in it they stood. */
  record RoutedEntries(Chunk chunk, int[] positions) implements Serializable {}

  /** A number and its usual spelling are one id, and have one hash. */
  static long hash(@Nullable Object id) {
    Long number =
        id instanceof String text
            ? Ids.parse(text)
            : id instanceof Number given ? Ids.whole(given) : null;
    return number == null ? Hashing.mix(0, String.valueOf(id)) : Hashing.mix(0, number);
  }

  /** Each partition's entries, in the input's order, going by their ids on one side. */
  default JavaRDD<List<Chunk>> route(
      JavaRDD<Chunk> chunks, Side side, int partitions, Scratch scratch) {
    return scratch.exchange(
        chunks,
        partitions,
        (chunk, send) ->
            split(chunk, side, partitions, (target, part) -> send.accept(target, part.chunk())));
  }

  /** Sends each partition its ids, if it has any. */
  default void split(Ids ids, BiConsumer<Integer, Ids> send) {
    Map<Integer, Ids> parts = new TreeMap<>();
    for (int i = 0; i < ids.size(); i++) {
      parts.computeIfAbsent(partitionOf(ids.get(i)), target -> new Ids()).addAny(ids.get(i));
    }

    parts.forEach(send);
  }

  /** Sends each partition its entries, if it has any. */
  default void split(
      Chunk chunk, Side side, int partitions, BiConsumer<Integer, RoutedEntries> send) {
    Ids ids = chunk.ids(side);
    int[] owners = IntStream.range(0, ids.size()).map(i -> partitionOf(ids.get(i))).toArray();
    IntStream.Builder[] positions =
        Stream.generate(IntStream::builder).limit(partitions).toArray(IntStream.Builder[]::new);
    for (int e = 0; e < chunk.entries.size(); e++) {
      int owner = owners[chunk.entries.index(side, e)];
      positions[owner].add(e);
    }
    ChunkCutter cutter = new ChunkCutter(chunk);
    for (int target = 0; target < partitions; target++) {
      int[] chosen = positions[target].build().toArray();
      if (chosen.length > 0) {
        send.accept(target, new RoutedEntries(cutter.select(chosen), chosen));
      }
    }
  }
}
