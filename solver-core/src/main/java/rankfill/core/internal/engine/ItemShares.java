package rankfill.core.internal.engine;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;

/**
 * Spreads work on the items over an engine's tasks, where that work needs no block but only data
 * that is broadcast. Each block's task takes a range of the items, so it runs in any layout.
 */
public final class ItemShares {
  /** Computes a row for each of the items from {@code from} up to {@code to}. */
  public interface ShareTask<S, R> extends Serializable {
    R run(S shared, int from, int to);
  }

  private ItemShares() {}

  /**
   * The rows of all items.
   *
   * @param work for each item, a measure of its cost
   * @param bytesPerItem about how much the result holds for each item
   */
  public static <S, R extends RowData<R>> R run(
      Engine engine, int[] work, S shared, int bytesPerItem, ShareTask<S, R> task) {
    Ranges blocks = engine.ranges(Side.USERS);
    Ranges shares = Ranges.balance(work, blocks.count());
    List<R> parts =
        engine.run(
            Side.USERS,
            (from, to) -> shareOf(blocks, from, to, shares),
            shared,
            (int) ((long) bytesPerItem * work.length / blocks.size() + 1),
            (block, items, data) -> task.run(data, items[0], items[1]));
    return RowData.joined(parts);
  }

  /** The first and the end of the items that fall to the block with these users. */
  private static int[] shareOf(Ranges blocks, int from, int to, Ranges shares) {
    // Blocks without users cannot be told apart, so they get no share.
    int[] filled =
        IntStream.range(0, blocks.count()).filter(b -> blocks.from(b) < blocks.to(b)).toArray();
    for (int k = 0; k < Math.min(filled.length, shares.count()); k++) {
      if (blocks.from(filled[k]) == from && from < to) {
        return new int[] {shares.from(k), k == filled.length - 1 ? shares.size() : shares.to(k)};
      }
    }
    return new int[2];
  }
}
