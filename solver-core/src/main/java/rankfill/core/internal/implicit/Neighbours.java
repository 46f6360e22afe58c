package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.ItemShares;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.ranking.BestScores;

/**
 * Each item's best neighbours by Sᵢⱼ = (1/cᵢ) · cⱼ^−0.3 · Σ cᵤ^−¾, summed over the users who have
 * both: items that go together, with busy users and popular items damped. Factors miss such small
 * groups on sparse data. The histories are broadcast, and each block's task takes a share of the
 * items.
 */
public final class Neighbours {
  private static final int KEPT = 100;

  private static final double USER_POWER = 0.75;
  private static final double ITEM_POWER = 0.3;

  /**
   * S costs Σ cᵤ², so a longer history is sampled down to about this length. It then also counts as
   * that long.
   */
  private static final int LONGEST_HISTORY = 1000;

  /** Beyond this many entries the users are sampled, which bounds the broadcast at 48 MB. */
  private static final double MOST_ENTRIES = 12e6;

  private Neighbours() {}

  /** The neighbours by all of an engine's entries, of which there are so many. */
  public static ItemLists of(Engine engine, long entries, long seed) {
    return of(engine, entries, LeftOut.NONE, seed);
  }

  static ItemLists of(Engine engine, long entries, LeftOut leftOut, long seed) {
    double share = Math.min(1, MOST_ENTRIES / entries);
    long salt = Hashing.mix(seed, "neighbours");
    ItemLists histories =
        Histories.collect(
                engine,
                (int) (Integer.BYTES * (share * entries / engine.size(Side.USERS) + 2)),
                (user, items) -> {
                  long hash = Hashing.mix(salt, user);
                  return Hashing.uniform(hash) >= share
                      ? null
                      : sampled(user, items, hash, leftOut);
                })
            .items();
    int[] counts = new int[engine.size(Side.ITEMS)];
    for (int item : histories.items()) {
      counts[item]++;
    }
    return ItemShares.run(
        engine,
        counts,
        new SampledHistories(histories, counts),
        8 * KEPT,
        SampledHistories::neighbours);
  }

  private static int[] sampled(int user, int[] items, long hash, LeftOut leftOut) {
    int count = 0;
    for (int item : items) {
      items[count] = item;
      count += leftOut.contains(user, item) ? 0 : 1;
    }
    int length = count;
    return length <= LONGEST_HISTORY
        ? Arrays.copyOf(items, length)
        : Arrays.stream(items, 0, length)
            .filter(item -> Hashing.uniform(Hashing.mix(hash, item)) * length < LONGEST_HISTORY)
            .toArray();
  }

  /**
   * Links new items with the others, in both directions. All users of a new item are at hand, so
   * its sums are those that a fit would find.
   *
   * @param counts each item's number of users
   * @param users for each of the added items, its users
   * @param histories each user's items, apart from the added ones
   */
  static ItemLists withNewItems(
      ItemLists old, IntUnaryOperator counts, int[] added, ItemLists users, ItemLists histories) {
    Map<Integer, List<Integer>> itemsOfUser = new HashMap<>();
    for (int k = 0; k < added.length; k++) {
      for (int user : users.items(k)) {
        itemsOfUser
            .computeIfAbsent(
                user, u -> new ArrayList<>(Arrays.stream(histories.items(u)).boxed().toList()))
            .add(added[k]);
      }
    }
    Map<Integer, Map<Integer, Float>> links = new HashMap<>();
    for (int k = 0; k < added.length; k++) {
      int item = added[k];
      Map<Integer, Double> sums = new HashMap<>();
      for (int user : users.items(k)) {
        List<Integer> own = requireNonNull(itemsOfUser.get(user));
        double weight = StrictMath.pow(own.size(), -USER_POWER);
        own.forEach(other -> sums.merge(other, weight, Double::sum));
      }
      sums.remove(item);
      sums.forEach(
          (other, sum) -> {
            link(links, item, other, sum, counts);
            link(links, other, item, sum, counts);
          });
    }
    List<ItemLists> rows = new ArrayList<>();
    for (int item = 0; item < old.rows(); item++) {
      rows.add(strongest(old.items(item), old.weights(item), links.getOrDefault(item, Map.of())));
    }
    return RowData.joined(rows);
  }

