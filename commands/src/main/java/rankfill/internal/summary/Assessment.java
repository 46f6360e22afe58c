package rankfill.internal.summary;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import rankfill.internal.json.Records;

/**
 * A model against its baselines on test entries.
 *
 * @param baselines by name: offsets, mean, popularity, trending, ownHistory and warmStart, as far
 *     as they were measured
 * @param byActivity the same comparison within groups of users, the least active first
 * @param calibration empty for events
 */
public record Assessment(
    Figures test,
    Map<String, Figures> baselines,
    List<Group> byActivity,
    List<Interval> calibration)
    implements Records.Inline, Serializable {
  /** The name of the fitted model among the baselines of a {@link Group}. */
  public static final String MODEL = "model";

  public static final String OFFSETS = "offsets";
  public static final String MEAN = "mean";
  public static final String POPULARITY = "popularity";
  public static final String TRENDING = "trending";
  public static final String OWN_HISTORY = "ownHistory";
  public static final String WARM_START = "warmStart";

  /**
   * The users who have {@code from} to {@code to} training entries.
   *
   * @param entries their test entries
   * @param rmse by model and baseline; empty for events
   * @param ndcg by model and baseline; empty unless lists were judged
   */
  public record Group(
      long from, long to, long entries, Map<String, Double> rmse, Map<String, Double> ndcg)
      implements Serializable {}

  /** The share of test values inside the central intervals that should hold {@code nominal}. */
  public record Interval(double nominal, double observed) implements Serializable {}
}
