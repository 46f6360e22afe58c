package rankfill.core.internal.table;

import java.util.Arrays;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The period with which a table's rows repeat, such as a day, and two rearrangements that put
 * related cells in one row. For hourly readings of sensors:
 *
 * <pre>
 *   withinCycles   a row for each day and sensor, with a field for each hour
 *   acrossCycles   a row for each hour and sensor, with a field for each day
 * </pre>
 *
 * The first learns the shapes that a day takes, and the second which days are alike.
 */
final class Seasons {
  private static final int LONGEST_PERIOD = 400;
  private static final int FEWEST_CYCLES = 4;

  /** The period is looked for in so many fields, from about so many steps of each. */
  private static final int SAMPLED_FIELDS = 8;

  private static final int SAMPLED_STEPS = 1500;

  private final int period;

  /** Each row's cycle and phase, numbered among those that occur. */
  private final int[] cycles;

  private final int[] phases;

  private Seasons(int[] slots, int period) {
    this.period = period;
    cycles = ranks(Arrays.stream(slots).map(slot -> slot / period).toArray());
    phases = ranks(Arrays.stream(slots).map(slot -> slot % period).toArray());
  }

  private static int[] ranks(int[] numbers) {
    int[] distinct = Arrays.stream(numbers).sorted().distinct().toArray();
    return Arrays.stream(numbers).map(number -> Arrays.binarySearch(distinct, number)).toArray();
  }

  /**
   * Finds the period, or null if there is none. Cells differ more as they lie further apart, until
   * they come back into phase. The period is the first lag at which the difference has dipped
   * nearly as deep as it ever does, and dips again one period later. Deeper dips at its multiples,
   * such as the week, are left to {@link #acrossCycles}.
   */
  static @Nullable Seasons find(TableCells table, int[] slots) {
    int steps = slots[slots.length - 1] + 1;
    int longest = Math.min(LONGEST_PERIOD, steps / FEWEST_CYCLES);
    double[] differences = meanDifferences(table, slots, steps, 2 * longest);
    double[] dips = new double[longest + 2];
    for (int lag = 2; lag <= longest; lag++) {
      dips[lag] = Math.min(dip(differences, 0, lag), dip(differences, lag, 2 * lag));
    }
    double deepest = Arrays.stream(dips).max().orElse(0);
    for (int lag = 2; lag <= longest; lag++) {
      if (dips[lag] >= Math.max(0.15, 0.6 * deepest) && dips[lag] >= dips[lag + 1]) {
        return new Seasons(slots, lag);
      }
    }
    return null;
  }

  /** The share by which the difference at a lag lies below the highest since an earlier lag. */
  private static double dip(double[] differences, int earlier, int lag) {
    double highest = 0;
    for (int between = earlier + 1; between < lag; between++) {
      highest = differences[between] > highest ? differences[between] : highest;
    }
    return differences[lag] < highest ? 1 - differences[lag] / highest : 0;
  }

  /** For each lag, the mean absolute difference of known cells; NaN if there are too few pairs. */
  private static double[] meanDifferences(TableCells table, int[] slots, int steps, int longest) {
    float[] sums = new float[longest + 1];
    float[] pairs = new float[longest + 1];
    int fields = Math.min(table.fields(), SAMPLED_FIELDS);
    int stride = 1 + steps / SAMPLED_STEPS;
    for (long k = 0; k < fields; k++) {
      int field = (int) (k * table.fields() / fields);
      float[] series = new float[steps + longest];
      float[] known = new float[steps + longest];
      for (int row = 0; row < table.rows(); row++) {
        if (table.isKnown(row, field)) {
          series[slots[row]] = table.get(row, field);
          known[slots[row]] = 1;
        }
      }
      for (int step = (int) k % stride; step < steps; step += stride) {
        for (int lag = 1; known[step] > 0 && lag <= longest; lag++) {
          sums[lag] += known[step + lag] * Math.abs(series[step + lag] - series[step]);
          pairs[lag] += known[step + lag];
        }
      }
    }
    return IntStream.rangeClosed(0, longest)
        .mapToDouble(lag -> pairs[lag] < 20 ? Double.NaN : sums[lag] / pairs[lag])
        .toArray();
  }

  /** The steps in a cycle. */
  int period() {
    return period;
  }

  /** The rows in a cycle, which are fewer than its steps if some times of day never occur. */
  int rowsPerCycle() {
    return count(phases);
  }

  /** For each cell, the mean of its field's other known cells at the same phase. */
  TableCells phaseMeans(TableCells table) {
    double[][] sums = new double[rowsPerCycle()][table.fields()];
    int[][] counts = new int[sums.length][table.fields()];
    for (int row = 0; row < table.rows(); row++) {
      for (int field = 0; field < table.fields(); field++) {
        if (table.isKnown(row, field)) {
          sums[phases[row]][field] += table.get(row, field);
          counts[phases[row]][field]++;
        }
      }
    }
    TableCells means = TableCells.zeros(table.rows(), table.fields());
    for (int row = 0; row < table.rows(); row++) {
      for (int field = 0; field < table.fields(); field++) {
        boolean own = table.isKnown(row, field);
        double sum = sums[phases[row]][field] - (own ? table.get(row, field) : 0);
        means.set(row, field, sum / Math.max(1, counts[phases[row]][field] - (own ? 1 : 0)));
      }
    }
    return means;
  }

  TableCells withinCycles(TableCells table, TableCells start, BinaryOperator<TableCells> method) {
    return rearranged(table, start, method, cycles, phases);
  }

  TableCells acrossCycles(TableCells table, TableCells start, BinaryOperator<TableCells> method) {
    return rearranged(table, start, method, phases, cycles);
  }

  /** Applies a method to the rearranged table and start, and puts its estimates back in place. */
  private static TableCells rearranged(
      TableCells table,
      TableCells start,
      BinaryOperator<TableCells> method,
      int[] down,
      int[] across) {
    int fields = table.fields();
    TableCells folded = TableCells.gaps(count(down) * fields, count(across));
    TableCells foldedStart = TableCells.zeros(folded.rows(), folded.fields());
    for (int row = 0; row < table.rows(); row++) {
      for (int field = 0; field < fields; field++) {
        folded.set(down[row] * fields + field, across[row], table.get(row, field));
        foldedStart.set(down[row] * fields + field, across[row], start.get(row, field));
      }
    }
    TableCells estimates = method.apply(folded, foldedStart);
    TableCells unfolded = TableCells.zeros(table.rows(), fields);
    for (int row = 0; row < table.rows(); row++) {
      for (int field = 0; field < fields; field++) {
        unfolded.set(row, field, estimates.get(down[row] * fields + field, across[row]));
      }
    }
    return unfolded;
  }

  private static int count(int[] ranks) {
    return Arrays.stream(ranks).max().orElse(0) + 1;
  }
}
