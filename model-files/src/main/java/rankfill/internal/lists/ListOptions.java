package rankfill.internal.lists;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Ids;

/**
 * What all lists of one job have in common.
 *
 * @param allowed the only items that may be listed, or null for all
 * @param excludeKnown whether to leave out the items of the model's own histories
 * @param explain whether each listed item gets a reason
 */
public record ListOptions(
    ListOptions.ListKind kind,
    int top,
    @Nullable Ids allowed,
    boolean excludeKnown,
    boolean explain)
    implements Serializable {
  /** What a query is, and what its list holds. */
  public enum ListKind {
    /** A user, and the user's best items. */
    BEST,
    /** A user, and the best of the items that are given for that user. */
    CANDIDATES,
    /** An item, and the items that are most like it. */
    SIMILAR,
    /** The name of a basket, and the items that are most like those given for it. */
    BASKETS;

    public boolean isForUsers() {
      return this == BEST || this == CANDIDATES;
    }

    /** The side whose ids the queries are. The names of baskets stand where users do. */
    public Side querySide() {
      return this == SIMILAR ? Side.ITEMS : Side.USERS;
    }
  }

  public ListOptions {
    require(top > 0, "The number of recommendations must be at least 1, not %d.", top);
  }

  /** Lists of any items, without reasons. */
  public static ListOptions plain(ListKind kind, int top) {
    return new ListOptions(kind, top, null, false, false);
  }
}
