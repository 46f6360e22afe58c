package rankfill.core;

/**
 * What the lists of a fit with times are for. It decides which events their ranking learns from.
 */
public enum RankingGoal {
  /** Lists that are computed ahead and serve for a while, such as a day or a week. */
  PERIOD,
  /** Lists of what a user does next, as within a session. */
  NEXT
}
