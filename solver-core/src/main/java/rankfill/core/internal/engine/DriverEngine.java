package rankfill.core.internal.engine;

import java.util.Arrays;
import java.util.List;
import rankfill.core.Duplicates;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;

/** The engine that keeps the blocks in this JVM and runs passes on its threads. */
public final class DriverEngine implements Engine {
  /**
   * Up to here each block picks its entries out of all of them. That is quicker than dealing them
   * first, whose two copies cost a new JVM more in page faults and collections than in copying.
   */
  private static final int FEW_BLOCKS = 8;

  private final Workers workers;
  private final BySide<Ranges> cuts;
  private final List<Block> byRow;
  private final List<Block> byColumn;

  /** Blocks the entries, which come in input order. */
  public DriverEngine(
      List<Triples> entries,
      int rows,
      int columns,
      Duplicates duplicates,
      int blocks,
      int threads) {
    int[] perRow = new int[rows];
    int[] perColumn = new int[columns];
    for (Triples part : entries) {
      for (int e = 0; e < part.size(); e++) {
        perRow[part.user(e)]++;
        perColumn[part.item(e)]++;
      }
    }
    Ranges rowCut = Ranges.balance(perRow, blocks);
    Ranges columnCut = Ranges.balance(perColumn, blocks);
    workers = new Workers(threads);
    cuts = new BySide<>(rowCut, columnCut);
    if (blocks <= FEW_BLOCKS) {
      byRow =
          workers.map(
              rowCut.count(),
              b ->
                  BlockBuilder.byUser(
                      entries, rowCut.from(b), slice(perRow, rowCut, b), duplicates));
      int[] merged =
          byRow.stream().allMatch(block -> block.repeats() == 0 && block.log() == null)
              ? perColumn
              : perItem(byRow, columns);
      byColumn =
          workers.map(
              columnCut.count(),
              b -> BlockBuilder.byItem(byRow, columnCut.from(b), slice(merged, columnCut, b)));
      return;
    }
    List<Triples[]> dealt = workers.map(entries.size(), part -> entries.get(part).split(rowCut));
    byRow =
        workers.map(
            rowCut.count(), b -> BlockBuilder.byUser(pick(dealt, b), rowCut, b, duplicates));
    List<Triples[]> turned = workers.map(rowCut.count(), b -> byRow.get(b).transpose(columnCut));
    byColumn =
        workers.map(columnCut.count(), b -> BlockBuilder.byItem(pick(turned, b), columnCut, b));
  }

  private static int[] slice(int[] counts, Ranges ranges, int block) {
    return Arrays.copyOfRange(counts, ranges.from(block), ranges.to(block));
  }

  private static int[] perItem(List<Block> byUser, int items) {
    int[] counts = new int[items];
    for (Block block : byUser) {
      for (int e = 0; e < block.entries(); e++) {
        counts[block.index()[e]]++;
      }
    }
    return counts;
  }

  private static List<Triples> pick(List<Triples[]> dealt, int block) {
    return dealt.stream().map(pieces -> pieces[block]).toList();
  }

  @Override
  public Ranges ranges(Side side) {
    return cuts.get(side);
  }

  @Override
  public Workers workers() {
    return workers;
  }

  @Override
  public <O, F, R> List<R> run(
      Side side, Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass) {
    List<Block> blocks = side == Side.USERS ? byRow : byColumn;
    Ranges ranges = ranges(side);
    return workers.map(
        blocks.size(),
        b -> pass.run(blocks.get(b), own.slice(ranges.from(b), ranges.to(b)), fixed));
  }

  @Override
  public void close() {
    workers.close();
  }
}
