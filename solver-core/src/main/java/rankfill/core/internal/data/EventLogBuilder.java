package rankfill.core.internal.data;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Writes an {@link EventLog} row by row. Each row's events must come in the order of time. */
public final class EventLogBuilder {
  private final IntStream.Builder start = IntStream.builder().add(0);
  private final IntStream.Builder dislikeRows = IntStream.builder();
  private final IntStream.Builder dislikeItems = IntStream.builder();
  private int[] items;
  private double[] times;
  private float[] weights = new float[0];
  private int rows;
  private int size;

  /** Makes room for so many events. More can be added. */
  public EventLogBuilder(int capacity) {
    items = new int[capacity];
    times = new double[capacity];
  }

  /**
   * Adds an event to the open row, or a dislike if the weight is negative. An unknown item, whose
   * index is negative, is left out.
   */
  public EventLogBuilder add(int item, double time, float weight) {
    if (item < 0) {
      return this;
    }
    if (weight < 0) {
      dislikeRows.add(rows);
      dislikeItems.add(item);
      return this;
    }
    if (size == items.length) {
      items = Arrays.copyOf(items, Math.addExact(size, Math.max(16, size / 2)));
      times = Arrays.copyOf(times, items.length);
    }
    if (weights.length > 0 || weight != 1) {
      if (weights.length < items.length) {
        int filled = weights.length;
        weights = Arrays.copyOf(weights, items.length);
        Arrays.fill(weights, filled, weights.length, 1);
      }
      weights[size] = weight;
    }
    items[size] = item;
    times[size++] = time;
    return this;
  }

  public EventLogBuilder addDislikes(int[] disliked) {
    for (int item : disliked) {
      add(item, Triples.NO_TIME, -1);
    }
    return this;
  }

  /** Adds the events and dislikes of another log's row, with each item mapped to a new index. */
  public EventLogBuilder addRow(EventLog log, int row, IntUnaryOperator index) {
    for (int e = log.start(row); e < log.start(row + 1); e++) {
      add(index.applyAsInt(log.item(e)), log.time(e), log.weight(e));
    }
    for (int item : log.dislikes(row)) {
      add(index.applyAsInt(item), Triples.NO_TIME, -1);
    }
    return this;
  }

  public EventLogBuilder endRow() {
    start.add(size);
    rows++;
    return this;
  }

  /** The log of the rows that have been ended. The builder cannot be used afterward. */
  public EventLog build() {
    return new EventLog(
        true,
        start.build().toArray(),
        size == items.length ? items : Arrays.copyOf(items, size),
        size == times.length ? times : Arrays.copyOf(times, size),
        Arrays.copyOf(weights, Math.min(size, weights.length)),
        dislikeRows.build().toArray(),
        dislikeItems.build().toArray());
  }
}
