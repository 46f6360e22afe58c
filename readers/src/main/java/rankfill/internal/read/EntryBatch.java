package rankfill.internal.read;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.layout.TextLayout;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.ReadOptions.EntryKind;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.PlainLines;
import rankfill.internal.read.text.Times;

/** What has been read of one part of the input: a chunk of entries, and a tally of the rest. */
public final class EntryBatch implements Serializable, TextLayout.EntrySink {
  private static final long serialVersionUID = 1L;
  private static final int LONGEST_KEPT_ROW = 200;

  private final Chunk chunk = new Chunk();
  private final Tally tally;
  private final EntryKind needs;

  private int capacity = Chunk.CAPACITY;
  private boolean reserved;

  EntryBatch(ReadOptions options) {
    needs = options.needs;
    tally = new Tally(options);
  }

  @Override
  public void total() {
    tally.totals++;
  }

  @Override
  public Times times() {
    return tally.times;
  }

  public Chunk chunk() {
    return chunk;
  }

  public Tally tally() {
    return tally;
  }

  /** Takes a run of plain lines, and overwrites it. */
  void entries(PlainLines run, int lines) {
    int count = admit(run, lines);
    index(run.users, count, chunk.users);
    index(run.items, count, chunk.items);
    append(run, count, chunk.entries);
    tally.rows += lines;
  }

  private int admit(PlainLines run, int lines) {
    int count = 0;
    for (int k = 0; k < lines; k++) {
      double kept = admit(run.values[k], run.weights[k]);
      run.users[count] = run.users[k];
      run.items[count] = run.items[k];
      run.values[count] = kept;
      run.weights[count] = run.weights[k];
      if (run.times != null) {
        run.times[count] = tally.times.ofNumber(run.times[k]);
      }
      count += Double.isNaN(kept) ? 0 : 1;
    }
    return count;
  }

  /** Replaces ids by their indices. Those of a sorted side need few look-ups. */
  private static void index(long[] ids, int count, Ids known) {
    long last = -1;
    int index = 0;
    for (int k = 0; k < count; k++) {
      if (ids[k] != last) {
        last = ids[k];
        index = known.add(last);
      }
      ids[k] = index;
    }
  }

  private static void append(PlainLines run, int count, Triples entries) {
    double[] times = run.times;
    for (int k = 0; k < count; k++) {
      int user = (int) run.users[k];
      int item = (int) run.items[k];
      if (times == null) {
        entries.add(user, item, run.values[k], (float) run.weights[k]);
      } else {
        entries.add(user, item, run.values[k], (float) run.weights[k], times[k]);
      }
    }
  }

  @Override
  public void entry(
      @Nullable Object user, @Nullable Object item, double value, double weight, double time) {
    if (user != null && item != null) {
      double kept = admit(value, weight);
      if (Double.isNaN(kept)) {
        return;
      }
      if (Double.isNaN(time)) {
        chunk.add(user, item, kept, weight);
      } else {
        chunk.entries.add(
            chunk.users.addAny(user), chunk.items.addAny(item), kept, (float) weight, time);
      }
    } else if (needs == EntryKind.EVENTS) {
      tally.withoutId++;
    } else {
      throw new BadRow(
          "the "
              + (user == null ? "user" : "item")
              + " id is empty"
              + (needs == EntryKind.VALUES
                  ? "; in a log of events, --implicit leaves such rows out"
                  : ""));
    }
  }

  /** The value to keep, or NaN if the row is left out. An event needs no value. */
  private double admit(double value, double weight) {
    if (weight == 0 || (Double.isNaN(value) && needs == EntryKind.VALUES)) {
      tally.empty++;
      return Double.NaN;
    }
    if (needs == EntryKind.VALUES) {
      tally.markers.add(value);
      return value;
    }
    if (weight < 0) {
      tally.dislikes++;
      return 1;
    }
    if (value <= 0 && needs == EntryKind.EVENTS) {
      tally.notPositive++;
      return Double.NaN;
    }
    return Double.isNaN(value) ? 1 : value;
  }

  /** How many more entries it takes; 0 or less once it is full, or a bad row has ended it. */
  int room() {
    return tally.fatal ? 0 : capacity - chunk.entries.size();
  }

  /**
   * Takes room for about this many entries at once, and is full when they have come. Growing and
   * trimming would touch four times the memory, which in a new process costs more than parsing.
   */
  void reserve(long expected) {
    capacity = (int) Math.min(Chunk.CAPACITY, expected);
    chunk.entries.reserve(capacity);
    reserved = true;
  }

  void reject(BadRow row, long line, String text, boolean skip) {
    tally.fatal = !skip || !row.skippable;
    if (tally.bad++ == 0 || tally.fatal) {
      tally.reason =
          row.getMessage()
              + (tally.fatal && row.skippable ? " (--on-bad-row skip would skip it)" : "");
      tally.text = text.substring(0, Math.min(text.length(), LONGEST_KEPT_ROW));
      tally.line = line;
    }
  }

  EntryBatch finish() {
    if (!reserved || room() > capacity / 8) {
      chunk.entries.trim();
    }
    tally.entries = chunk.entries.size();
    tally.userType = chunk.users.narrowestType();
    tally.itemType = chunk.items.narrowestType();
    tally.lookalikes.note(chunk);
    tally.noteTimes(chunk.entries);
    if (tally.entries > 0) {
      tally.user = chunk.users.get(0);
      tally.item = chunk.items.get(0);
      tally.value = chunk.entries.value(0);
    }
    return this;
  }
}
