package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import rankfill.core.internal.model.Factors;

/**
 * One order of the items for all users, such as by popularity. Only as much of it is sorted as
 * lists have needed so far. Threads may share one.
 */
public final class FixedRanking {
  private final int items;
  private final IntToDoubleFunction score;
  private volatile int[] best = new int[0];

  public FixedRanking(int items, IntToDoubleFunction score) {
    this.items = items;
    this.score = score;
  }

  /** The first items that pass a filter, as the list of an unknown user. */
  public TopK.Best list(int count, ItemFilter filter) {
    int[] allowed = filter.allowed();
    int[] listed;
    if (allowed == null || allowed.length > items / 2) {
      long barred = filter.excluded().length + (allowed == null ? 0L : items - allowed.length);
      listed = Arrays.stream(best(count + barred)).filter(filter::allows).limit(count).toArray();
    } else {
      int[] passing = filter.passing(items);
      float[] scores = new float[passing.length];
      for (int k = 0; k < passing.length; k++) {
        scores[k] = (float) score.applyAsDouble(passing[k]);
      }
      listed = BestScores.among(passing, scores, count);
    }
    return new TopK.Best(
        Factors.UNKNOWN, listed, Arrays.stream(listed).mapToDouble(score).toArray());
  }

  private int[] best(long needed) {
    int[] sorted = best;
    if (sorted.length < Math.min(needed, items)) {
      float[] scores = new float[items];
      for (int item = 0; item < items; item++) {
        scores[item] = (float) score.applyAsDouble(item);
      }
      sorted = BestScores.of(scores, 0, items, (int) Math.min(items, 2 * needed));
      best = sorted;
    }
    return sorted;
  }
}
