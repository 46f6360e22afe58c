package rankfill.core.internal.engine;

import java.util.Arrays;
import java.util.function.Consumer;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.PairKernels;

/**
 * Batches for short rows. A batch for each row would be nearly empty, so these run on across the
 * ends of rows.
 */
final class MixedBatches implements Batches, Batch {
  /** Enough short rows for several batches, and few enough for the first-level cache. */
  private static final int GROUP = 64;

  private final PairKernels kernels = KernelChoice.create().pairs();
  private final Block block;
  private final boolean byRow;
  private final int group;

  // Each entry's row and column in the block, and the same two arrays by their roles.
  private final int[] rows = new int[Sweep.RUN];
  private final int[] columns = new int[Sweep.RUN];
  private final int[] slots;
  private final int[] fixedRows;
  private int from;
  private int count;

  private MixedBatches(Block block, boolean byRow, int group) {
    this.block = block;
    this.byRow = byRow;
    this.group = group;
    slots = byRow ? rows : columns;
    fixedRows = byRow ? columns : rows;
  }

  static MixedBatches byRow(Block block) {
    return new MixedBatches(block, true, Math.min(block.rows(), GROUP));
  }

  static MixedBatches byColumn(Block block, int columns) {
    return new MixedBatches(block, false, columns);
  }

  @Override
  public int group() {
    return group;
  }

  @Override
  public void forEach(EntrySums.Request request, Consumer<Batch> visitor) {
    if (!byRow && request.end() - request.first() != group) {
      throw new IllegalArgumentException("A request for columns must be for all of them.");
    }
    int first = byRow ? request.first() : 0;
    int end = block.start(byRow ? request.end() : block.rows());
    int row = first;
    for (from = block.start(first); from < end; from += count) {
      count = Math.min(Sweep.RUN, end - from);
      row = setRows(row, first);
      System.arraycopy(block.index(), from, columns, 0, count);
      visitor.accept(this);
    }
  }

  /**
   * Marks where rows begin, and adds up the marks. A loop over each row's entries would mispredict
   * a branch for every row.
   *
   * @param before the row of the entry before this batch
   * @return the row of the last entry
   */
  private int setRows(int before, int first) {
    Arrays.fill(rows, 0);
    for (int row = before + 1; block.start(row) < from + count; row++) {
      rows[block.start(row) - from]++;
    }
    int row = before - first;
    for (int e = 0; e < count; e++) {
      row += rows[e];
      rows[e] = row;
    }
    return first + row;
  }

  @Override
  public int from() {
    return from;
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public int slot(int entry) {
    return slots[entry];
  }

  @Override
  public int fixedRow(int entry) {
    return fixedRows[entry];
  }

  @Override
  public void gather(float[] ofFixedRows, float[] out) {
    for (int e = 0; e < count; e++) {
      out[e] = ofFixedRows[fixedRows[e]];
    }
  }

  @Override
  public void dots(FloatMatrix own, FloatMatrix fixed, float[] out) {
    kernels.dots(own, slots, fixed, fixedRows, count, out);
  }

  @Override
  public void addSquares(float[] weights, float[] values, double[] sums) {
    for (int e = 0; e < count; e++) {
      sums[slots[e]] += weights[e] * values[e] * values[e];
    }
  }

  @Override
  public void combine(float[] coefficients, FloatMatrix fixed, FloatMatrix sums) {
    kernels.combine(coefficients, fixed, fixedRows, count, sums, slots);
  }

  @Override
  public void moments(
      float[] slopes, float[] weights, FloatMatrix mean, FloatMatrix variance, FloatMatrix sums) {
    kernels.moments(slopes, weights, mean, variance, fixedRows, count, sums, slots);
  }
}
