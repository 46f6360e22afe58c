package rankfill.core.internal.temporal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.ItemShares;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.ranking.BestScores;

/**
 * Finds the items that tend to follow each item in the users' histories. It counts how often one
 * item comes within a few events of another, each time by 1 / distance. An item's counts are
 * divided by their sum, popular followers are damped, and the best are kept. The cost is the reach
 * times the number of events. The histories are broadcast, and each task takes a share of the
 * items.
 *
 * @param reach the greatest distance that counts
 * @param backward what an item counts that came before, against one that came after. An item at the
 *     same time counts the mean of both
 */
record Successors(int reach, float backward) implements Serializable {
  /** Items that go with an item soon before or after it. */
  static final Successors NEARBY = new Successors(10, 0.3f);

  /** Items that follow an item at once. */
  static final Successors NEXT = new Successors(3, 0);

  /** Only so many of the latest events are used, which bounds the broadcast at about 50 MB. */
  static final double MOST_EVENTS = 12e6;

  private static final int KEPT = 150;
  private static final double ITEM_POWER = 0.3;

  /** Added to the sum of an item's counts, so that a rare item's few followers count less. */
  private static final float SHRINKAGE = 5;

  /**
   * The users' items in the order of time, from one time on. Each is stored as twice its index,
   * plus 1 if it has the same time as the one before. Such ties are shuffled by a hash, so that
   * neither the ids nor the order of the input can pass for a sequence.
   */
  static ItemLists sequences(Rows<EventLog> logs, double from) {
    return logs.reduce(
        (log, span) -> {
          List<int[]> sequences = new ArrayList<>();
          for (int row = 0; row < log.rows(); row++) {
            int first = log.start(row);
            while (first < log.start(row + 1) && log.time(first) < from) {
              first++;
            }
            if (log.start(row + 1) - first > 1) {
              sequences.add(sequence(log, first, log.start(row + 1), span.first() + row));
            }
          }
          return ItemLists.of(sequences);
        },
        (earlier, later) -> RowData.joined(List.of(earlier, later)));
  }

  private static int[] sequence(EventLog log, int first, int end, int user) {
    int[] sequence = new int[end - first];
    int tieStart = 0;
    for (int k = 0; k < sequence.length; k++) {
      tieStart = k > 0 && log.time(first + k) == log.time(first + k - 1) ? tieStart : k;
      int place = tieStart + Math.floorMod(Hashing.mix(user, k), k - tieStart + 1);
      sequence[k] = sequence[place] | 1;
      sequence[place] = 2 * log.item(first + k) + (place > tieStart ? 1 : 0);
    }
    return sequence;
  }

  /** Each item's followers, best first. The counts are those of the items' users. */
  ItemLists of(Engine engine, ItemLists sequences, int[] counts) {
    return ItemShares.run(
        engine,
        counts,
        new Sequences(sequences, counts),
        8 * KEPT,
        (histories, from, to) -> followers(histories, from, to));
  }

  private record Sequences(ItemLists sequences, int[] counts) implements Serializable {}

  private ItemLists followers(Sequences histories, int from, int to) {
    int items = histories.counts.length;
    float[] damping =
        FloatMatrix.of(
                1, items, (row, item) -> Math.pow(Math.max(1, histories.counts[item]), -ITEM_POWER))
            .data();
    FollowerCounts tally = new FollowerCounts(histories.sequences, items, this);
    int[][] positions = positions(histories.sequences.items(), from, to);
    List<int[]> lists = new ArrayList<>();
    List<float[]> weights = new ArrayList<>();
    float[] scores = new float[items];
    for (int item = from; item < to; item++) {
      for (int position : positions[item - from]) {
        tally.addAround(position);
      }
      float total = tally.totalWithout(item);
      for (int k = 0; k < tally.found; k++) {
        int other = tally.touched[k];
        scores[k] =
            other == item
                ? Float.NEGATIVE_INFINITY
                : tally.sums[other] * damping[other] / (total + SHRINKAGE);
      }
      int[] best = BestScores.of(scores, 0, tally.found, KEPT);
      float[] ofBest = new float[best.length];
      for (int k = 0; k < best.length; k++) {
        ofBest[k] = scores[best[k]];
        best[k] = tally.touched[best[k]];
      }
      lists.add(best);
      weights.add(ofBest);
      tally.clear();
    }
    ItemLists plain = ItemLists.of(lists);
    return new ItemLists(plain.start(), plain.items(), FloatMatrix.join(weights, some -> some));
  }

  /** For each item of a range, where it occurs among the events. */
  private static int[][] positions(int[] events, int from, int to) {
    int[] counts = new int[to - from];
    for (int event : events) {
      if (event / 2 >= from && event / 2 < to) {
        counts[event / 2 - from]++;
      }
    }
    int[][] positions = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int position = events.length - 1; position >= 0; position--) {
      int at = events[position] / 2 - from;
      if (at >= 0 && at < counts.length) {
        positions[at][--counts[at]] = position;
      }
    }
    return positions;
  }

  /** The counts of one item's followers. */
  private static final class FollowerCounts {
    final float[] sums;
    final int[] touched;
    int found;
    private final int[] events;

    /** The positions at which a user's events begin, and the end of all. */
    private final BitSet starts = new BitSet();

    // What an event counts at distance d: at 2d if its time differs, and at 2d + 1 if it is tied.
    private final float[] after;
    private final float[] before;

    FollowerCounts(ItemLists sequences, int items, Successors rule) {
      after = new float[2 * (rule.reach + 1)];
      before = new float[after.length];
      for (int k = 2; k < after.length; k++) {
        int distance = k / 2;
        float ofTie = (1 + rule.backward) / 2;
        after[k] = (k % 2 == 1 ? ofTie : 1) / distance;
        before[k] = (k % 2 == 1 ? ofTie : rule.backward) / distance;
      }
      events = sequences.items();
      sums = new float[items];
      touched = new int[items + 1];
      Arrays.stream(sequences.start()).forEach(starts::set);
    }

    /** Counts the events within reach of the one at this position, the item itself included. */
    void addAround(int position) {
      int tied = 1;
      for (int at = position + 1; at < position + after.length / 2 && !starts.get(at); at++) {
        tied &= events[at];
        add(events[at] / 2, after[2 * (at - position) + tied]);
      }
      tied = 1;
      for (int at = position - 1; at > position - before.length / 2 && !starts.get(at + 1); at--) {
        tied &= events[at + 1];
        add(events[at] / 2, before[2 * (position - at) + tied]);
      }
    }

    private void add(int other, float count) {
      float sum = sums[other];
      touched[found] = other;
      found += sum == 0 && count > 0 ? 1 : 0;
      sums[other] = sum + count;
    }

    /** Takes an item's own repeats out, and returns the sum of the other counts. */
    float totalWithout(int item) {
      sums[item] = 0;
      float total = 0;
      for (int k = 0; k < found; k++) {
        total += sums[touched[k]];
      }
      return total;
    }

    void clear() {
      for (int k = 0; k < found; k++) {
        sums[touched[k]] = 0;
      }
      found = 0;
    }
  }
}
