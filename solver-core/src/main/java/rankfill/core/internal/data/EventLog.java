package rankfill.core.internal.data;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.BulkArrays;
import rankfill.core.internal.PlainArrays;

/**
 * What the users of one {@link Block}, or of a model, did, in the order of time, and what they
 * disliked. The block holds each pair once, which is all that the factors need; the log also keeps
 * the repeats.
 *
 * <pre>
 *   row 0 had item 7 at time 10, item 2 at 11, and item 7 again at 15; row 1 had item 2 at 12
 *
 *   start = [0, 3, 4]     item = [7, 2, 7, 2]     time = [10, 11, 15, 12]
 * </pre>
 *
 * <p>Events at the same time are sorted by item and weight, so a log does not depend on the order
 * of the input's rows.
 */
public final class EventLog implements ItemRows<EventLog> {
  private static final long serialVersionUID = 1L;
  private static final int[] NO_ITEMS = {};

  private boolean timed;
  private int[] start;
  private int[] items;
  private double[] times;

  /** Empty if every weight is 1. */
  private float[] weights;

  /** The row of each dislike, ascending. Dislikes are few, so they get no offset for each row. */
  private int[] dislikeRows;

  private int[] dislikeItems;

  EventLog(
      boolean timed,
      int[] start,
      int[] items,
      double[] times,
      float[] weights,
      int[] dislikeRows,
      int[] dislikeItems) {
    this.timed = timed;
    this.start = start;
    this.items = items;
    this.times = times;
    this.weights = weights;
    this.dislikeRows = dislikeRows;
    this.dislikeItems = dislikeItems;
  }

  /** Decides on an event by its row and its time. */
  public interface EventTest {
    boolean keeps(int row, double time);
  }

  /** So many rows without events. */
  public static EventLog empty(int rows) {
    return new EventLog(
        true, new int[rows + 1], NO_ITEMS, new double[0], new float[0], NO_ITEMS, NO_ITEMS);
  }

  public int rows() {
    return start.length - 1;
  }

  /** Whether the input had times. If not, the log exists for its dislikes. */
  public boolean timed() {
    return timed;
  }

  /** The number of events of all rows, repeats included. Dislikes are not events. */
  public int size() {
    return items.length;
  }

  /** The position of a row's earliest event. Rows count from 0 within the block. */
  public int start(int row) {
    return start[row];
  }

  public int item(int event) {
    return items[event];
  }

  /** When an event happened, or {@link Triples#NO_TIME}. */
  public double time(int event) {
    return times[event];
  }

  /** What an event is worth: a positive number. */
  public float weight(int event) {
    return weights.length == 0 ? 1 : weights[event];
  }

  /** The items that a row's user disliked, ascending and each once. */
  public int[] dislikes(int row) {
    int found = Arrays.binarySearch(dislikeRows, row);
    if (found < 0) {
      return NO_ITEMS;
    }
    int from = found;
    int to = found;
    while (from > 0 && dislikeRows[from - 1] == row) {
      from--;
    }
    while (to < dislikeRows.length && dislikeRows[to] == row) {
      to++;
    }
    return Arrays.stream(dislikeItems, from, to).sorted().distinct().toArray();
  }

  /** The items of a row's events, ascending and each once. */
  public int[] distinctItems(int row) {
    return PlainArrays.sortedSet(Arrays.copyOfRange(items, start[row], start[row + 1]));
  }

  /** The events that pass a test, and all dislikes. */
  public EventLog filtered(EventTest test) {
    EventLogBuilder kept = new EventLogBuilder(size());
    for (int row = 0; row < rows(); row++) {
      for (int e = start[row]; e < start[row + 1]; e++) {
        if (test.keeps(row, times[e])) {
          kept.add(items[e], times[e], weight(e));
        }
      }
      kept.addDislikes(dislikes(row)).endRow();
    }
    return kept.build();
  }

  @Override
  public EventLog select(int[] chosen) {
    EventLogBuilder some = new EventLogBuilder(0);
    for (int row : chosen) {
      (row < 0 ? some : some.addRow(this, row, item -> item)).endRow();
    }
    return some.build();
  }

  @Override
  public EventLog stack(List<EventLog> parts) {
    EventLogBuilder all =
        new EventLogBuilder(parts.stream().mapToInt(EventLog::size).reduce(0, Math::addExact));
    for (EventLog part : parts) {
      for (int row = 0; row < part.rows(); row++) {
        all.addRow(part, row, item -> item).endRow();
      }
    }
    return all.build();
  }

  @Override
  public EventLog renumbered(int[] table) {
    EventLogBuilder moved = new EventLogBuilder(size());
    for (int row = 0; row < rows(); row++) {
      moved.addRow(this, row, item -> table[item]).endRow();
    }
    return moved.build();
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.writeBoolean(timed);
    BulkArrays.write(out, start, start.length);
    BulkArrays.write(out, items, items.length);
    BulkArrays.write(out, times, times.length);
    BulkArrays.write(out, weights, weights.length);
    BulkArrays.write(out, dislikeRows, dislikeRows.length);
    BulkArrays.write(out, dislikeItems, dislikeItems.length);
  }

  private void readObject(ObjectInputStream in) throws IOException {
    timed = in.readBoolean();
    start = BulkArrays.readInts(in);
    items = BulkArrays.readInts(in);
    times = BulkArrays.readDoubles(in);
    weights = BulkArrays.readFloats(in);
    dislikeRows = BulkArrays.readInts(in);
    dislikeItems = BulkArrays.readInts(in);
  }
}
