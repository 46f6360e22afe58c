package rankfill.internal.metrics;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A sample of a set that can be compared with a sample of another set, taken at another time. Each
 * member has a hash as its key, and one number. The sample keeps the members with the smallest keys
 * (a bottom-k sketch), so two samples pick the same members wherever their sets agree, in whatever
 * order or parts the sets were read. Immutable.
 */
public final class HashSample implements Serializable {
  /** A share that is estimated from so many members has a standard error of at most 0.4%. */
  static final int CAPACITY = 1 << 14;

  static final int MOST_BYTES = CAPACITY * (Long.BYTES + Float.BYTES);

  public static final HashSample EMPTY = new HashSample(new long[0], new float[0]);

  private static final long serialVersionUID = 1L;

  /** In rising order, each once. */
  private final long[] keys;

  private final float[] values;

  /**
   * What two samples say of their sets, within the range of keys that both cover.
   *
   * @param before the earlier sample's members in that range
   * @param now the later sample's
   * @param keys the members that both have
   * @param earlier the earlier sample's numbers for them
   * @param later the later sample's numbers for the same members, in the same order
   */
  public record Overlap(int before, int now, long[] keys, double[] earlier, double[] later) {
    public int shared() {
      return earlier.length;
    }

    /** The share of the earlier set that the later one lacks. */
    public double lost() {
      return before == 0 ? 0 : 1 - (double) shared() / before;
    }

    /** The share of the later set that the earlier one lacks. */
    public double added() {
      return now == 0 ? 0 : 1 - (double) shared() / now;
    }
  }

  /** Gathers a sample on one thread. A key that comes more than once keeps its largest number. */
  public static final class Builder {
    private long[] keys = new long[16];
    private float[] values = new float[16];
    private int size;
    private long least = Long.MAX_VALUE;
    private long greatest = Long.MIN_VALUE;
    private long greatestWanted = Long.MAX_VALUE;

    public void add(long key, double value) {
      if (key > greatestWanted) {
        return;
      }
      if (size == 2 * CAPACITY) {
        dropLargeKeys();
      } else if (size == keys.length) {
        keys = Arrays.copyOf(keys, 2 * size);
        values = Arrays.copyOf(values, 2 * size);
      }
      least = Math.min(least, key);
      greatest = Math.max(greatest, key);
      keys[size] = key;
      values[size++] = (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
    }

    private void dropLargeKeys() {
      HashSample kept = build();
      size = kept.size();
      System.arraycopy(kept.keys, 0, keys, 0, size);
      System.arraycopy(kept.values, 0, values, 0, size);
      greatestWanted = kept.greatestCovered();
      greatest = keys[size - 1];
    }

    public HashSample build() {
      long[] sorted = new long[size];
      float[] largest = new float[size];
      int count = 0;
      for (int k : nearlySorted()) {
        int at = count;
        while (at > 0 && sorted[at - 1] > keys[k]) {
          at--;
        }
        if (at > 0 && sorted[at - 1] == keys[k]) {
          largest[at - 1] = Math.max(largest[at - 1], values[k]);
          continue;
        }
        System.arraycopy(sorted, at, sorted, at + 1, count - at);
        System.arraycopy(largest, at, largest, at + 1, count++ - at);
        sorted[at] = keys[k];
        largest[at] = values[k];
      }
      count = Math.min(count, CAPACITY);
      return new HashSample(Arrays.copyOf(sorted, count), Arrays.copyOf(largest, count));
    }

    /**
     * The members' positions, ordered by which of many equal ranges their keys fall in. Hashes
     * spread evenly, so few share a range, and sorting by insertion has little left to do.
     */
    private int[] nearlySorted() {
      double scale = size / ((double) greatest - least + 1);
      int[] ranges = new int[size];
      int[] next = new int[size + 2];
      for (int k = 0; k < size; k++) {
        ranges[k] = (int) (((double) keys[k] - least) * scale);
        next[ranges[k] + 1]++;
      }
      for (int range = 0; range < size; range++) {
        next[range + 1] += next[range];
      }
      int[] order = new int[size];
      for (int k = 0; k < size; k++) {
        order[next[ranges[k]]++] = k;
      }
      return order;
    }
  }

