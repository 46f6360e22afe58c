package rankfill.core.internal.temporal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.EventLogBuilder;
import rankfill.core.internal.model.EventAges;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Terms;

/**
 * Adds what users did since a fit to the events that its model holds of them. A model without times
 * keeps only the dislikes.
 */
public final class FreshEvents {
  private FreshEvents() {}

  /**
   * The events of a block's users, old and fresh. Fresh events without times happen together, after
   * all others. One with the item and the time of an old event is taken for that event, so a whole
   * history may be given again.
   *
   * @param old a row for each of the block's users, or null if the model holds nothing of them
   * @param items the model's index of each item that the block refers to
   * @return null if there is nothing to hold
   */
  public static @Nullable EventLog added(
      Terms terms, @Nullable EventLog old, Block block, int[] items) {
    EventLog fresh = block.log();
    EventLog held = old == null ? EventLog.empty(block.rows()) : old;
    boolean dislikes =
        fresh != null
            && IntStream.range(0, block.rows()).anyMatch(row -> fresh.dislikes(row).length > 0);
    if (!terms.isImplicit() || (old == null && !dislikes && !(terms instanceof RankerTerms))) {
      return null;
    }
    EventLogBuilder all = new EventLogBuilder(held.size() + block.entries());
    for (int row = 0; row < block.rows(); row++) {
      if (terms instanceof RankerTerms && fresh != null && fresh.timed()) {
        merge(held, fresh, row, items, all);
        all.addDislikes(held.dislikes(row));
      } else {
        all.addRow(held, row, item -> item);
        if (terms instanceof RankerTerms timed) {
          double now = Math.nextUp(latest(timed, held, row));
          for (int e = block.start(row); e < block.start(row + 1); e++) {
            all.add(items[block.index()[e]], now, block.values().weight(e));
          }
        }
      }
      if (fresh != null) {
        all.addDislikes(Arrays.stream(fresh.dislikes(row)).map(item -> items[item]).toArray());
      }
      all.endRow();
    }
    return all.build();
  }

  /**
   * One user's events, followed by fresh ones in the given order. Each counts as an average event.
   *
   * @param old one row, or null
   */
  public static EventLog appended(RankerTerms terms, @Nullable EventLog old, int[] items) {
    EventLog held = old == null ? EventLog.empty(1) : old;
    EventLogBuilder all =
        new EventLogBuilder(held.size() + items.length).addRow(held, 0, item -> item);
    double time = latest(terms, held, 0);
    for (int item : items) {
      time = Math.nextUp(time);
      all.add(item, time, (float) terms.weights().meanWeight());
    }
    return all.endRow().build();
  }

  /** The terms with ages that count from the latest of a model's events, fresh ones included. */
  public static RankerTerms withNewAges(RankerTerms terms, UserEvents events) {
    EventAges ages = EventAges.of(TimeSample.of(events, 0).times());
    return new RankerTerms(
        terms.implicit(), terms.weights().on(terms.weights().meanWeight(), ages));
  }

  private static double latest(RankerTerms terms, EventLog log, int row) {
    double ofFit = terms.weights().ages().latest();
    int end = log.start(row + 1);
    return end > log.start(row) ? Math.max(ofFit, log.time(end - 1)) : ofFit;
  }

  /** Merges two rows, a time at a time. */
  private static void merge(
      EventLog held, EventLog fresh, int row, int[] items, EventLogBuilder all) {
    int old = held.start(row);
    int oldEnd = held.start(row + 1);
    for (int e = fresh.start(row); e < fresh.start(row + 1); ) {
      double time = fresh.time(e);
      int sameTime = old;
      for (; old < oldEnd && held.time(old) <= time; old++) {
        all.add(held.item(old), held.time(old), held.weight(old));
        sameTime = held.time(old) < time ? old + 1 : sameTime;
      }
      int[] known = new int[old - sameTime];
      int first = sameTime;
      Arrays.setAll(known, k -> held.item(first + k));
      Arrays.sort(known);
      for (; e < fresh.start(row + 1) && fresh.time(e) == time; e++) {
        if (Arrays.binarySearch(known, items[fresh.item(e)]) < 0) {
          all.add(items[fresh.item(e)], time, fresh.weight(e));
        }
      }
    }
    for (; old < oldEnd; old++) {
      all.add(held.item(old), held.time(old), held.weight(old));
    }
  }
}
