package rankfill.core.internal.kernel;

import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Sweep;

/**
 * Products of a tall single-precision matrix, on the entry kernels. At a few dozen columns they run
 * several times faster than netlib's sgemm, which would take a third of an iteration.
 */
public final class TallProducts {
  private TallProducts() {}

  /** The leading {@code right.rows()} columns of a matrix times {@code right}. */
  public static FloatMatrix times(FloatMatrix tall, Matrix right, Workers workers) {
    int inner = right.rows();
    FloatMatrix small = new FloatMatrix(inner, right.columns());
    for (int i = 0; i < inner; i++) {
      for (int k = 0; k < right.columns(); k++) {
        small.set(i, k, right.get(i, k));
      }
    }
    int[] every = IntStream.range(0, inner).toArray();
    FloatMatrix product = new FloatMatrix(tall.rows(), right.columns());
    workers.strips(
        tall.rows(),
        (from, to) -> {
          Kernels kernels = KernelChoice.create();
          float[] coefficients = new float[inner];
          for (int row = from; row < to; row++) {
            System.arraycopy(tall.data(), row * tall.stride(), coefficients, 0, inner);
            kernels.combine(
                coefficients, small, every, 0, inner, product.data(), row * product.stride());
          }
          return product;
        });
    return product;
  }

  /** The Gram matrix of the leading columns. Strips are added up in double precision. */
  public static Matrix gram(FloatMatrix tall, int columns, Workers workers) {
    int stride = tall.stride();
    double[] sum =
        workers.sum(
            tall.rows(),
            columns * stride,
            (from, to) -> {
              Kernels kernels = KernelChoice.create();
              int[] rows = IntStream.range(from, to).toArray();
              float[] column = new float[Sweep.RUN];
              float[] part = new float[columns * stride];
              for (int first = 0; first < rows.length; first += Sweep.RUN) {
                int count = Math.min(Sweep.RUN, rows.length - first);
                for (int k = 0; k < columns; k++) {
                  for (int e = 0; e < count; e++) {
                    column[e] = tall.get(from + first + e, k);
                  }
                  kernels.combine(column, tall, rows, first, count, part, k * stride);
                }
              }
              return IntStream.range(0, part.length).mapToDouble(k -> part[k]).toArray();
            });
    return Matrix.of(columns, columns, (i, k) -> sum[i * stride + k]);
  }
}
