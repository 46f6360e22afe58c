package rankfill.core.internal.model;

import rankfill.core.internal.data.Side;

/** What can be told of a model without its factors, and so wherever those lie. */
public interface ModelOutline {
  Terms terms();

  /** The number of features of each id. Offsets do not count. */
  int rank();

  /** The number of ids on a side. */
  long count(Side side);

  /** The type in which a side's ids are given back. */
  IdType type(Side side);

  default boolean isImplicit() {
    return terms().isImplicit();
  }
}
