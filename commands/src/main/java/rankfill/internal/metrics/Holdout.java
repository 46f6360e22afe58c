package rankfill.internal.metrics;

import java.io.Serializable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.TimeRange;

/**
 * Sets a share of the entries aside. Entries with times are cut at a moment, so that a model is
 * tested on the future. Other pairs are set aside by a hash of their ids, so that a pair stays on
 * its side whatever the order, repeats or later additions. In Spark SQL, a pair is held out if
 * {@code pmod(xxhash64(seed, string(user), string(item)), STEPS) < threshold}.
 */
public record Holdout(double fraction, long seed) implements Serializable {
  public static final long STEPS = 1_000_000_000;

  public long threshold() {
    return Math.round(fraction * STEPS);
  }

  /**
   * The holdout of one input.
   *
   * @param from the time of the first entry that is held out, or null if there are no times
   */
  public record Choice(Holdout holdout, @Nullable Double from) implements EntrySelection {
    @Override
    public boolean[] held(Chunk chunk) {
      if (from == null) {
        return holdout.held(chunk);
      }
      boolean[] held = new boolean[chunk.entries.size()];
      for (int e = 0; e < held.length; e++) {
        held[e] = chunk.entries.time(e) >= from;
      }
      return held;
    }
  }

  /**
   * The choice for an input.
   *
   * @param times the range of its times, or null if it has none
   * @param pass merges the histograms of all its chunks for a range
   */
  public Choice choice(@Nullable TimeRange times, Function<TimeRange, TimeHistogram> pass) {
    return new Choice(
        this, times == null ? null : TimeHistogram.startOfLatest(fraction, times, pass));
  }

  /** The choice by the hash. */
  public boolean[] held(Chunk chunk) {
    long[] hashes = PairHashes.of(chunk, seed);
    long threshold = threshold();
    boolean[] held = new boolean[chunk.entries.size()];
    for (int e = 0; e < held.length; e++) {
      held[e] = PairHashes.place(hashes[e]) < threshold;
    }
    return held;
  }
}
