package rankfill.core.internal.temporal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.ranking.BestScores;
import rankfill.core.internal.ranking.UserSignals;
import rankfill.core.internal.ranking.WeightedItems;

/**
 * One user's choice among the items, as the regression sees it. Rows for all items would cost too
 * much, so it has those that the user chose, the most likely ones, and samples of the others. A
 * sampled row stands for many items.
 *
 * @param values the signals of each row's item, from the events before the cutoff
 * @param multiples how many items each row stands for
 * @param gains how much the user chose each row's item after the cutoff
 * @param traits the user's
 */
record Example(FloatMatrix values, float[] multiples, float[] gains, double[] traits) {
  /** The likeliest new items, which all get a row. */
  private static final int HEAD = 40;

  /** Of the likeliest new items up to this number, every {@link #STEP}-th gets a row. */
  private static final int LIKELY = 200;

  private static final int STEP = 4;

  /** The rows for the likeliest of the user's known items, and for a sample of all other items. */
  private static final int KNOWN = 40;

  private static final int SAMPLED = 24;

  /**
   * What a choice counts that was not among the likely items. Lists are judged by their top, so the
   * weights should not bend far for items that no list would have held.
   */
  private static final float UNLIKELY_GAIN = 0.3f;

  /**
   * Chooses the rows for the user who is loaded into the signals.
   *
   * @param scores those of all items under the default weights. They are overwritten
   * @param chosen the distinct items that the user chose, which all had events before the cutoff
   * @param listable all items that had events before the cutoff
   */
  static Example of(
      UserSignals signals, float[] scores, WeightedItems chosen, int[] listable, long seed) {
    int[] known = signals.knownItems();
    float[] ofKnown = new float[known.length];
    for (int k = 0; k < known.length; k++) {
      ofKnown[k] = scores[known[k]];
      scores[known[k]] = Float.NEGATIVE_INFINITY;
    }
    int[] likelyKnown = BestScores.among(known, ofKnown, KNOWN);
    int[] likelyNew = BestScores.of(scores, 0, scores.length, LIKELY);
    BitSet likely = new BitSet();
    IntStream.concat(Arrays.stream(likelyKnown), Arrays.stream(likelyNew)).forEach(likely::set);

    Selection rows = new Selection(chosen.items().length + KNOWN + LIKELY + SAMPLED);
    for (int k = 0; k < chosen.items().length; k++) {
      int item = chosen.items()[k];
      rows.gains[k] = (float) chosen.weights()[k] * (likely.get(item) ? 1 : UNLIKELY_GAIN);
      rows.add(item, 1);
    }
    for (int item : likelyKnown) {
      rows.add(item, 1);
    }
    SplittableRandom random = new SplittableRandom(seed);
    int phase = random.nextInt(STEP);
    for (int k = 0; k < likelyNew.length; k++) {
      if (k < HEAD || k % STEP == phase) {
        rows.add(likelyNew[k], k < HEAD ? 1 : STEP);
      }
    }
    // One item is drawn from each of several equal ranges, so that none is drawn twice.
    int ranges = Math.min(SAMPLED, listable.length);
    for (long k = 0; k < ranges; k++) {
      int from = (int) (k * listable.length / ranges);
      int to = (int) ((k + 1) * listable.length / ranges);
      int item = listable[random.nextInt(from, to)];
      if (!likely.get(item)) {
        rows.add(item, to - from);
      }
    }
    return new Example(
        signals.values(Arrays.copyOf(rows.items, rows.count)),
        Arrays.copyOf(rows.multiples, rows.count),
        Arrays.copyOf(rows.gains, rows.count),
        signals.traits());
  }

  /** The rows so far. An item gets only its first one. */
  private static final class Selection {
    final int[] items;
    final float[] multiples;
    final float[] gains;
    int count;
    private final BitSet taken = new BitSet();

    Selection(int capacity) {
      items = new int[capacity];
      multiples = new float[capacity];
      gains = new float[capacity];
    }

    void add(int item, float multiple) {
      if (!taken.get(item)) {
        taken.set(item);
        items[count] = item;
        multiples[count++] = multiple;
      }
    }
  }
}
