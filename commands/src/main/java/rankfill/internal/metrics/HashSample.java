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
      keys[size] = key;
      values[size++] = (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
    }

    private void dropLargeKeys() {
      HashSample kept = build();
      size = kept.size();
      System.arraycopy(kept.keys, 0, keys, 0, size);
      System.arraycopy(kept.values, 0, values, 0, size);
      greatestWanted = kept.greatestCovered();
    }

    public HashSample build() {
      long[] sorted = Arrays.copyOf(keys, size);
      Arrays.sort(sorted);
      int count = 0;
      for (int k = 0; k < size && count < CAPACITY; k++) {
        if (count == 0 || sorted[k] != sorted[count - 1]) {
          sorted[count++] = sorted[k];
        }
      }
      float[] largest = new float[count];
      Arrays.fill(largest, -Float.MAX_VALUE);
      for (int k = 0; k < size; k++) {
        if (keys[k] <= sorted[count - 1]) {
          int at = Arrays.binarySearch(sorted, 0, count, keys[k]);
          largest[at] = Math.max(largest[at], values[k]);
        }
      }
      return new HashSample(Arrays.copyOf(sorted, count), largest);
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
    if (other.size() == 0) {
      return this;
    }
    int most = Math.min(CAPACITY, size() + other.size());
    long[] mergedKeys = new long[most];
    float[] mergedValues = new float[most];
    int count = 0;
    for (int i = 0, j = 0; count < most && (i < size() || j < other.size()); count++) {
      boolean mine = j == other.size() || (i < size() && keys[i] <= other.keys[j]);
      boolean theirs = i == size() || (j < other.size() && other.keys[j] <= keys[i]);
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
