package rankfill.core.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import rankfill.core.internal.Hashing;

/**
 * Chooses the known cells to hide. An error on them should be one that the real gaps will have too,
 * so they are copies of the real gaps, moved to other rows: a sensor that was off for a day is
 * hidden for another day. Where the gaps are too few for that, single cells are added.
 */
final class HiddenCells {
  private static final double SHARE = 0.125;
  private static final int MOST = 24_000;

  /** A small table is tried several times, with other cells each time, to hide about so many. */
  private static final int ENOUGH = 600;

  private static final int MOST_TRIALS = 6;
  private static final int MOST_SHIFTS = 30;

  /** A field keeps at least so many known cells. */
  private static final int KEPT = 2;

  private final TableCells table;
  private final long seed;
  private final int[] knownInField;
  private final boolean[] nearlyEmpty;
  private final BitSet used = new BitSet();
  private int shifts;

  private HiddenCells(TableCells table, long seed) {
    this.table = table;
    this.seed = seed;
    knownInField = new int[table.fields()];
    nearlyEmpty = new boolean[table.rows()];
    for (int row = 0; row < table.rows(); row++) {
      nearlyEmpty[row] = 10 * table.knownInRow(row) < table.fields();
      for (int field = 0; field < table.fields(); field++) {
        knownInField[field] += table.isKnown(row, field) ? 1 : 0;
      }
    }
    // In a table that is sparse throughout, an empty row is no event that its cells share.
    if (3L * table.known() < table.values().length) {
      Arrays.fill(nearlyEmpty, false);
    }
  }

  /**
   * The cells of each trial. No cell is in two of them.
   *
   * @param cycle gaps are moved by multiples of so many rows, so that they keep their time of day
   */
  static List<int[]> choose(TableCells table, int cycle, long seed) {
    HiddenCells chooser = new HiddenCells(table, seed);
    int each = (int) Math.min(MOST, Math.ceil(SHARE * table.known()));
    List<int[]> trials = new ArrayList<>();
    while (trials.size() < Math.min(MOST_TRIALS, Math.max(1, Math.round((double) ENOUGH / each)))) {
      trials.add(chooser.trial(each, cycle));
    }
    trials.removeIf(cells -> cells.length == 0);
    return trials;
  }

  private int[] trial(int wanted, int cycle) {
    BitSet hidden = new BitSet();
    int[] left = knownInField.clone();
    for (int tries = 0; tries < MOST_SHIFTS && hidden.cardinality() < 0.8 * wanted; tries++) {
      // Steps of the golden ratio spread the shifts evenly, however many are needed.
      double fraction = (1 / 3.0 + 0.618034 * shifts++) % 1;
      int shift = cycle * (int) (fraction * table.rows() / cycle);
      copyGaps(shift, wanted - hidden.cardinality(), hidden, left);
    }
    int missing = hidden.cardinality() < 0.8 * wanted ? wanted - hidden.cardinality() : 0;
    double share = (double) missing / (table.known() - used.cardinality() + 1);
    long draw = Hashing.mix(seed, -shifts);
    for (int cell = 0; cell < table.values().length; cell++) {
      if (isFree(cell) && Hashing.uniform(Hashing.mix(draw, cell)) < share) {
        hide(cell, hidden, left);
      }
    }
    return hidden.stream().toArray();
  }

  /** Hides a random choice of whole runs of gaps. Rows that are nearly empty go together. */
  private void copyGaps(int shift, int wanted, BitSet hidden, int[] left) {
    int rows = table.rows();
    int fields = table.fields();
    int available = 1;
    for (int row = 0; row < rows; row++) {
      for (int field = 0; field < fields; field++) {
        available +=
            !table.isKnown(row, field) && isFree((row + shift) % rows * fields + field) ? 1 : 0;
      }
    }
    double share = (double) wanted / available;
    long draw = Hashing.mix(seed, shifts);
    boolean[] taken = new boolean[fields];
    boolean rowTaken = false;
    for (int row = 0; row < rows; row++) {
      if (nearlyEmpty[row] && (row == 0 || !nearlyEmpty[row - 1])) {
        rowTaken = Hashing.uniform(Hashing.mix(draw, -1L - row)) < share;
      }
      for (int field = 0; field < fields; field++) {
        if (table.isKnown(row, field)) {
          continue;
        }
        if (row == 0 || table.isKnown(row - 1, field)) {
          // A field with the only gaps must not lose much more than its share.
          taken[field] =
              Hashing.uniform(Hashing.mix(draw, (long) row * fields + field)) < share
                  && left[field] > (1 - 2 * SHARE) * knownInField[field];
        }
        int cell = (row + shift) % rows * fields + field;
        if ((nearlyEmpty[row] ? rowTaken : taken[field]) && isFree(cell)) {
          hide(cell, hidden, left);
        }
      }
    }
  }

  private boolean isFree(int cell) {
    return !Float.isNaN(table.values()[cell]) && !used.get(cell);
  }

  private void hide(int cell, BitSet hidden, int[] left) {
    int field = cell % table.fields();
    if (left[field] > Math.max(KEPT, knownInField[field] / 2)) {
      left[field]--;
      hidden.set(cell);
      used.set(cell);
    }
  }
}
