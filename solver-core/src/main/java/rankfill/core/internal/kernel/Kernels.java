package rankfill.core.internal.kernel;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * The inner loops. Each works on a run of entries: {@code count} rows of a table, named by {@code
 * index[from]} onward. Per-entry arrays such as {@code out} start at 0. Tables are padded with
 * zeros to whole vectors, so no loop has a tail. An instance holds scratch space: one per thread.
 */
public interface Kernels {
  /** Another instance of the same kind. */
  Kernels fresh();

  /** The loops for entries of several rows, for the same thread. */
  PairKernels pairs();

  /**
   * Sets out[e] to the dot product of the vector at {@code x[at]} with the e-th row of a run of at
   * most 64.
   */
  void dots(float[] x, int at, FloatMatrix table, int[] index, int from, int count, float[] out);

  void dots(double[] x, int at, Matrix table, int[] index, int from, int count, double[] out);

  /** Adds the run's rows, each times its coefficient, to the vector at {@code sum[at]}. */
  void combine(
      float[] coefficients,
      FloatMatrix table,
      int[] index,
      int from,
      int count,
      float[] sum,
      int at);

  void combine(
      double[] coefficients, Matrix table, int[] index, int from, int count, double[] sum, int at);

  /**
   * Adds to three consecutive vectors at {@code sums[at]}: Σ slope·mean, Σ weight·mean² and Σ
   * weight·variance over the run's rows. Without a variance, only to the first two.
   */
  void moments(
      float[] slopes,
      float[] weights,
      FloatMatrix mean,
      @Nullable FloatMatrix variance,
      int[] index,
      int from,
      int count,
      float[] sums,
      int at);

  /** The rows that {@link #multiply} takes at a time. */
  int PANEL = 4;

  /**
   * {@link #multiply} is fastest if B has this stride, so wide matrices are cut into such tiles.
   */
  int TILE = 64;

  /** Whether any of the {@link #TILE} values from {@code values[at]} on reaches the threshold. */
  boolean anyReaches(float[] values, int at, float threshold);

  /**
   * C += A·B, for {@link #PANEL} rows of A and C. Each cell is summed in the order of {@link
   * #combine}.
   *
   * @param aAt where A starts; its cell (i, k) lies {@code i * aRowStep + k * aInnerStep} further
   *     on
   * @param bRow the first of B's {@code inner} rows
   * @param width the leading columns of B to use, a multiple of {@link FloatMatrix#PADDING}
   * @param cAt where C starts; its rows lie {@code cStride} apart
   */
  void multiply(
      float[] a,
      int aAt,
      int aRowStep,
      int aInnerStep,
      FloatMatrix b,
      int bRow,
      int inner,
      int width,
      float[] c,
      int cAt,
      int cStride);

  /** The dot product of two vectors whose length is a multiple of {@link FloatMatrix#PADDING}. */
  float dot(float[] a, int aAt, float[] b, int bAt, int length);
}