  private HashSample(long[] keys, float[] values) {
    this.keys = keys;
    this.values = values;
  }

  public int size() {
    return keys.length;
  }

  /** The members' numbers, in rising order. */
  public float[] sortedValues() {
    float[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted;
  }

  /** Up to this key, the sample holds every member of its set. */
  private long greatestCovered() {
    return keys.length < CAPACITY ? Long.MAX_VALUE : keys[keys.length - 1];
  }

  /** Whether the set is sure not to have this key. Beyond the sample's range, nothing is sure. */
  public boolean surelyLacks(long key) {
    return key <= greatestCovered() && Arrays.binarySearch(keys, key) < 0;
  }

  /** The sample of the union of the two sets. */
  public HashSample merge(HashSample other) {
    if (size() == 0 || other.size() == 0) {
      return size() == 0 ? other : this;
    }
    int most = Math.min(CAPACITY, size() + other.size());
    long[] mergedKeys = new long[most];
    float[] mergedValues = new float[most];
    int count = 0;
    for (int i = 0, j = 0; count < most && (i < keys.length || j < other.keys.length); count++) {
      boolean mine = j == other.keys.length || (i < keys.length && keys[i] <= other.keys[j]);
      boolean theirs = i == keys.length || (j < other.keys.length && other.keys[j] <= keys[i]);
      mergedKeys[count] = mine ? keys[i] : other.keys[j];
      mergedValues[count] =
          Math.max(
              mine ? values[i++] : -Float.MAX_VALUE, theirs ? other.values[j++] : -Float.MAX_VALUE);
    }
    return new HashSample(Arrays.copyOf(mergedKeys, count), Arrays.copyOf(mergedValues, count));
  }

  /** Compares this sample with one of a later set. */
  public Overlap overlap(HashSample later) {
    long greatest = Math.min(greatestCovered(), later.greatestCovered());
    int before = countUpTo(greatest);
    int now = later.countUpTo(greatest);
    double[] mine = new double[Math.min(before, now)];
    double[] theirs = new double[mine.length];
    long[] both = new long[mine.length];
    int shared = 0;
    for (int i = 0, j = 0; i < before && j < now; ) {
      if (keys[i] < later.keys[j]) {
        i++;
      } else if (keys[i] > later.keys[j]) {
        j++;
      } else {
        both[shared] = keys[i];
        mine[shared] = values[i++];
        theirs[shared++] = later.values[j++];
      }
    }
    return new Overlap(
        before,
        now,
        Arrays.copyOf(both, shared),
        Arrays.copyOf(mine, shared),
        Arrays.copyOf(theirs, shared));
  }

  private int countUpTo(long key) {
    int at = Arrays.binarySearch(keys, key);
    return at >= 0 ? at + 1 : -at - 1;
  }

  /** The bytes that {@link #write} takes. */
  public int bytes() {
    return Integer.BYTES + size() * (Long.BYTES + Float.BYTES);
  }

  /** Writes the count, then the keys, then the numbers. */
  public void write(ByteBuffer out) {
    out.putInt(size());
    for (long key : keys) {
      out.putLong(key);
    }
    for (float value : values) {
      out.putFloat(value);
    }
  }

  public static HashSample read(ByteBuffer in) {
    long[] keys = new long[in.getInt()];
    float[] values = new float[keys.length];
    for (int k = 0; k < keys.length; k++) {
      keys[k] = in.getLong();
    }
    for (int k = 0; k < keys.length; k++) {
      values[k] = in.getFloat();
    }
    return new HashSample(keys, values);
  }
}
