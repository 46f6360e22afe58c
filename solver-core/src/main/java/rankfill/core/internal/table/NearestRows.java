package rankfill.core.internal.table;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.Workers;

/**
 * Estimates a gap from the rows that are most like its own. This finds clusters and curved
 * relations, which the linear methods miss.
 */
final class NearestRows {
  private static final int NEIGHBOURS = 24;

  /** Rows are compared with a sample of at most so many, so the time is linear in the cells. */
  private static final int MOST_CANDIDATES = 2000;

  private static final int FEWEST_CANDIDATES = 200;
  private static final double EFFORT = 3e8;

  private NearestRows() {}

  /**
   * Gives two estimates of each gap: the weighted mean of the neighbours' cells, and the linear
   * estimate, corrected by its errors in the neighbours.
   *
   * @param linear an estimate of every cell, in which a known cell had no part
   */
  static List<TableCells> estimate(TableCells table, TableCells linear, Workers workers) {
    int wanted = (int) Math.max(FEWEST_CANDIDATES, EFFORT / table.values().length);
    int count = Math.min(table.rows(), Math.min(MOST_CANDIDATES, wanted));
    int[] candidates = new int[count];
    Arrays.setAll(candidates, k -> (int) ((long) k * table.rows() / count));
    float[][] byField = new float[table.fields()][count];
    for (int field = 0; field < table.fields(); field++) {
      for (int k = 0; k < count; k++) {
        byField[field][k] =
            (table.isKnown(candidates[k], field) ? table : linear).get(candidates[k], field);
      }
    }
    TableCells means = new TableCells(table.rows(), table.fields(), linear.values().clone());
    TableCells corrected = new TableCells(table.rows(), table.fields(), linear.values().clone());
    workers.forStrips(
        table.rows(),
        (from, to) -> {
          float[] distances = new float[count];
          for (int row = from; row < to; row++) {
            int known = table.knownInRow(row);
            if (known > 0 && known < table.fields()) {
              measure(table, row, byField, distances);
              average(table, linear, row, nearest(distances, candidates, row), means, corrected);
            }
          }
        });
    return List.of(means, corrected);
  }

  /** The squared distances over the fields that the row knows. */
  private static void measure(TableCells table, int row, float[][] byField, float[] distances) {
    Arrays.fill(distances, 0);
    for (int field = 0; field < byField.length; field++) {
      if (table.isKnown(row, field)) {
        float own = table.get(row, field);
        float[] others = byField[field];
        for (int k = 0; k < distances.length; k++) {
          float difference = others[k] - own;
          distances[k] += difference * difference;
        }
      }
    }
  }

  /** The nearest other rows, the nearest first. */
  private static int[] nearest(float[] distances, int[] candidates, int row) {
    int[] best = new int[NEIGHBOURS + 1];
    int size = 0;
    for (int k = 0; k < distances.length; k++) {
      if (candidates[k] != row && (size < NEIGHBOURS || distances[k] < distances[best[size - 1]])) {
        int place = size;
        for (; place > 0 && distances[k] < distances[best[place - 1]]; place--) {
          best[place] = best[place - 1];
        }
        best[place] = k;
        size = Math.min(NEIGHBOURS, size + 1);
      }
    }
    return Arrays.stream(best, 0, size).map(k -> candidates[k]).toArray();
  }

  /** The n-th nearest row that knows a field has the weight 1 / (n + 1)^1.5. */
  private static void average(
      TableCells table,
      TableCells linear,
      int row,
      int[] neighbours,
      TableCells means,
      TableCells corrected) {
    for (int field = 0; field < table.fields(); field++) {
      if (table.isKnown(row, field)) {
        continue;
      }
      double weights = 0;
      double values = 0;
      double errors = 0;
      int place = 1;
      for (int other : neighbours) {
        if (table.isKnown(other, field)) {
          place++;
          double weight = 1 / (place * Math.sqrt(place));
          weights += weight;
          values += weight * table.get(other, field);
          errors += weight * (table.get(other, field) - linear.get(other, field));
        }
      }
      if (weights > 0) {
        means.set(row, field, values / weights);
        corrected.set(row, field, linear.get(row, field) + errors / weights);
      }
    }
  }
}
