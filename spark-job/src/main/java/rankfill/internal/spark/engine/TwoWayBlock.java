package rankfill.internal.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;

/**
 * All entries of a range of the distributed side. In the executors' layout there is no second set
 * of blocks, so this one serves the half steps of both sides.
 *
 * @param ids those of the block's rows, sorted
 * @param transpose null where the other side's sums are better taken from the block itself
 */
record TwoWayBlock(Ids ids, Block block, @Nullable Block transpose) implements Serializable {
  /**
   * Builds a block from its chunks, in the input's order.
   *
   * @param side the distributed side
   * @param others all ids of the other side, sorted
   * @param wideRows whether the factors will be as wide as the implicit solver's
   */
  static TwoWayBlock of(
      List<Chunk> chunks,
      Side side,
      Ids ids,
      Ids others,
      Ranges ranges,
      int number,
      Duplicates duplicates,
      boolean wideRows) {
    int first = ranges.from(number);
    if (ids.size() != ranges.to(number) - first) {
      throw Failures.changedInput();
    }
    List<Triples> pieces = new ArrayList<>();
    for (Chunk chunk : chunks) {
      Triples given = side == Side.USERS ? chunk.indexed(ids, others) : chunk.indexed(others, ids);
      Triples piece = new Triples(given.size());
      for (int e = 0; e < given.size(); e++) {
        piece.copy(given, e, first + given.index(side, e), given.index(side.other(), e));
      }
      pieces.add(piece);
    }
    Block block = BlockBuilder.byUser(pieces, ranges, number, duplicates);
    // Walking the block scatters into the other side's sums, and walking its transpose gathers from
    // its own rows. The smaller table is the better one to jump about in, but wide rows cost too
    // much to rewrite for each entry.
    boolean gather = wideRows || others.size() > block.rows();
    return new TwoWayBlock(ids, block, gather ? block.transposed(others.size()) : null);
  }

  /** A pass's sums for the other side, which has so many ids, against this block's rows. */
  <F> EntrySums sumsForOthers(RowPass<?, F, ?> pass, int others, F rows) {
    return transpose == null
        ? pass.sumsByColumn(block, others, rows)
        : pass.sums(transpose, rows, block.firstRow());
  }
}
