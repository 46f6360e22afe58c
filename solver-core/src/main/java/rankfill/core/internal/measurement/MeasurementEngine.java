package rankfill.core.internal.measurement;

import java.io.Serializable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;

/**
 * Holds measurements in blocks, and sums over them. A measurement may touch any rows, so a block is
 * given both factors and returns its share of a whole gradient.
 */
public interface MeasurementEngine {
  /** Work on one block. It must not change its arguments. */
  interface BlockTask<F, R> extends Serializable {
    R run(MeasurementBlock block, F shared);
  }

  int size(Side side);

  /** The threads for the solver's own dense work. */
  Workers workers();

  /**
   * Runs a task on every block, and merges the results in block order.
   *
   * @param bytes about the size of one result
   */
  <F, R> R reduce(F shared, long bytes, BlockTask<F, R> task, Rows.Merge<R> merge);
}
