package rankfill.core.internal.table;

import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;

/**
 * Estimates all gaps of an ordered table together, from a model in which each row depends on the
 * one before it: a vector autoregression. So a gap follows the changes of the other fields, and
 * joins its own field's known cells at both ends, even across rows that are wholly empty.
 *
 * <p>The joint distribution of two successive rows is fitted by {@link GaussianRows}. Its precision
 * matrix has the blocks [A Bᵀ; B C] for the earlier and the later row. The chain of all rows then
 * has the block B between neighbours, and C + Bᵀ C⁻¹ B on its diagonal. The likeliest values of the
 * gaps are found by successive over-relaxation.
 */
final class MarkovRows {
  /** A pair of rows is twice as wide, and costs eight times as much to fit. */
  static final int MOST_FIELDS = 100;

  private static final int SWEEPS = 20;
  private static final double RELAXATION = 1.6;

  private MarkovRows() {}

  static TableCells estimate(TableCells table, TableCells start, Workers workers) {
    int p = table.fields();
    int rows = table.rows();
    GaussianRows pairs = GaussianRows.fit(pairs(table), pairs(start), workers);
    Matrix later = Matrix.of(p, p, (a, b) -> pairs.precision(p + a, p + b));
    Matrix between = Matrix.of(p, p, (a, b) -> pairs.precision(p + a, b));
    Matrix diagonal =
        later.plus(
            1, between.transpose().times(Decompositions.inverse(later).matrix()).times(between));
    double[][] inner = new double[p][3 * p];
    double[][] last = new double[p][3 * p];
    double[][] first = new double[p][3 * p];
    for (int a = 0; a < p; a++) {
      for (int b = 0; b < p; b++) {
        inner[a][b] = between.get(a, b);
        inner[a][p + b] = diagonal.get(a, b);
        inner[a][2 * p + b] = between.get(b, a);
        last[a][b] = between.get(a, b);
        last[a][p + b] = later.get(a, b);
        first[a][p + b] = pairs.precision(a, b);
        first[a][2 * p + b] = between.get(b, a);
      }
    }

    // The rows less their mean, between two rows of zeros.
    double[] x = new double[(rows + 2) * p];
    for (int cell = 0; cell < rows * p; cell++) {
      float value = table.values()[cell];
      x[p + cell] = (Float.isNaN(value) ? start.values()[cell] : value) - pairs.mean(cell % p);
    }
    int[] gaps =
        IntStream.range(0, rows * p).filter(cell -> Float.isNaN(table.values()[cell])).toArray();
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int k = 0; k < gaps.length; k++) {
        int cell = gaps[sweep % 2 == 0 ? k : gaps.length - 1 - k];
        int row = cell / p;
        double[] weights = (row == 0 ? first : row == rows - 1 ? last : inner)[cell % p];
        x[p + cell] -= RELAXATION * dot(weights, x, row * p) / weights[p + cell % p];
      }
    }
    TableCells estimates = TableCells.zeros(rows, p);
    for (int cell : gaps) {
      estimates.values()[cell] = (float) (x[p + cell] + pairs.mean(cell % p));
    }
    return estimates;
  }

  /** Each row beside the next one. */
  private static TableCells pairs(TableCells table) {
    int p = table.fields();
    TableCells pairs = TableCells.zeros(table.rows() - 1, 2 * p);
    for (int row = 0; row < pairs.rows(); row++) {
      System.arraycopy(table.values(), row * p, pairs.values(), row * 2 * p, 2 * p);
    }
    return pairs;
  }

  private static double dot(double[] weights, double[] x, int from) {
    int p = weights.length / 3;
    double before = 0;
    double own = 0;
    double after = 0;
    for (int k = 0; k < p; k++) {
      before += weights[k] * x[from + k];
      own += weights[p + k] * x[from + p + k];
      after += weights[2 * p + k] * x[from + 2 * p + k];
    }
    return before + own + after;
  }
}
