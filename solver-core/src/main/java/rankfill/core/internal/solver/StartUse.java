package rankfill.core.internal.solver;

/** What a fit is to make of the model that it starts from. */
public enum StartUse {
  /** Go on from a model of earlier data, unless it proves stale or damaged. */
  CONTINUE,

  /**
   * The same, for a model that was fitted on the entries that will test this fit. The fit must lose
   * what the model learned from them, or its test figures would flatter it.
   */
  FORGET,

  /** Go on from a fit that has just ended on nearly the same entries, in few iterations. */
  FINISH
}
