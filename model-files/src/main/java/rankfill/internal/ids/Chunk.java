package rankfill.internal.ids;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;

/**
 * Some consecutive entries of the input. A chunk numbers the ids in tables of its own, so readers
 * can fill chunks in parallel before all ids are known. {@link #indexed} translates to the indices
 * of the whole input.
 */
public final class Chunk implements Serializable {
  /** The entries at which a chunk is full: small enough to spill, large enough to share ids. */
  public static final int CAPACITY = 1 << 21;

  private static final long serialVersionUID = 1L;

  public final Ids users = new Ids();
  public final Ids items = new Ids();
  public final Triples entries = new Triples(1024);

  /** Rows that were left out because their value was empty or their weight 0. */
  public long skipped;

  /** Adds an entry whose ids are Integers, Longs or Strings. */
  public void add(Object user, Object item, double value, double weight) {
    if (weight == 0) {
      skipped++;
    } else {
      entries.add(users.addAny(user), items.addAny(item), value, (float) weight);
    }
  }

  public Ids ids(Side side) {
    return side == Side.USERS ? users : items;
  }

  /** The entries under the indices of the whole input. */
  public Triples indexed(Ids allUsers, Ids allItems) {
    return entries.renumber(locateAll(allUsers, users), locateAll(allItems, items));
  }

  /** The indices in all of some ids, each of which must be there unless the input has changed. */
  public static int[] locateAll(Ids all, Ids own) {
    int[] found = all.locate(own);
    for (int index : found) {
      if (index == Factors.UNKNOWN) {
        throw Failures.changedInput();
      }
    }
    return found;
  }

  /** The entries that have this mark, with only the ids that they use. */
  public Chunk select(boolean[] marks, boolean wanted) {
    return filtered(e -> marks[e] == wanted);
  }

  /** The entries whose positions pass a test. */
  public Chunk filtered(IntPredicate keeps) {
    return new ChunkCutter(this).select(IntStream.range(0, entries.size()).filter(keeps).toArray());
  }

  /** The entries that are no dislikes: this chunk itself, if that is all of them. */
  public Chunk withoutDislikes() {
    return entries.hasDislikes() ? filtered(e -> !entries.disliked(e)) : this;
  }

  /** The entries of some users. */
  public Chunk ofUsers(Ids wanted) {
    int[] found = wanted.locate(users);
    return filtered(e -> found[entries.user(e)] != Factors.UNKNOWN);
  }

  /** The entries of some items. */
  public Chunk ofItems(Ids wanted) {
    int[] found = wanted.locate(items);
    return filtered(e -> found[entries.item(e)] != Factors.UNKNOWN);
  }

  /** The ids of one side that have an entry in any of the chunks. */
  public static Ids idsInUse(List<Chunk> chunks, Side side) {
    Ids used = new Ids();
    for (Chunk chunk : chunks) {
      Ids own = chunk.ids(side);
      boolean[] seen = new boolean[own.size()];
      for (int e = 0; e < chunk.entries.size(); e++) {
        seen[chunk.entries.index(side, e)] = true;
      }
      for (int index = 0; index < seen.length; index++) {
        if (seen[index]) {
          used.addAny(own.get(index));
        }
      }
    }
    return used;
  }
}
