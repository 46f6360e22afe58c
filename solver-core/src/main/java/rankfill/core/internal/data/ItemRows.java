package rankfill.core.internal.data;

import rankfill.core.internal.dense.SelectableRows;

/** Rows that name items by their indices, and so must follow when the items are renumbered. */
public interface ItemRows<T extends ItemRows<T>> extends SelectableRows<T> {
  /** Replaces each item by its entry in the table, and leaves it out if that is negative. */
  T renumbered(int[] table);
}
