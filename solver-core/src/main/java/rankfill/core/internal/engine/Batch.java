package rankfill.core.internal.engine;

import rankfill.core.internal.dense.FloatMatrix;

/**
 * A few consecutive entries of a block, at most {@link Sweep#RUN}, which the kernels work on
 * together.
 *
 * <p>Each entry connects two rows. One belongs to the factor that moves, and is called the entry's
 * <i>slot</i>: it is a row of the request, and the row of the answer that the entry is summed into.
 * The other belongs to the factor that stays fixed. Arrays with a cell for each entry count from
 * the batch's first entry.
 */
public interface Batch {
  /** The first entry's position in the block. */
  int from();

  int count();

  int slot(int entry);

  int fixedRow(int entry);

  /** Sets each entry's cell of {@code out} to its fixed row's. */
  void gather(float[] ofFixedRows, float[] out);

  /** Sets each entry's cell of {@code out} to the dot product of its two rows. */
  void dots(FloatMatrix slots, FloatMatrix fixed, float[] out);

  /** Adds weight·value² to each entry's slot. */
  void addSquares(float[] weights, float[] values, double[] sums);

  /** Adds each entry's fixed row, times its coefficient, to its slot. */
  void combine(float[] coefficients, FloatMatrix fixed, FloatMatrix sums);

  /**
   * Adds three sums to each entry's slot, which has a third of its width for each: slope·mean,
   * weight·mean² and weight·variance of the entry's fixed row.
   */
  void moments(
      float[] slopes, float[] weights, FloatMatrix mean, FloatMatrix variance, FloatMatrix sums);
}
