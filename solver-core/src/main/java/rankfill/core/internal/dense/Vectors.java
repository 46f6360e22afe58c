package rankfill.core.internal.dense;

import java.util.Comparator;
import java.util.stream.IntStream;

/** Loops over arrays that share one index, which is the form that the JIT vectorises. */
public final class Vectors {
  private Vectors() {}

  /** y += factor·x, from an index on. */
  static void add(double factor, double[] x, double[] y, int from) {
    for (int k = from; k < y.length; k++) {
      y[k] += factor * x[k];
    }
  }

  /** (a, b) becomes (cos·a − sin·b, sin·a + cos·b). */
  static void rotate(double[] a, double[] b, double cos, double sin) {
    for (int k = 0; k < a.length; k++) {
      double first = a[k];
      a[k] = cos * first - sin * b[k];
      b[k] = sin * first + cos * b[k];
    }
  }

  static double dot(double[] a, double[] b) {
    return dot(a, b, a.length);
  }

  /** The dot product of the first so many numbers. */
  public static double dot(double[] a, double[] b, int length) {
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k + 1 < length; k += 2) {
      even += a[k] * b[k];
      odd += a[k + 1] * b[k + 1];
    }
    return even + odd + (k < length ? a[k] * b[k] : 0);
  }

  static double[][] identity(int n) {
    double[][] rows = new double[n][n];
    for (int k = 0; k < n; k++) {
      rows[k][k] = 1;
    }
    return rows;
  }

  /** The indices that sort values from the largest down. */
  static int[] fallingOrder(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -values[k]))
        .mapToInt(k -> k)
        .toArray();
  }
}
