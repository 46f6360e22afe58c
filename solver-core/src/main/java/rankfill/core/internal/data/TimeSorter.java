package rankfill.core.internal.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Puts each row of a block under construction into the order of time, and takes the dislikes out.
 * It works in place on the arrays of a {@link BlockBuilder}.
 */
final class TimeSorter {
  private final int[] items;
  private final Values values;
  private final double[] times;

  // Scratch space, as long as the longest row so far.
  private int[] order = new int[0];
  private int[] spare = new int[0];

  TimeSorter(int[] items, Values values, double[] times) {
    this.items = items;
    this.values = values;
    this.times = times;
  }

  /**
   * Sorts the rows, closes the gaps that the dislikes leave, and returns a copy as the log.
   *
   * @param start where each row starts; it is updated
   */
  EventLog sort(int[] start, boolean timed) {
    IntStream.Builder dislikeRows = IntStream.builder();
    IntStream.Builder dislikeItems = IntStream.builder();
    int kept = 0;
    int from = 0;
    for (int row = 0; row + 1 < start.length; row++) {
      int to = start[row + 1];
      sortRow(from, to);
      for (int e = from; e < to; e++) {
        if (values.weight(e) < 0) {
          dislikeRows.add(row);
          dislikeItems.add(items[e]);
        } else {
          set(kept++, items[e], values.value(e), values.weight(e), times[e]);
        }
      }
      start[row + 1] = kept;
      from = to;
    }
    float[] weights = new float[values.weighted() ? kept : 0];
    for (int e = 0; e < weights.length; e++) {
      weights[e] = values.weight(e);
    }
    return new EventLog(
        timed,
        start.clone(),
        Arrays.copyOf(items, kept),
        kept == times.length ? times : Arrays.copyOf(times, kept),
        weights,
        dislikeRows.build().toArray(),
        dislikeItems.build().toArray());
  }

  private void sortRow(int from, int to) {
    int size = to - from;
    if (order.length < size) {
      order = new int[size];
      spare = new int[size];
    }
    for (int k = 0; k < size; k++) {
      order[k] = from + k;
    }
    mergeSort(0, size);
    // Each cycle of the permutation is followed once, so that no copy of the row is needed.
    for (int first = from; first < to; first++) {
      int item = items[first];
      double value = values.value(first);
      float weight = values.weight(first);
      double time = times[first];
      int at = first;
      for (int source = order[at - from]; source != at; source = order[at - from]) {
        order[at - from] = at;
        if (source == first) {
          set(at, item, value, weight, time);
        } else {
          set(at, items[source], values.value(source), values.weight(source), times[source]);
          at = source;
        }
      }
    }
  }

  /** The JDK sorts only boxed numbers by a comparator. A row that is in order costs one pass. */
  private void mergeSort(int from, int to) {
    if (to - from < 2) {
      return;
    }
    int middle = (from + to) >>> 1;
    mergeSort(from, middle);
    mergeSort(middle, to);
    if (!precedes(order[middle], order[middle - 1])) {
      return;
    }
    System.arraycopy(order, from, spare, from, middle - from);
    for (int left = from, right = middle, at = from; left < middle; at++) {
      order[at] =
          right < to && precedes(order[right], spare[left]) ? order[right++] : spare[left++];
    }
  }

  private boolean precedes(int a, int b) {
    if (times[a] != times[b]) {
      return times[a] < times[b];
    }
    if (items[a] != items[b]) {
      return items[a] < items[b];
    }
    return values.weight(a) != values.weight(b)
        ? values.weight(a) < values.weight(b)
        : values.value(a) < values.value(b);
  }

  private void set(int at, int item, double value, float weight, double time) {
    items[at] = item;
    values.set(at, value, weight);
    times[at] = time;
  }
}
