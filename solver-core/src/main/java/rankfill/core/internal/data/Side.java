package rankfill.core.internal.data;

/** One of the two ways to walk the matrix, and the factor that belongs to it. */
public enum Side {
  /** By row, with the factor X. */
  ROWS,
  /** By column, with the factor Y. */
  COLUMNS;

  public Side other() {
    return this == ROWS ? COLUMNS : ROWS;
  }
}
