package rankfill.internal.metrics;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;

/**
 * Samples of an input's pairs, users and items, from which a later run can tell what has come, gone
 * or changed. The pairs are sampled in the order in which the default seed holds them out, so
 * however large the input is, the sample says of many test entries whether they were there.
 *
 * @param pairs with their values
 * @param times the same pairs, each with its latest time; empty without times
 */
public record EntrySample(HashSample pairs, HashSample times, HashSample users, HashSample items)
    implements Serializable {
  public static final EntrySample EMPTY =
      new EntrySample(HashSample.EMPTY, HashSample.EMPTY, HashSample.EMPTY, HashSample.EMPTY);

  /** The most that a sample takes. */
  public static final int BYTES = 4 * HashSample.MOST_BYTES;

  private static final long SEED = 0;
  private static final double SPARE = 1.05;

  /** A pair's place in the holdout's order has 30 bits, which leaves a positive key these. */
  private static final int LOW_BITS = 33;

  public static EntrySample of(Chunk chunk) {
    long[] hashes = PairHashes.of(chunk, SEED);
    return new EntrySample(
        pairs(hashes, chunk.entries::value),
        chunk.entries.timed() ? pairs(hashes, chunk.entries::time) : HashSample.EMPTY,
        sample(chunk.users),
        sample(chunk.items));
  }

  /**
   * Offers only as many of the first pairs as should fill the sample, which spares most sorting.
   */
  private static HashSample pairs(long[] hashes, IntToDoubleFunction number) {
    double share = SPARE * HashSample.CAPACITY / Math.max(1, hashes.length);
    while (true) {
      HashSample.Builder builder = new HashSample.Builder();
      for (int e = 0; e < hashes.length; e++) {
        if (PairHashes.place(hashes[e]) < share * Holdout.STEPS) {
          builder.add(key(hashes[e]), number.applyAsDouble(e));
        }
      }
      HashSample pairs = builder.build();
      if (share >= 1 || pairs.size() == HashSample.CAPACITY) {
        return pairs;
      }
      // Pairs repeat, so there are fewer of them than entries.
      share *= SPARE * HashSample.CAPACITY / Math.max(1, pairs.size());
    }
  }

  private static HashSample sample(Ids ids) {
    HashSample.Builder sample = new HashSample.Builder();
    for (long key : keys(ids)) {
      sample.add(key, 0);
    }
    return sample.build();
  }

  /** Each id's hash, which is the same whether the id is held as a number or as text. */
  static long[] keys(Ids ids) {
    long[] keys = new long[ids.size()];
    for (int index = 0; index < keys.length; index++) {
      keys[index] = Hashing.mix(SEED, ids.get(index).toString());
    }
    return keys;
  }

  private static long key(long pairHash) {
    return PairHashes.place(pairHash) << LOW_BITS | pairHash >>> (Long.SIZE - LOW_BITS);
  }

  public EntrySample merge(EntrySample other) {
    return new EntrySample(
        pairs.merge(other.pairs),
        times.merge(other.times),
        users.merge(other.users),
        items.merge(other.items));
  }

  /** The warning that these training entries hold a hundredth or more of a test set's pairs. */
  public List<String> overlapWith(EntrySample test) {
    HashSample.Overlap both = pairs.overlap(test.pairs);
    if (100 * both.shared() < Math.max(1, both.now())) {
      return List.of();
    }
    boolean exact = Math.max(pairs.size(), test.pairs.size()) < HashSample.CAPACITY;
    return List.of(
        (exact
                ? String.format(Locale.ROOT, "%,d of %,d test pairs are", both.shared(), both.now())
                : "About "
                    + Math.round(100.0 * both.shared() / both.now())
                    + "% of the test pairs are")
            + " also training pairs, so the figures mislead: errors on them are too small, and lists, which leave them out, cannot find them.");
  }

  /** Picks the entries whose pairs are sure not to be in the sampled input. */
  public EntrySelection absent() {
    return this::lacks;
  }

  private boolean[] lacks(Chunk chunk) {
    long[] hashes = PairHashes.of(chunk, SEED);
    boolean[] absent = new boolean[hashes.length];
    for (int e = 0; e < hashes.length; e++) {
      absent[e] = pairs.surelyLacks(key(hashes[e]));
    }
    return absent;
  }
}
