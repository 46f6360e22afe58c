package rankfill.core.internal.engine;

import java.util.List;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;

/** Holds the entries, in blocks by row and by column, and runs passes over them. */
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

  default int size(Side side) {
    return ranges(side).size();
  }

  /** Releases all that the engine holds. */
  @Override
  void close();
}
