package rankfill.core.internal.ranking;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;

/**
 * Two lists that need no factors, and that a model with times has to beat. Threads may share one.
 */
public final class TimedBaselines {
  private final FloatMatrix activity;
  private final FixedRanking trending;

  /** For the items of a model with times. */
  public TimedBaselines(Factors items) {
    FloatMatrix rows = requireNonNull(items.get(Extra.ACTIVITY));
    activity = rows;
    trending = new FixedRanking(items.count(), item -> rows.get(item, ItemActivity.TREND_MIDDLE));
  }

  /** The items with the most new users lately, by a half-life of a quarter of the horizon. */
  public int[] trending(int count, ItemFilter filter) {
    return trending.list(count, filter).candidates();
  }

  /** The items that a user had most often, and then the trending ones, which also break ties. */
  public int[] ownHistory(Factors users, int user, int count) {
    EventLog log = users.get(Extra.EVENTS);
    Map<Integer, Double> counts = new HashMap<>();
    if (log != null && user != Factors.UNKNOWN) {
      for (int e = log.start(user); e < log.start(user + 1); e++) {
        counts.merge(log.item(e), (double) log.weight(e), Double::sum);
      }
    }
    int[] own =
        counts.keySet().stream()
            .sorted(
                Comparator.<Integer>comparingDouble(item -> -counts.getOrDefault(item, 0.0))
                    .thenComparingDouble(item -> -activity.get(item, ItemActivity.TREND_MIDDLE))
                    .thenComparingInt(item -> item))
            .limit(count)
            .mapToInt(item -> item)
            .toArray();
    return IntStream.concat(
            Arrays.stream(own),
            Arrays.stream(trending(count - own.length, ItemFilter.ALL.without(own))))
        .toArray();
  }
}
