package rankfill.core;

/** What becomes of a (row, column) pair that is given more than once. */
public enum Duplicates {
  /** One entry with the weighted mean of the values and the mean of the weights. */
  MEAN,
  /** The first in input order, or the earliest if the entries have times. */
  FIRST,
  /** The last in input order, or the latest if the entries have times. */
  LAST,
  MIN,
  MAX,
  /** The input is refused. */
  FAIL
}
