package rankfill.core.internal.data;

import java.util.Arrays;

/**
 * Sorts one row's entries by index, stably. A radix sort on a row that sits in the cache beats both
 * a comparison sort and a second counting sort over the whole block.
 */
final class RowSorter {
  private static final int DIGIT_BITS = 7;
  private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;
  private static final int SHORT_ROW = 20;

  private final int[] counts = new int[DIGIT_MASK + 2];
  private long[] keys = new long[0];
  private long[] spare = new long[0];
  private double[] value = new double[0];
  private float[] weight = new float[0];

  void sort(int[] index, Values values, int from, int to) {
    int size = to - from;
    if (ascending(index, from, to)) {
      return;
    }
    if (keys.length < size) {
      keys = new long[size];
      spare = new long[size];
      value = new double[size];
      weight = new float[size];
    }
    int usedBits = 0;
    for (int e = 0; e < size; e++) {
      keys[e] = (long) index[from + e] << 32 | e;
      usedBits |= index[from + e];
      value[e] = values.value(from + e);
      weight[e] = values.weight(from + e);
    }
    if (size <= SHORT_ROW) {
      Arrays.sort(keys, 0, size);
    } else {
      for (int shift = 32; usedBits != 0; shift += DIGIT_BITS, usedBits >>>= DIGIT_BITS) {
        sortByDigit(size, shift);
      }
    }
    for (int e = 0; e < size; e++) {
      index[from + e] = (int) (keys[e] >>> 32);
      values.set(from + e, value[(int) keys[e]], weight[(int) keys[e]]);
    }
  }

  private static boolean ascending(int[] index, int from, int to) {
    for (int e = from + 1; e < to; e++) {
      if (index[e] < index[e - 1]) {
        return false;
      }
    }
    return true;
  }

  private void sortByDigit(int size, int shift) {
    long[] source = keys;
    long[] target = spare;
    Arrays.fill(counts, 0);
    for (int e = 0; e < size; e++) {
      counts[((int) (source[e] >>> shift) & DIGIT_MASK) + 1]++;
    }
    for (int digit = 1; digit <= DIGIT_MASK; digit++) {
      counts[digit] += counts[digit - 1];
    }
    for (int e = 0; e < size; e++) {
      target[counts[(int) (source[e] >>> shift) & DIGIT_MASK]++] = source[e];
    }
    keys = target;
    spare = source;
  }
}
