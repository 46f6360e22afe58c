package rankfill.core.internal.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * Products of tall single-precision matrices, on the kernels. They run several times faster than
 * netlib's sgemm, which would take a third of an iteration.
 */
public final class TallProducts {
  /**
   * Rows of the right factor that stay in the first-level cache while the panels pass over them.
   */
  private static final int DEPTH = 32;

  /** Rows of the left factor that stay in the second-level cache while the tiles pass over them. */
  private static final int HEIGHT = 128;

  /** 0, 1, 2, …, for the kernels that take a list of rows. */
  private static final int[] IN_ORDER = IntStream.range(0, 1024).toArray();

  private TallProducts() {}

  /** The leading {@code right.rows()} columns of a matrix times {@code right}. */
  public static FloatMatrix times(FloatMatrix tall, Matrix right, Workers workers) {
    FloatMatrix[] tiles = new FloatMatrix[(right.columns() + Kernels.TILE - 1) / Kernels.TILE];
    for (int t = 0; t < tiles.length; t++) {
      int first = t * Kernels.TILE;
      tiles[t] =
          FloatMatrix.of(
              right.rows(),
              Math.min(Kernels.TILE, right.columns() - first),
              (i, k) -> right.get(i, first + k));
    }
    FloatMatrix product = new FloatMatrix(tall.rows(), right.columns());
    int stride = product.stride();
    workers.forStrips(
        tall.rows(),
        (from, to) -> {
          Kernels kernels = KernelChoice.create();
          for (int first = from; first < to; first += HEIGHT) {
            for (int t = 0; t < tiles.length; t++) {
              addProduct(
                  kernels,
                  tall,
                  first,
                  Math.min(to, first + HEIGHT),
                  tiles[t],
                  product.data(),
                  first * stride + t * Kernels.TILE,
                  stride);
            }
          }
        });
    return product;
  }

  /**
   * Adds some rows of {@code left}, times {@code right}, to the rows that start at {@code out[at]}.
   */
  public static void addProduct(
      Kernels kernels,
      FloatMatrix left,
      int from,
      int to,
      FloatMatrix right,
      float[] out,
      int at,
      int outStride) {
    int inner = right.rows();
    int row = from;
    for (; row + Kernels.PANEL <= to; row += Kernels.PANEL) {
      kernels.multiply(
          left.data(),
          row * left.stride(),
          left.stride(),
          1,
          right,
          0,
          inner,
          right.stride(),
          out,
          at + (row - from) * outStride,
          outStride);
    }
    for (; row < to; row++) {
      int[] every = inner <= IN_ORDER.length ? IN_ORDER : IntStream.range(0, inner).toArray();
      float[] coefficients =
          Arrays.copyOfRange(left.data(), row * left.stride(), row * left.stride() + inner);
      kernels.combine(coefficients, right, every, 0, inner, out, at + (row - from) * outStride);
    }
  }

  /** The Gram matrix of the leading columns. */
  public static Matrix gram(FloatMatrix tall, int columns, Workers workers) {
    return symmetric(tall, tall, columns, workers);
  }

  /** leftᵀ·right for the leading columns, where that is known to be symmetric. */
  public static Matrix symmetric(
      FloatMatrix left, FloatMatrix right, int columns, Workers workers) {
    double[] sum = cross(left, columns, right, true, workers);
    return Matrix.of(
        columns, columns, (i, k) -> sum[Math.max(i, k) * right.stride() + Math.min(i, k)]);
  }

  /** leftᵀ·right for the leading columns of each. */
  public static Matrix cross(
      FloatMatrix left, int leftColumns, FloatMatrix right, int rightColumns, Workers workers) {
    double[] sum = cross(left, leftColumns, right, false, workers);
    return Matrix.of(leftColumns, rightColumns, (i, k) -> sum[i * right.stride() + k]);
  }

  /** Strips are added up in double precision. */
  private static double[] cross(
      FloatMatrix left, int columns, FloatMatrix right, boolean lowerOnly, Workers workers) {
    int stride = right.stride();
    int length = left.stride() * stride;
    return workers.sum(
        left.rows(),
        length,
        (from, to) -> {
          Kernels kernels = KernelChoice.create();
          float[] part = new float[length];
          for (int first = from; first < to; first += DEPTH) {
            for (int k = 0; k < columns; k += Kernels.PANEL) {
              int width = lowerOnly ? FloatMatrix.strideFor(k + Kernels.PANEL) : stride;
              kernels.multiply(
                  left.data(),
                  first * left.stride() + k,
                  1,
                  left.stride(),
                  right,
                  first,
                  Math.min(DEPTH, to - first),
                  width,
                  part,
                  k * stride,
                  stride);
            }
          }
          double[] wide = new double[length];
          for (int k = 0; k < length; k++) {
            wide[k] = part[k];
          }
          return wide;
        });
  }
}
