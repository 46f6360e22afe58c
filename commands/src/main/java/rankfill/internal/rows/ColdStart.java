package rankfill.internal.rows;

/** What to predict for a user or item that the model has not seen. */
public enum ColdStart {
  /** The mean, plus whichever offset is known. */
  MEAN,
  NAN,
  /** The row is left out. */
  DROP
}
