package rankfill.core.internal.engine;

import java.util.function.Consumer;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;

/** Batches for long rows. Each lies within one row, so its sums can stay in registers. */
final class RowBatches implements Batches, Batch {
  private final Kernels kernels = KernelChoice.create();
  private final int[] index;
  private final Sweep sweep;
  private int slot;
  private int from;
  private int count;

  RowBatches(Block block, Sweep sweep) {
    index = block.index();
    this.sweep = sweep;
  }

  @Override
  public int group() {
    return sweep.group();
  }

  @Override
  public void forEach(EntrySums.Request request, Consumer<Batch> visitor) {
    sweep.over(
        request.first(),
        request.end(),
        (row, position, entries) -> {
          slot = row - request.first();
          from = position;
          count = entries;
          visitor.accept(this);
        });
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
    return slot;
  }

  @Override
  public int fixedRow(int entry) {
    return index[from + entry];
  }

  @Override
  public void dots(FloatMatrix slots, FloatMatrix fixed, float[] out) {
    kernels.dots(slots.data(), slot * slots.stride(), fixed, index, from, count, out);
  }

  @Override
  public void addSquares(float[] weights, float[] values, double[] sums) {
    double sum = sums[slot];
    for (int e = 0; e < count; e++) {
      sum += weights[e] * values[e] * values[e];
    }
    sums[slot] = sum;
  }

  @Override
  public void combine(float[] coefficients, FloatMatrix fixed, FloatMatrix sums) {
    kernels.combine(coefficients, fixed, index, from, count, sums.data(), slot * sums.stride());
  }

  @Override
  public void moments(
      float[] slopes, float[] weights, FloatMatrix mean, FloatMatrix variance, FloatMatrix sums) {
    kernels.moments(
        slopes, weights, mean, variance, index, from, count, sums.data(), slot * sums.stride());
  }

  @Override
  public void gather(float[] ofFixedRows, float[] out) {
    for (int e = 0; e < count; e++) {
      out[e] = ofFixedRows[index[from + e]];
    }
  }
}
