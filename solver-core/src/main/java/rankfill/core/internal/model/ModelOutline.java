package rankfill.core.internal.model;

import rankfill.core.internal.data.Side;

/** What can be asked of a model wherever its factors lie. */
public interface ModelOutline {
  Terms terms();

  /** The number of features of each id. Offsets do not count. */
  int rank();

  /** The number of ids on a side. */
  long count(Side side);

  /** The type in which a side's ids are given back. */
  IdType type(Side side);

  /**
   * Brings the model into this JVM, so that the report's examples can be drawn from it. Of a side
   * that is too large for that, only a few ids come.
   */
  Model excerpt();

  /**
   * Brings the factors of some ids into this JVM. Ids that the model does not know are left out,
   * and the result may hold other ids as well.
   */
  ModelSide rowsOf(Side side, Ids ids);

  default boolean isImplicit() {
    return terms().isImplicit();
  }
}
