package rankfill.core.internal.data;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.BulkArrays;

/**
 * A growing list of (user, item, value, weight) entries in primitive arrays. In the pieces of a
 * transposed block, the two indices trade places.
 *
 * <p>Entries may have times, which take no room until one is given. In implicit feedback, the
 * weight is what an event is worth, and a negative one marks a dislike.
 */
public final class Triples implements Serializable {
  /** The largest magnitude of a value: sums of squares of larger ones overflow. */
  public static final double LARGEST_VALUE = 1e100;

  /** The time of an entry that has none. It counts as older than all others. */
  public static final double NO_TIME = Double.NEGATIVE_INFINITY;

  private static final long serialVersionUID = 1L;
  private static final double SMALLEST_WEIGHT = 1e-30;
  private static final double LARGEST_WEIGHT = 1e30;

  private int size;
  private int[] users;
  private int[] items;
  private Values values;
  private double @Nullable [] times;

  public Triples(int capacity) {
    users = new int[capacity];
    items = new int[capacity];
    values = new Values(capacity);
  }

  /** Whether a fit can take an entry with this value and weight. */
  public static boolean usable(double value, double weight) {
    return Math.abs(value) <= LARGEST_VALUE
        && (weight == 0 || (weight >= SMALLEST_WEIGHT && weight <= LARGEST_WEIGHT));
  }

  /** The error for an entry that is not {@link #usable}. */
  public static InvalidInputException refusal(
      Object user, Object item, double value, double weight) {
    String entry = " of entry (" + user + ", " + item + ") is ";
    return new InvalidInputException(
        usable(value, 1)
            ? "The weight" + entry + weight + "; weights must be 0 or lie between 1e-30 and 1e30."
            : "The value" + entry + value + "; values must be finite numbers within ±1e100.");
  }

  public void add(int user, int item, double value, float weight) {
    if (size == users.length) {
      resize(Math.addExact(size, Math.max(16, size / 2)));
    }
    users[size] = user;
    items[size] = item;
    if (times != null) {
      times[size] = NO_TIME;
    }
    values.set(size++, value, weight);
  }

  /** Adds an entry with its time: seconds since 1970, or any number that grows with time. */
  public void add(int user, int item, double value, float weight, double time) {
    add(user, item, value, weight);
    if (times == null) {
      times = new double[users.length];
      Arrays.fill(times, 0, size, NO_TIME);
    }
    times[size - 1] = time;
  }

  /** Adds an entry of another list under new indices, with its time if that list has times. */
  public void copy(Triples source, int entry, int user, int item) {
    if (source.times == null) {
      add(user, item, source.value(entry), source.weight(entry));
    } else {
      add(user, item, source.value(entry), source.weight(entry), source.times[entry]);
    }
  }

  /** Makes room for this many entries in all, so that adding them copies nothing. */
  public void reserve(int capacity) {
    if (capacity > users.length) {
      resize(capacity);
    }
  }

  /** Gives back unused room. */
  public Triples trim() {
    if (size < users.length) {
      resize(size);
    }
    return this;
  }

  public int size() {
    return size;
  }

  public int user(int entry) {
    return users[entry];
  }

  public int item(int entry) {
    return items[entry];
  }

  /** An entry's user or item. */
  public int index(Side side, int entry) {
    return side == Side.USERS ? users[entry] : items[entry];
  }

  public double value(int entry) {
    return values.value(entry);
  }

  public float weight(int entry) {
    return values.weight(entry);
  }

  /** Whether the entries were given times. */
  public boolean timed() {
    return times != null;
  }

  /** When an entry happened, or {@link #NO_TIME}. */
  public double time(int entry) {
    return times == null ? NO_TIME : times[entry];
  }

  /** Whether an entry is a dislike: no event, and an item that is never listed for its user. */
  public boolean disliked(int entry) {
    return weight(entry) < 0;
  }

  public boolean hasDislikes() {
    return values.weighted() && IntStream.range(0, size).anyMatch(this::disliked);
  }

  /** The same entries with their indices looked up in the two tables. All else is shared. */
  public Triples renumber(int[] userTable, int[] itemTable) {
    Triples renumbered = new Triples(0);
    renumbered.size = size;
    renumbered.values = values;
    renumbered.times = times;
    renumbered.users = lookUp(users, userTable);
    renumbered.items = lookUp(items, itemTable);
    return renumbered;
  }

  /** Deals the entries, in order, to the blocks that own their rows. */
  public Triples[] split(Ranges ranges) {
    int[] owner = ranges.owners();
    int[] counts = new int[ranges.count()];
    for (int e = 0; e < size; e++) {
      counts[owner[users[e]]]++;
    }
    Triples[] pieces = Arrays.stream(counts).mapToObj(Triples::new).toArray(Triples[]::new);
    for (int e = 0; e < size; e++) {
      pieces[owner[users[e]]].copy(this, e, users[e], items[e]);
    }
    return pieces;
  }

  private int[] lookUp(int[] indices, int[] table) {
    int[] found = new int[size];
    for (int e = 0; e < size; e++) {
      found[e] = table[indices[e]];
    }
    return found;
  }

  private void resize(int capacity) {
    users = Arrays.copyOf(users, capacity);
    items = Arrays.copyOf(items, capacity);
    values.resize(capacity);
    if (times != null) {
      times = Arrays.copyOf(times, capacity);
    }
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    BulkArrays.write(out, users, size);
    BulkArrays.write(out, items, size);
    values.write(out, size);
    out.writeBoolean(times != null);
    if (times != null) {
      BulkArrays.write(out, times, size);
    }
  }

  private void readObject(ObjectInputStream in) throws IOException {
    users = BulkArrays.readInts(in);
    items = BulkArrays.readInts(in);
    values = Values.read(in);
    times = in.readBoolean() ? BulkArrays.readDoubles(in) : null;
    size = users.length;
  }
}
