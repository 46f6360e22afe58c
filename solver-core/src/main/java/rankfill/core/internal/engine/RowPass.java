package rankfill.core.internal.engine;

import java.io.Serializable;
import rankfill.core.internal.data.Block;

/**
 * An update of each row of one side from sums over its entries, in two parts: the sums, which need
 * the entries and the other side's rows, and the row's own arithmetic, which needs neither. So one
 * piece of code serves both layouts:
 *
 * <ul>
 *   <li>Where a block has all entries of its rows, both parts run there, a few rows at a time.
 *   <li>Where the other side stays on the executors, {@link #solve} runs on the driver for all rows
 *       at once. Each request goes to every block, which answers from its own entries and its own
 *       rows, and the answers are added up.
 * </ul>
 *
 * @param <O> the rows that move
 * @param <F> the rows of the side that stays fixed
 * @param <R> the result
 */
public interface RowPass<O, F, R> extends Serializable {
  /**
   * The sums over a block's entries, whose indices count from the first row of {@code fixed}. For
   * one thread.
   */
  default EntrySums sums(Block block, F fixed) {
    return sums(block, fixed, 0);
  }

  /**
   * The same as {@link #sums(Block, Object)}, where {@code fixed} holds only the rows of its side
   * from {@code firstFixed} on.
   */
  EntrySums sums(Block block, F fixed, int firstFixed);

  /**
   * The sums for a half step of the other side, which has so many ids, while the block's own rows
   * stay fixed. By default the block is transposed first, and a pass may override this to save that
   * copy.
   */
  default EntrySums sumsByColumn(Block block, int columns, F fixed) {
    return sums(block.transposed(columns), fixed, block.firstRow());
  }

  /** The result for these rows, of which the first has this index in its side. */
  R solve(O own, int firstRow, EntrySums entries);
}
