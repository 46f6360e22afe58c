package rankfill.internal.ids;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.PlainArrays;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;

/** Each user's items among some pairs. Immutable. */
public final class ItemSets {
  private final int[] starts;
  private final int[] items;

  /** Groups the pairs whose ids are both in these tables, under the tables' indices. */
  public ItemSets(Ids users, Ids allItems, List<Chunk> pairs) {
    starts = new int[users.size() + 2];
    int[][] userIndices = new int[pairs.size()][];
    int[][] itemIndices = new int[pairs.size()][];
    for (int c = 0; c < pairs.size(); c++) {
      Chunk chunk = pairs.get(c);
      userIndices[c] = users.locate(chunk.users);
      itemIndices[c] = allItems.locate(chunk.items);
      for (int e = 0; e < chunk.entries.size(); e++) {
        int user = userIndices[c][chunk.entries.user(e)];
        if (user != Factors.UNKNOWN && itemIndices[c][chunk.entries.item(e)] != Factors.UNKNOWN) {
          starts[user + 2]++;
        }
      }
    }
    for (int k = 1; k < starts.length; k++) {
      starts[k] = Math.addExact(starts[k], starts[k - 1]);
    }
    // starts[user + 1] now moves from the user's first place to the next user's.
    items = new int[starts[starts.length - 1]];
    for (int c = 0; c < pairs.size(); c++) {
      Chunk chunk = pairs.get(c);
      for (int e = 0; e < chunk.entries.size(); e++) {
        int user = userIndices[c][chunk.entries.user(e)];
        int item = itemIndices[c][chunk.entries.item(e)];
        if (user != Factors.UNKNOWN && item != Factors.UNKNOWN) {
          items[starts[user + 1]++] = item;
        }
      }
    }
  }

  /** A user's items, sorted and each once. */
  public int[] of(int user) {
    return PlainArrays.sortedSet(Arrays.copyOfRange(items, starts[user], starts[user + 1]));
  }
}
