package rankfill.core.internal.data;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.BulkArrays;
import rankfill.core.internal.Hashing;

/**
 * The entries of a range of rows, in compressed sparse form. Every entry is held twice: in a block
 * of the matrix and in a block of its transpose, where "row" means a column of the matrix.
 *
 * <pre>
 *            0  1  2  3       firstRow = 4
 *   row 4  [ .  5  .  3 ]     start    = [0, 2, 3]
 *   row 5  [ 4  .  .  . ]     index    = [1, 3, 0]     values = [5, 3, 4]
 * </pre>
 *
 * <p>Indices rise within a row, so a block does not depend on the order in which entries came.
 */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final double[] NO_TIMES = {};

  private int firstRow;
  private long repeats;
  private long fingerprint;
  private int[] start;
  private int[] index;
  private Values values;
  private @Nullable EventLog log;

  /** For each pair, the time of its first event. It is empty if the entries have no times. */
  private double[] times = NO_TIMES;

  /** Decides on a pair by its row in the whole side, its index, and its first event's time. */
  public interface PairTest {
    boolean keeps(int row, int index, double time);
  }

  Block(
      Side side,
      int firstRow,
      int[] start,
      int[] index,
      Values values,
      long repeats,
      @Nullable EventLog log) {
    this.log = log;
    this.firstRow = firstRow;
    this.start = start;
    this.index = index;
    this.values = values;
    this.repeats = repeats;
    for (int row = 0; row < rows(); row++) {
      fingerprint += hashRow(side, row);
    }
  }

  public int firstRow() {
    return firstRow;
  }

  public int rows() {
    return start.length - 1;
  }

  public int entries() {
    return start[rows()];
  }

  /** The position of a row's first entry. Rows count from 0 within the block. */
  public int start(int row) {
    return start[row];
  }

  /** For each entry, its index on the other side. Not a copy. */
  public int[] index() {
    return index;
  }

  public Values values() {
    return values;
  }

  /** How many entries were merged away because they repeated a pair. */
  public long repeats() {
    return repeats;
  }

  /**
   * The rows' events in the order of time, and their dislikes. It is null in a block of the
   * transpose, and in one that was given neither a time nor a dislike, such as an empty one.
   */
  public @Nullable EventLog log() {
    return log;
  }

  double[] times() {
    return times;
  }

  /** Completes a block that has just been built. */
  Block withTimes(double @Nullable [] firstTimes) {
    times = firstTimes == null ? NO_TIMES : firstTimes;
    return this;
  }

  /** The pairs that pass a test, in a block of this side whose entries have times. */
  public Block filtered(Side side, PairTest test) {
    int[] keptStart = new int[start.length];
    int[] keptIndex = new int[entries()];
    Values keptValues = new Values(entries());
    int kept = 0;
    for (int row = 0; row < rows(); row++) {
      for (int e = start[row]; e < start[row + 1]; e++) {
        if (test.keeps(firstRow + row, index[e], times[e])) {
          keptIndex[kept] = index[e];
          keptValues.set(kept++, values.value(e), values.weight(e));
        }
      }
      keptStart[row + 1] = kept;
    }
    return new Block(side, firstRow, keptStart, keptIndex, keptValues, 0, null);
  }

  /**
   * A hash of the entries, by which a block that was built again is recognised. It is a sum over
   * the entries, so the total over all blocks is the same for both sides.
   */
  public long fingerprint() {
    return fingerprint;
  }

  /**
   * Splits the entries by the other side's blocks, with their two indices swapped, so that those
   * blocks can be built.
   */
  public Triples[] transpose(Ranges other) {
    int[] owner = other.owners();
    int[] counts = new int[other.count()];
    for (int e = 0; e < entries(); e++) {
      counts[owner[index[e]]]++;
    }
    Triples[] pieces = Arrays.stream(counts).mapToObj(Triples::new).toArray(Triples[]::new);
    for (int row = 0; row < rows(); row++) {
      for (int e = start[row]; e < start[row + 1]; e++) {
        Triples piece = pieces[owner[index[e]]];
        if (times.length == 0) {
          piece.add(index[e], firstRow + row, values.value(e), values.weight(e));
        } else {
          piece.add(index[e], firstRow + row, values.value(e), values.weight(e), times[e]);
        }
      }
    }
    return pieces;
  }

  /**
   * The transpose of this block alone, with a row for each of so many columns. Its indices count
   * from this block's first row.
   */
  public Block transposed(int columns) {
    return BlockBuilder.transposed(this, columnCounts(columns));
  }

  /** The entries in each of so many columns. */
  public int[] columnCounts(int columns) {
    int[] counts = new int[columns];
    for (int e = 0; e < entries(); e++) {
      counts[index[e]]++;
    }
    return counts;
  }

  private long hashRow(Side side, int row) {
    long own = (long) firstRow + row;
    long sum = 0;
    for (int e = start[row]; e < start[row + 1]; e++) {
      long cell = side == Side.USERS ? own << 32 | index[e] : (long) index[e] << 32 | own;
      long content =
          Double.doubleToRawLongBits(values.value(e)) + Float.floatToRawIntBits(values.weight(e));
      sum += Hashing.mix(cell, content);
    }
    return sum;
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.writeInt(firstRow);
    out.writeLong(repeats);
    out.writeLong(fingerprint);
    BulkArrays.write(out, start, start.length);
    BulkArrays.write(out, index, entries());
    values.write(out, entries());
    out.writeObject(log);
    BulkArrays.write(out, times, times.length);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    firstRow = in.readInt();
    repeats = in.readLong();
    fingerprint = in.readLong();
    start = BulkArrays.readInts(in);
    index = BulkArrays.readInts(in);
    values = Values.read(in);
    log = (EventLog) in.readObject();
    times = BulkArrays.readDoubles(in);
  }

  /**
   * The same entries, with each index on the other side looked up in a table. Values are shared,
   * and the log is left behind.
   */
  public Block renumbered(int[] table) {
    return new Block(
        Side.USERS,
        firstRow,
        start,
        Arrays.stream(index, 0, entries()).map(i -> table[i]).toArray(),
        values,
        repeats,
        null);
  }
}
