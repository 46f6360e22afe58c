package rankfill.core.internal.engine;

import rankfill.core.internal.data.Block;

/**
 * Visits a block's entries in an order that suits the cache.
 *
 * <p>Each entry needs a row of the fixed factor, and a large factor does not fit the cache. So the
 * factor is cut into tiles that do. A group of the block's rows first takes all its entries in the
 * first tile, then those in the second, and so on. Each row still gets its entries in the order of
 * their indices, so its sums are exactly those of a plain walk.
 */
public final class Sweep {
  /** The longest run. The factor rows it touches stay in the first-level cache between kernels. */
  public static final int RUN = 64;

  private static final int TILE_BYTES = 1 << 19;
  private static final int TILED_GROUP = 4096;
  private static final int PLAIN_GROUP = 4;

  /** With fewer entries of a row in a tile, starting a run costs more than the cache saves. */
  private static final int SHORTEST_MEAN_RUN = 32;

  private final Block block;
  private final int fixedRows;
  private final int tile;
  private final int[] cursor;

  /** Receives {@code count} entries of one row, from position {@code from} of the block on. */
  public interface Visitor {
    void visit(int row, int from, int count);
  }

  /** A sweep against a fixed factor of so many rows, each of so many bytes. */
  public Sweep(Block block, int fixedRows, int bytesPerRow) {
    this.block = block;
    this.fixedRows = fixedRows;
    double density = Math.max(1.0, block.entries()) / block.rows() / fixedRows;
    double wanted = Math.max((double) TILE_BYTES / bytesPerRow, SHORTEST_MEAN_RUN / density);
    tile = wanted * 2 > fixedRows ? fixedRows : (int) wanted;
    cursor = new int[Math.min(block.rows(), tile < fixedRows ? TILED_GROUP : PLAIN_GROUP)];
  }

  /** The most rows that one call of {@link #over} takes. */
  public int group() {
    return cursor.length;
  }

  /** Visits every entry of the block. */
  public void all(Visitor visitor) {
    for (int first = 0; first < block.rows(); first += group()) {
      over(first, Math.min(block.rows(), first + group()), visitor);
    }
  }

  /** Visits the entries of the rows from {@code first} up to {@code end}. */
  public void over(int first, int end, Visitor visitor) {
    for (int row = first; row < end; row++) {
      cursor[row - first] = block.start(row);
    }
    for (long limit = tile; limit < (long) fixedRows + tile; limit += tile) {
      for (int row = first; row < end; row++) {
        int from = cursor[row - first];
        int to =
            limit >= fixedRows
                ? block.start(row + 1)
                : firstReaching(from, block.start(row + 1), (int) limit);
        for (; from < to; from += RUN) {
          visitor.visit(row, from, Math.min(RUN, to - from));
        }
        cursor[row - first] = to;
      }
    }
  }

  private int firstReaching(int from, int end, int limit) {
    int[] index = block.index();
    int at = from;
    while (at + 8 < end && index[at + 8] < limit) {
      at += 8;
    }
    while (at < end && index[at] < limit) {
      at++;
    }
    return at;
  }
}