  private static void link(
      Map<Integer, Map<Integer, Float>> links,
      int from,
      int to,
      double sum,
      IntUnaryOperator counts) {
    double damping = StrictMath.pow(Math.max(1, counts.applyAsInt(to)), -ITEM_POWER);
    links
        .computeIfAbsent(from, item -> new TreeMap<>())
        .put(to, (float) (sum * damping / Math.max(1, counts.applyAsInt(from))));
  }

  /** One row, with the strongest of an item's old neighbours and its new ones. */
  private static ItemLists strongest(int[] items, float[] weights, Map<Integer, Float> more) {
    int size = items.length;
    int[] all = Arrays.copyOf(items, size + more.size());
    float[] scores = Arrays.copyOf(weights, all.length);
    for (Map.Entry<Integer, Float> link : more.entrySet()) {
      all[size] = link.getKey();
      scores[size++] = link.getValue();
    }
    int[] best = BestScores.of(scores, 0, size, KEPT);
    float[] kept = new float[best.length];
    for (int k = 0; k < best.length; k++) {
      kept[k] = scores[best[k]];
    }
    return new ItemLists(
        new int[] {0, best.length}, Arrays.stream(best).map(k -> all[k]).toArray(), kept);
  }

  private record SampledHistories(ItemLists histories, int[] counts) implements Serializable {
    ItemLists neighbours(int from, int to) {
      int[][] users = usersOf(from, to);
      float[] damping = powers(counts.length, item -> counts[item], -ITEM_POWER);
      int[] start = histories.start();
      float[] weights =
          powers(histories.rows(), user -> start[user + 1] - start[user], -USER_POWER);
      float[] sums = new float[counts.length];
      BestScores[] lists = new BestScores[to - from];
      for (int item = from; item < to; item++) {
        lists[item - from] = neighboursOf(item, users[item - from], weights, damping, sums);
      }
      return BestScores.asLists(lists);
    }

    /** The sums are all 0 before and afterwards. */
    private BestScores neighboursOf(
        int item, int[] users, float[] weights, float[] damping, float[] sums) {
      int[] start = histories.start();
      long terms = 0;
      for (int user : users) {
        add(weights[user], start[user], start[user + 1], sums);
        terms += start[user + 1] - start[user];
      }
      sums[item] = 0;
      BestScores best = new BestScores(KEPT);
      float scale = 1f / counts[item];
      // The sums are found again by the shorter way: among all items, or in the histories.
      if (terms > sums.length) {
        collect(null, 0, sums.length, sums, damping, scale, best);
      } else {
        for (int user : users) {
          collect(histories.items(), start[user], start[user + 1], sums, damping, scale, best);
        }
      }
      return best;
    }

    private void add(float weight, int from, int to, float[] sums) {
      int[] items = histories.items();
      for (int e = from; e < to; e++) {
        sums[items[e]] += weight;
      }
    }

    /** Offers the sums of some listed items, or without a list of a range, and clears them. */
    private static void collect(
        int @Nullable [] items,
        int from,
        int to,
        float[] sums,
        float[] damping,
        float scale,
        BestScores best) {
      float threshold = Math.max(Float.MIN_VALUE, best.threshold());
      for (int e = from; e < to; e++) {
        int other = items == null ? e : items[e];
        float score = sums[other] * damping[other] * scale;
        sums[other] = 0;
        if (score >= threshold) {
          best.offer(other, score);
          threshold = Math.max(threshold, best.threshold());
        }
      }
    }

    private static float[] powers(int length, IntUnaryOperator counts, double power) {
      return FloatMatrix.of(
              1, length, (i, k) -> StrictMath.pow(Math.max(1, counts.applyAsInt(k)), power))
          .data();
    }

    private int[][] usersOf(int from, int to) {
      int[][] users =
          IntStream.range(from, to).mapToObj(item -> new int[counts[item]]).toArray(int[][]::new);
      int[] filled = new int[to - from];
      for (int user = 0; user < histories.rows(); user++) {
        for (int e = histories.start()[user]; e < histories.start()[user + 1]; e++) {
          int at = histories.items()[e] - from;
          if (at >= 0 && at < users.length) {
            users[at][filled[at]++] = user;
          }
        }
      }
      return users;
    }
  }
}
