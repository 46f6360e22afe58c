package rankfill.core.internal.synthetic;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;

/**
 * Half-star ratings of any size: long-tailed activity and popularity, offsets, and factors of
 * fading strength. Each user's ratings depend on the seed and that user alone, so users can be
 * generated anywhere and in any order.
 */
public final class RatingGenerator implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final double ACTIVITY_SPREAD = 1.0;
  private static final double POPULARITY_SPREAD = 1.5;

  private final long seed;
  private final double noise;
  private final int[] counts;
  private final Matrix itemFactors;
  private final double[] itemOffsets;
  private final double[] cumulativePopularity;

  /** A generator of exactly {@code entries} ratings, with noise of this standard deviation. */
  public RatingGenerator(int users, int items, long entries, int rank, double noise, long seed) {
    require(
        users > 0 && items > 0,
        "Ratings need at least one user and item, not %d × %d.",
        users,
        items);
    require(
        entries > 0 && entries <= (long) users * items,
        "%,d ratings do not fit %,d users and %,d items.",
        entries,
        users,
        items);
    require(rank >= 0, "rank must be zero or positive, not %d.", rank);
    require(noise >= 0 && Double.isFinite(noise), "noise must be zero or positive, not %s.", noise);
    this.seed = Hashing.mix(seed, "ratings");
    this.noise = noise;
    SplittableRandom random = new SplittableRandom(this.seed);
    counts =
        share(
            entries,
            IntStream.range(0, users)
                .mapToDouble(u -> Math.exp(ACTIVITY_SPREAD * random.nextGaussian()))
                .toArray(),
            items);
    itemFactors = Matrix.of(items, rank, (i, k) -> random.nextGaussian());
    itemOffsets =
        IntStream.range(0, items).mapToDouble(i -> 0.45 * random.nextGaussian()).toArray();
    cumulativePopularity =
        IntStream.range(0, items)
            .mapToDouble(i -> Math.exp(POPULARITY_SPREAD * random.nextGaussian()))
            .toArray();
    for (int i = 1; i < items; i++) {
      cumulativePopularity[i] += cumulativePopularity[i - 1];
    }
  }

  /** One user's ratings. */
  public Triples ratings(int user) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, user));
    int items = itemOffsets.length;
    double offset = 3.5 + 0.4 * random.nextGaussian();
    double[] taste =
        IntStream.range(0, itemFactors.columns())
            .mapToDouble(k -> 0.35 * random.nextGaussian() / Math.sqrt(k + 1.0))
            .toArray();
    BitSet rated = new BitSet(items);
    Triples ratings = new Triples(counts[user]);
    for (int n = 0; n < counts[user]; n++) {
      int found =
          Arrays.binarySearch(
              cumulativePopularity, random.nextDouble() * cumulativePopularity[items - 1]);
      // An item drawn twice passes its turn to the next one that is free.
      int item = rated.nextClearBit(found < 0 ? -found - 1 : found);
      item = item < items ? item : rated.nextClearBit(0);
      rated.set(item);
      double score = offset + itemOffsets[item] + noise * random.nextGaussian();
      for (int k = 0; k < taste.length; k++) {
        score += taste[k] * itemFactors.get(item, k);
      }
      ratings.add(user, item, Math.max(0.5, Math.min(5, Math.rint(2 * score) / 2)), 1);
    }
    return ratings;
  }

  /** Shares a total out in proportion to the weights, with no share above the cap. */
  static int[] share(long total, double[] weights, int cap) {
    int[] shares = new int[weights.length];
    long left = total;
    while (left > 0) {
      double open =
          IntStream.range(0, shares.length)
              .filter(u -> shares[u] < cap)
              .mapToDouble(u -> weights[u])
              .sum();
      double perWeight = left / open;
      double owed = 0.5;
      for (int u = 0; u < shares.length; u++) {
        if (shares[u] < cap) {
          owed += perWeight * weights[u];
          int given = (int) Math.min(Math.min(left, cap - shares[u]), (long) owed);
          owed -= Math.floor(owed);
          shares[u] += given;
          left -= given;
        }
      }
    }
    return shares;
  }
}
