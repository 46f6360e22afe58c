package rankfill.core.internal.implicit;

import java.io.Serializable;
import java.util.BitSet;
import rankfill.core.internal.data.BySide;

/**
 * The entries that a half step treats as unobserved: those that are held back, and those of the ids
 * that {@link DominantIds} has set aside.
 */
record LeftOut(HeldBack heldBack, BySide<BitSet> setAside) implements Serializable {
  static final LeftOut NONE = new LeftOut(HeldBack.NONE, BySide.of(side -> new BitSet()));

  LeftOut with(HeldBack other) {
    return new LeftOut(other, setAside);
  }

  boolean isEmpty() {
    return heldBack.userShare() == 0 && !setsAnyAside();
  }

  boolean setsAnyAside() {
    return !setAside.users().isEmpty() || !setAside.items().isEmpty();
  }

  boolean isSetAside(int user, int item) {
    return setAside.users().get(user) || setAside.items().get(item);
  }

  boolean contains(int user, int item) {
    return isSetAside(user, item) || heldBack.holds(user, item);
  }
}
