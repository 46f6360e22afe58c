package rankfill.internal.backend;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;

/** The tables of the users' and the items' attributes. Either may be missing. */
public record AttributePaths(@Nullable String users, @Nullable String items) {
  public static final AttributePaths NONE = new AttributePaths(null, null);

  public @Nullable String of(Side side) {
    return side == Side.USERS ? users : items;
  }

  public boolean isEmpty() {
    return users == null && items == null;
  }
}
