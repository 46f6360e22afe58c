package rankfill.core.internal.temporal;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.engine.Rows;

/**
 * Shows a solver only the pairs whose first event lies before a cutoff. Each pass gets a filtered
 * copy of its block, which costs little beside the pass, so no second set of blocks is shuffled or
 * kept. The ids stay as they are, and some may have no entries.
 *
 * @param itemCounts the users that each item had before the cutoff
 */
record PastEngine(Engine whole, Cutoff cutoff, RowCounts itemCounts) implements Engine {
  /** The block's rows are of this side, and its indices count from that one of the other side. */
  private static Block past(Block block, Side side, int firstIndex, Cutoff cutoff) {
    return block.filtered(
        side,
        (row, index, time) -> cutoff.isPast(side == Side.USERS ? row : firstIndex + index, time));
  }

  private record PastPass<O, F, R>(Pass<O, F, R> pass, Side side, Cutoff cutoff)
      implements Pass<O, F, R> {
    @Override
    public R run(Block block, O own, F fixed) {
      return pass.run(past(block, side, 0, cutoff), own, fixed);
    }
  }

  private record PastRowPass<O, F, R>(RowPass<O, F, R> pass, Side side, Cutoff cutoff)
      implements RowPass<O, F, R> {
    @Override
    public EntrySums sums(Block block, F fixed, int firstFixed) {
      return pass.sums(past(block, side, firstFixed, cutoff), fixed, firstFixed);
    }

    @Override
    public R solve(O own, int firstRow, EntrySums entries) {
      return pass.solve(own, firstRow, entries);
    }
  }

  @Override
  public <O, F, R> List<R> run(
      Side side, Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass) {
    return whole.run(side, own, fixed, bytesPerRow, new PastPass<>(pass, side, cutoff));
  }

  @Override
  public <F, R extends RowData<R>> Rows<R> scan(
      Side side, F shared, int bytesPerRow, Pass<Nothing, F, R> pass) {
    return whole.scan(side, shared, bytesPerRow, new PastPass<>(pass, side, cutoff));
  }

  @Override
  public <O extends RowData<O>, F, R extends RowData<R>> Rows<R> update(
      Rows<O> own, Rows<F> fixed, int bytesPerRow, RowPass<O, F, R> pass) {
    return whole.update(own, fixed, bytesPerRow, new PastRowPass<>(pass, own.side(), cutoff));
  }

  @Override
  public Rows<RowCounts> counts(Side side) {
    return side == Side.ITEMS ? hold(side, itemCounts) : Engine.super.counts(side);
  }

  @Override
  public Ranges ranges(Side side) {
    return whole.ranges(side);
  }

  @Override
  public Workers workers() {
    return whole.workers();
  }

  @Override
  public @Nullable Side distributedSide() {
    return whole.distributedSide();
  }

  @Override
  public void releaseAllBut(List<Rows<?>> live) {
    whole.releaseAllBut(live);
  }

  /** The blocks belong to the whole engine. */
  @Override
  public void close() {}
}
