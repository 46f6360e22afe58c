package rankfill.internal.ids;

import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Ids;

/** Makes smaller chunks of a chunk's entries, each with only the ids that it uses. */
public final class ChunkCutter {
  private final Chunk whole;

  // Each id's index in the part that is being made, plus one; zero if it is not in that part.
  private final int[] users;
  private final int[] items;

  public ChunkCutter(Chunk whole) {
    this.whole = whole;
    users = new int[whole.users.size()];
    items = new int[whole.items.size()];
  }

  public Chunk select(int[] positions) {
    Chunk part = new Chunk();
    Triples entries = whole.entries;
    for (int e : positions) {
      part.entries.copy(
          entries,
          e,
          index(entries.user(e), whole.users, users, part.users),
          index(entries.item(e), whole.items, items, part.items));
    }
    for (int e : positions) {
      users[entries.user(e)] = 0;
      items[entries.item(e)] = 0;
    }
    part.entries.trim();
    return part;
  }

  private static int index(int index, Ids from, int[] known, Ids to) {
    if (known[index] == 0) {
      known[index] = to.addAny(from.get(index)) + 1;
    }
    return known[index] - 1;
  }
}
