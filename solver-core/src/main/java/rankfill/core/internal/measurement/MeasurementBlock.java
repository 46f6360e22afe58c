package rankfill.core.internal.measurement;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import rankfill.core.internal.Hashing;

/**
 * Whole measurements in compressed sparse form. Measurement i has the terms from {@code start[i]}
 * up to {@code start[i + 1]}, sorted by cell, with each cell once.
 *
 * @param keys a hash of each measurement's name, which decides whether it is held out
 */
public record MeasurementBlock(
    long[] keys,
    double[] values,
    float[] weights,
    int[] start,
    int[] rows,
    int[] columns,
    double[] coefficients)
    implements Serializable {
  /** The largest magnitude of a coefficient. With larger ones, the start's squares overflow. */
  public static final double LARGEST_COEFFICIENT = 1e20;

  private static final long LEAST_TERMS = 1 << 15;
  private static final long MOST_TERMS = 1 << 22;
  private static final int USUAL_BLOCKS = 32;

  /** A block returns a whole gradient, so it should have this many terms for each of its rows. */
  private static final int TERMS_PER_ROW = 4;

  /** A coefficient times a cell. */
  public record Term(int row, int column, double coefficient) {
    private static final Comparator<Term> ORDER =
        Comparator.comparingInt(Term::row)
            .thenComparingInt(Term::column)
            .thenComparingDouble(Term::coefficient);
  }

  /** The key of the measurement with this name. */
  public static long key(Object name) {
    return Hashing.mix(0, name.toString());
  }

  /**
   * How many blocks to make. It depends on the data alone, so that sums round alike on any engine
   * and machine.
   */
  public static int countFor(long terms, int users, int items) {
    long least = Math.max(LEAST_TERMS, (long) TERMS_PER_ROW * Math.max(users, items));
    return (int)
        Math.max(Math.min(USUAL_BLOCKS, terms / least), terms / Math.max(MOST_TERMS, least) + 1);
  }

  /** The number of measurements. */
  public int size() {
    return keys.length;
  }

  public int terms() {
    return start[size()] - start[0];
  }

  /** The measurements from {@code from} up to {@code to}. The terms are shared. */
  public MeasurementBlock slice(int from, int to) {
    return new MeasurementBlock(
        Arrays.copyOfRange(keys, from, to),
        Arrays.copyOfRange(values, from, to),
        Arrays.copyOfRange(weights, from, to),
        Arrays.copyOfRange(start, from, to + 1),
        rows,
        columns,
        coefficients);
  }

  /** A measurement's value, less what it would be if every cell were {@code center}. */
  double centred(int measurement, double center) {
    double sum = 0;
    for (int t = start[measurement]; center != 0 && t < start[measurement + 1]; t++) {
      sum += coefficients[t];
    }
    return values[measurement] - center * sum;
  }

  /** A hash of all measurements, whatever their order. */
  public long fingerprint() {
    long sum = 0;
    for (int i = 0; i < size(); i++) {
      long hash =
          Hashing.mix(
              keys[i], Double.doubleToLongBits(values[i]) + Float.floatToIntBits(weights[i]));
      for (int t = start[i]; t < start[i + 1]; t++) {
        hash =
            Hashing.mix(
                Hashing.mix(hash, (long) rows[t] << 32 | columns[t]),
                Double.doubleToLongBits(coefficients[t]));
      }
      sum += hash;
    }
    return sum;
  }

  /** Collects measurements. */
  public static final class BlockAssembler {
    private int size;
    private long[] keys = new long[16];
    private double[] values = new double[16];
    private float[] weights = new float[16];
    private int[] start = new int[17];
    private int[] rows = new int[16];
    private int[] columns = new int[16];
    private double[] coefficients = new double[16];

    public int size() {
      return size;
    }

    /** Adds a measurement. The coefficients of a cell that comes twice are added up. */
    public void add(long key, List<Term> terms, double value, float weight) {
      if (size == keys.length) {
        keys = Arrays.copyOf(keys, 2 * size);
        values = Arrays.copyOf(values, 2 * size);
        weights = Arrays.copyOf(weights, 2 * size);
        start = Arrays.copyOf(start, 2 * size + 1);
      }
      int end = start[size];
      if (Math.addExact(end, terms.size()) > rows.length) {
        int room = Math.addExact(end + terms.size(), end / 2);
        rows = Arrays.copyOf(rows, room);
        columns = Arrays.copyOf(columns, room);
        coefficients = Arrays.copyOf(coefficients, room);
      }
      Term[] sorted = terms.toArray(new Term[0]);
      Arrays.sort(sorted, Term.ORDER);
      for (Term term : sorted) {
        if (end > start[size] && rows[end - 1] == term.row() && columns[end - 1] == term.column()) {
          coefficients[end - 1] += term.coefficient();
        } else {
          rows[end] = term.row();
          columns[end] = term.column();
          coefficients[end++] = term.coefficient();
        }
      }
      keys[size] = key;
      values[size] = value;
      weights[size] = weight;
      start[++size] = end;
    }

    /** The measurements so far. */
    public MeasurementBlock build() {
      int end = start[size];
      return new MeasurementBlock(
          Arrays.copyOf(keys, size),
          Arrays.copyOf(values, size),
          Arrays.copyOf(weights, size),
          Arrays.copyOf(start, size + 1),
          Arrays.copyOf(rows, end),
          Arrays.copyOf(columns, end),
          Arrays.copyOf(coefficients, end));
    }
  }
}
