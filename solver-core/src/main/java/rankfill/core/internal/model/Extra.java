package rankfill.core.internal.model;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.SelectableRows;

/**
 * Names a kind of data that only some models keep for each id. {@link Factors} selects, joins and
 * renumbers all extras alike, so a new kind needs only a constant here, and its fields in the model
 * folder.
 */
public record Extra<T extends SelectableRows<T>>(String name, Class<T> type)
    implements Serializable {
  /** What an item adds to the prior of a user who has it. Fold-in of ratings needs this. */
  public static final Extra<FloatMatrix> PATTERN = new Extra<>("pattern", FloatMatrix.class);

  /** A user's history or an item's neighbours, if lists use the neighbour term. */
  public static final Extra<ItemLists> LISTS = new Extra<>("lists", ItemLists.class);

  /** A user's events in the order of time, and dislikes. Without times, only the dislikes. */
  public static final Extra<EventLog> EVENTS = new Extra<>("events", EventLog.class);

  /**
   * How much an item was in demand, and when. Only models with times have it, like the next two.
   */
  public static final Extra<FloatMatrix> ACTIVITY = new Extra<>("activity", FloatMatrix.class);

  /** The items that users have within a few events of an item, mostly after it. */
  public static final Extra<ItemLists> SUCCESSORS = new Extra<>("successors", ItemLists.class);

  /** The items that users have directly after an item. */
  public static final Extra<ItemLists> NEXT_ITEMS = new Extra<>("nextItems", ItemLists.class);

  // A record's own two methods are linked on first use, which takes a new JVM 10 ms.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Extra<?> extra && name.equals(extra.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
