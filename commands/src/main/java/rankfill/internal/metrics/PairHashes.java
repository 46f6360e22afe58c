package rankfill.internal.metrics;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;

/** Hashes pairs of ids as Spark SQL's {@code xxhash64(seed, string(user), string(item))} does. */
final class PairHashes {
  /** What Spark's hash functions start from. */
  private static final long SPARK_SEED = 42;

  private PairHashes() {}

  /** The hash of each entry's pair. */
  static long[] of(Chunk chunk, long seed) {
    byte[] seedBytes = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putLong(seed).array();
    long start = XxHash64.of(seedBytes, SPARK_SEED);
    long[] users = new long[chunk.users.size()];
    for (int user = 0; user < users.length; user++) {
      users[user] = XxHash64.of(text(chunk.users, user), start);
    }
    byte[][] items = new byte[chunk.items.size()][];
    for (int item = 0; item < items.length; item++) {
      items[item] = text(chunk.items, item);
    }
    long[] hashes = new long[chunk.entries.size()];
    for (int e = 0; e < hashes.length; e++) {
      hashes[e] = XxHash64.of(items[chunk.entries.item(e)], users[chunk.entries.user(e)]);
    }
    return hashes;
  }

  /** A number below {@link Holdout#STEPS}. A holdout takes the pairs with the lowest. */
  static long place(long hash) {
    return Math.floorMod(hash, Holdout.STEPS);
  }

  private static byte[] text(Ids ids, int index) {
    return ids.get(index).toString().getBytes(StandardCharsets.UTF_8);
  }
}
