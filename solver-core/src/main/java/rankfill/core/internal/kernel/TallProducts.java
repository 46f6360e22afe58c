package rankfill.core.internal.kernel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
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

  /** A small matrix, cut into the tiles in which products take it fastest. */
  public static FloatMatrix[] tiles(Matrix right) {
    int width = right.rows() > Kernels.TILE ? Kernels.TILE : Kernels.TILE / 2;
    FloatMatrix[] tiles = new FloatMatrix[(right.columns() + width - 1) / width];
    for (int t = 0; t < tiles.length; t++) {
      int first = t * width;
      tiles[t] =
          FloatMatrix.of(
              right.rows(),
              Math.min(width, right.columns() - first),
              (i, k) -> right.get(i, first + k));
    }
    return tiles;
  }

  /** The leading {@code right.rows()} columns of a matrix times {@code right}. */
  public static FloatMatrix times(FloatMatrix tall, Matrix right, Workers workers) {
    FloatMatrix[] tiles = tiles(right);
    FloatMatrix product = new FloatMatrix(tall.rows(), right.columns());
    workers.forStrips(
        tall.rows(),
        (from, to) -> {
          Kernels kernels = KernelChoice.create();
          for (int first = from; first < to; first += HEIGHT) {
            addProduct(kernels, tall, first, Math.min(to, first + HEIGHT), tiles, product, first);
          }
        });
    return product;
  }

  /**
   * Adds some rows of {@code left}, times a matrix in {@link #tiles}, to the rows from {@code
   * firstOut} on.
   */
  public static void addProduct(
      Kernels kernels,
      FloatMatrix left,
      int from,
      int to,
      FloatMatrix[] tiles,
      FloatMatrix out,
      int firstOut) {
    for (int t = 0; t < tiles.length; t++) {
      int at = firstOut * out.stride() + t * tiles[0].stride();
      addProduct(kernels, left, from, to, tiles[t], out.data(), at, out.stride());
    }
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
    return gram(tall, null, columns, workers);
  }

  /** The same with each row's outer product times its weight, if there are weights. */
  public static Matrix gram(
      FloatMatrix tall, float @Nullable [] weights, int columns, Workers workers) {
    double[] sum = cross(tall, weights, columns, tall, true, workers);
    return Matrix.of(
        columns, columns, (i, k) -> sum[Math.max(i, k) * tall.stride() + Math.min(i, k)]);
  }

  /** leftᵀ·right for the leading columns of each. */
  public static Matrix cross(
      FloatMatrix left, int leftColumns, FloatMatrix right, int rightColumns, Workers workers) {
    double[] sum = cross(left, null, leftColumns, right, false, workers);
    return Matrix.of(leftColumns, rightColumns, (i, k) -> sum[i * right.stride() + k]);
  }

  /** Strips are added up in double precision. */
  private static double[] cross(
      FloatMatrix left,
      float @Nullable [] weights,
      int columns,
      FloatMatrix right,
      boolean lowerOnly,
      Workers workers) {
    int stride = right.stride();
    int length = left.stride() * stride;
    return workers.sum(
        left.rows(),
        length,
        (from, to) -> {
          Kernels kernels = KernelChoice.create();
          float[] part = new float[length];
          FloatMatrix some = new FloatMatrix(DEPTH, left.stride());
          for (int first = from; first < to; first += DEPTH) {
            int depth = Math.min(DEPTH, to - first);
            System.arraycopy(
                left.data(), first * left.stride(), some.data(), 0, depth * left.stride());
            for (int row = 0; weights != null && row < depth; row++) {
              some.scaleRow(row, weights[first + row]);
            }
            for (int k = 0; k < columns; k += Kernels.PANEL) {
              int width = lowerOnly ? FloatMatrix.strideFor(k + Kernels.PANEL) : stride;
              kernels.multiply(
                  some.data(),
                  k,
                  1,
                  left.stride(),
                  right,
                  first,
                  depth,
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
