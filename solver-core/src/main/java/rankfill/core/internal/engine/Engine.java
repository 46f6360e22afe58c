package rankfill.core.internal.engine;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;

/**
 * Holds the entries in blocks, and runs passes over them. The default methods are the layout in
 * which the driver holds both factors, and there are blocks by user and by item. An engine that
 * keeps one side's rows on the executors overrides them.
 */
public interface Engine extends AutoCloseable {
  /** Stands in for an argument that a pass does not need. */
  enum Nothing {
    NOTHING
  }

  /** Gives a block the rows from {@code from} up to {@code to} of its own factor. */
  interface Slicer<O> {
    O slice(int from, int to);
  }

  Ranges ranges(Side side);

  /** The threads for the solver's own dense work. */
  Workers workers();

  /**
   * Runs a pass on every block of a side.
   *
   * @param bytesPerRow about how much the result holds for each row, to keep within transfer limits
   * @return one result for each block, in block order
   */
  <O, F, R> List<R> run(Side side, Slicer<O> own, F fixed, int bytesPerRow, Pass<O, F, R> pass);

  /** Runs a pass that has no factor of its own. */
  default <F, R> List<R> run(Side side, F fixed, int bytesPerRow, Pass<Nothing, F, R> pass) {
    return run(side, (from, to) -> Nothing.NOTHING, fixed, bytesPerRow, pass);
  }

  /** The side whose rows stay on the executors, or null if the driver holds both sides' rows. */
  default @Nullable Side distributedSide() {
    return null;
  }

  /**
   * The side whose rows each have all their entries in one block. In every layout, {@link #scan}
   * works for this side.
   */
  default Side undividedSide() {
    return requireNonNullElse(distributedSide(), Side.USERS);
  }

  /** How many entries each row has. */
  default Rows<RowCounts> counts(Side side) {
    return scan(side, Nothing.NOTHING, Integer.BYTES, (block, own, shared) -> RowCounts.of(block));
  }

  /** Runs a pass that needs each row's entries together, and leaves its results with their rows. */
  default <F, R extends RowData<R>> Rows<R> scan(
      Side side, F shared, int bytesPerRow, Pass<Nothing, F, R> pass) {
    return hold(side, RowData.joined(run(side, shared, bytesPerRow, pass)));
  }

  /** Updates one side's rows against the other's, in any layout. */
  default <O extends RowData<O>, F, R extends RowData<R>> Rows<R> update(
      Rows<O> own, Rows<F> fixed, int bytesPerRow, RowPass<O, F, R> pass) {
    List<R> parts =
        run(
            own.side(),
            own.whole()::slice,
            fixed.whole(),
            bytesPerRow,
            (block, rows, other) -> pass.solve(rows, block.firstRow(), pass.sums(block, other)));
    return hold(own.side(), RowData.joined(parts));
  }

  /**
   * Wraps data that the driver has for all rows of a side, so that a solver can treat it like any
   * other rows.
   */
  default <T> Rows<T> hold(Side side, T whole) {
    return new DriverRows<>(side, new Span(0, size(side), workers()), whole);
  }

  /** The rows that {@link Rows#save} stored. */
  default <T> Rows<T> restore(Side side, Snapshot snapshot, Rows.Restorer<T> restorer) {
    return hold(side, restorer.restore(snapshot));
  }

  /**
   * Frees the memory of all rows but these and the {@link Rows#pinned} ones. A solver calls it
   * between iterations.
   */
  default void releaseAllBut(List<Rows<?>> live) {}

  default int size(Side side) {
    return ranges(side).size();
  }

  /** Releases all that the engine holds. */
  @Override
  void close();
}
