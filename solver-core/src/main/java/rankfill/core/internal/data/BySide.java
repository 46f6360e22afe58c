package rankfill.core.internal.data;

import java.io.Serializable;
import java.util.function.Function;

/** One value for the users and one for the items, so that code can be written once for both. */
public record BySide<T>(T users, T items) implements Serializable {
  /** Computes each side's value, the users' first. */
  public static <T> BySide<T> of(Function<Side, T> value) {
    return new BySide<>(value.apply(Side.USERS), value.apply(Side.ITEMS));
  }

  /** Gives one value to this side, and the second to the other side. */
  public static <T> BySide<T> of(Side side, T own, T other) {
    return side == Side.USERS ? new BySide<>(own, other) : new BySide<>(other, own);
  }

  public T get(Side side) {
    return side == Side.USERS ? users : items;
  }

  public BySide<T> with(Side side, T value) {
    return of(side, value, get(side.other()));
  }

  public <R> BySide<R> map(Function<T, R> function) {
    return new BySide<>(function.apply(users), function.apply(items));
  }
}
