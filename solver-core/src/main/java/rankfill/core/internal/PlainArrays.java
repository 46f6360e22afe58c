package rankfill.core.internal;

import java.util.Arrays;

/** Operations on primitive arrays that {@link Arrays} lacks. */
public final class PlainArrays {
  private PlainArrays() {}

  /** The distinct indices in rising order, without unknown (negative) ones. It reuses the array. */
  public static int[] sortedSet(int[] indices) {
    Arrays.sort(indices);
    int size = 0;
    for (int index : indices) {
      if (index >= 0 && (size == 0 || index != indices[size - 1])) {
        indices[size++] = index;
      }
    }
    return size == indices.length ? indices : Arrays.copyOf(indices, size);
  }

  /** sums += factor·values, in a loop that the JIT vectorises. */
  public static void addScaled(float factor, float[] values, float[] sums) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += factor * values[k];
    }
  }

  public static double sumOfSquares(double[] numbers) {
    double sum = 0;
    for (double number : numbers) {
      sum += number * number;
    }
    return sum;
  }
}
