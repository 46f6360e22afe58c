package rankfill.core.internal.engine;

import java.util.function.Consumer;
import rankfill.core.internal.data.Block;

/**
 * Cuts a block's entries into batches, in the way that is fastest for the length of its rows. In
 * every way a slot gets its entries in the order of their fixed rows, so the sums round alike. One
 * thread may use an instance.
 */
public interface Batches {
  /** If rows have fewer entries than this on average, a batch takes several rows. */
  int SHORT_ROW = 24;

  /**
   * Batches for a half step of the block's own rows. The size of the fixed factor decides whether
   * it is walked in tiles.
   */
  static Batches byRow(Block block, int fixedRows, int bytesPerRow) {
    return block.entries() < (long) SHORT_ROW * block.rows()
        ? MixedBatches.byRow(block)
        : new RowBatches(block, new Sweep(block, fixedRows, bytesPerRow));
  }

  /**
   * Batches for a half step of the other side, in which the block's own rows stay fixed. A request
   * must then be for all of its columns.
   */
  static Batches byColumn(Block block, int columns) {
    return MixedBatches.byColumn(block, columns);
  }

  /** The most rows in one request. */
  int group();

  /** Visits the entries of a request's rows. A batch is valid until the visitor returns. */
  void forEach(EntrySums.Request request, Consumer<Batch> visitor);
}
