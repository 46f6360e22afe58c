package rankfill.core.internal.table;

import static rankfill.core.internal.dense.Vectors.dot;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;

/**
 * Estimates each cell by a linear regression on the other known cells of its row. The rows are
 * taken as draws from one normal distribution, whose mean and covariance are fitted by
 * expectation-maximisation. Unlike a low-rank fit, this loses nothing on a table of few fields.
 *
 * <p>With the precision matrix P, and x a row less the mean, the gaps m follow from the known cells
 * o as x_m = -P_mm⁻¹ P_mo x_o, and have the covariance P_mm⁻¹.
 */
final class GaussianRows {
  /** A row costs the cube of its width, so wider tables are cut into groups of fields. */
  static final int MOST_FIELDS = 128;

  /** The covariance is learned from a sample of the rows, of this size for each field. */
  private static final int ROWS_PER_FIELD = 30;

  /** The multiplications to spend on learning, which set the number of iterations. */
  private static final double EFFORT = 1e8;

  private static final int CHUNK = 128;

  private final TableCells table;
  private final int first;
  private final int width;
  private final double[] mean;
  private double[][] precision;

  private GaussianRows(TableCells table, int first, int end) {
    this.table = table;
    this.first = first;
    width = end - first;
    mean = new double[width];
    precision = new double[width][width];
  }

  /**
   * Estimates every cell. A known cell is left out of its own estimate.
   *
   * @param start a first guess at the gaps, which spares iterations
   * @param groupSize the most fields that are regressed on each other
   */
  static TableCells estimate(TableCells table, TableCells start, int groupSize, Workers workers) {
    TableCells estimates = TableCells.zeros(table.rows(), table.fields());
    int groups = (table.fields() + groupSize - 1) / groupSize;
    for (long group = 0; group < groups; group++) {
      GaussianRows model =
          new GaussianRows(
              table,
              (int) (group * table.fields() / groups),
              (int) ((group + 1) * table.fields() / groups));
      model.learn(start, EFFORT / groups, workers);
      workers.forEach(
          (table.rows() + CHUNK - 1) / CHUNK,
          chunk -> {
            Conditional row = model.new Conditional();
            for (int i = chunk * CHUNK; i < Math.min(table.rows(), (chunk + 1) * CHUNK); i++) {
              row.solve(i);
              row.writeEstimates(i, estimates);
            }
          });
    }
    return estimates;
  }

  /** Fits one distribution to all fields. */
  static GaussianRows fit(TableCells table, TableCells start, Workers workers) {
    GaussianRows model = new GaussianRows(table, 0, table.fields());
    model.learn(start, EFFORT, workers);
    return model;
  }

  double mean(int field) {
    return mean[field];
  }

  double precision(int field, int other) {
    return precision[field][other];
  }

  private void learn(TableCells start, double effort, Workers workers) {
    int[] all = IntStream.range(0, table.rows()).filter(i -> gapsIn(i) < width).toArray();
    int count = Math.min(all.length, Math.max(4000, ROWS_PER_FIELD * width));
    int[] rows =
        IntStream.range(0, count).map(k -> all[(int) ((long) k * all.length / count)]).toArray();
    double cost = 1;
    double knownCells = 0;
    for (int row : rows) {
      int gaps = gapsIn(row);
      cost += (double) width * (width + gaps) + 0.6 * gaps * gaps * gaps;
      knownCells += width - gaps;
    }
    int iterations = (int) Math.max(2, Math.min(15, effort / cost));
    for (int iteration = 0; iteration <= iterations; iteration++) {
      boolean guessing = iteration == 0;
      double[][] sums = new double[width + 1][width];
      for (double[][] part :
          workers.map(
              (count + CHUNK - 1) / CHUNK,
              chunk -> {
                double[][] moments = new double[width + 1][width];
                Conditional row = new Conditional();
                for (int k = chunk * CHUNK; k < Math.min(count, (chunk + 1) * CHUNK); k++) {
                  if (guessing) {
                    row.guess(rows[k], start);
                  } else {
                    row.solve(rows[k]);
                  }
                  row.addMoments(moments);
                }
                return moments;
              })) {
        for (int a = 0; a <= width; a++) {
          add(1, part[a], sums[a], width);
        }
      }
      update(sums, Math.max(1, count), Math.max(1, knownCells / width), guessing);
    }
  }

  /**
   * Sets the mean and the precision from the rows' moments. The regressions get a ridge: each
   * variance grows by the part that the other fields leave unexplained, times half the fields over
   * the observations. So it is slight where there are many rows, or where fields determine each
   * other.
   */
  private void update(double[][] sums, int rows, double observations, boolean isFirst) {
    double[] shift = Arrays.stream(sums[width]).map(sum -> sum / rows).toArray();
    Matrix covariance =
        Matrix.of(
            width,
            width,
            (a, b) -> sums[Math.max(a, b)][Math.min(a, b)] / rows - shift[a] * shift[b]);
    double ridge = 0.5 * width / observations;
    for (int a = 0; a < width; a++) {
      double variance = Math.max(0, covariance.get(a, a));
      double unexplained = isFirst ? variance / 2 : Math.min(variance, 1 / precision[a][a]);
      covariance.set(a, a, variance * (1 + 1e-7) + ridge * unexplained + 1e-9);
      mean[a] += shift[a];
    }
    precision = Decompositions.inverse(covariance).matrix().toRows();
  }

  private int gapsIn(int row) {
    int count = 0;
    for (int a = 0; a < width; a++) {
      count += table.isKnown(row, first + a) ? 0 : 1;
    }
    return count;
  }

  private static void add(double factor, double[] from, double[] to, int length) {
    for (int k = 0; k < length; k++) {
      to[k] += factor * from[k];
    }
  }

  /** The distribution of one row's gaps, given its known cells. */
  private final class Conditional {
    /** The row less the mean, with its gaps at their expected values. */
    private final double[] x = new double[width];

    private final int[] gaps = new int[width];
    private int count;

    /** The lower triangle L with P_mm = L Lᵀ. */
    private final double[][] lower = new double[width][width];

    private final double[][] work = new double[width][width];
    private final double[] product = new double[width];

    void guess(int row, TableCells start) {
      count = 0;
      for (int a = 0; a < width; a++) {
        x[a] = (table.isKnown(row, first + a) ? table : start).get(row, first + a) - mean[a];
      }
    }

    void solve(int row) {
      count = 0;
      for (int a = 0; a < width; a++) {
        boolean known = table.isKnown(row, first + a);
        x[a] = known ? table.get(row, first + a) - mean[a] : 0;
        if (!known) {
          gaps[count++] = a;
        }
      }
      for (int g = 0; g < count; g++) {
        double[] from = precision[gaps[g]];
        double[] to = lower[g];
        for (int h = 0; h < g; h++) {
          to[h] = (from[gaps[h]] - dot(to, lower[h], h)) / lower[h][h];
        }
        to[g] = Math.sqrt(Math.max(from[gaps[g]] - dot(to, to, g), 1e-12 * from[gaps[g]]));
        product[g] = (-dot(from, x, width) - dot(to, product, g)) / to[g];
      }
      for (int g = count - 1; g >= 0; g--) {
        x[gaps[g]] = product[g] / lower[g][g];
        add(-x[gaps[g]], lower[g], product, g);
      }
    }

    /** Adds the lower triangle of the expected x xᵀ, and x itself as a last row. */
    void addMoments(double[][] moments) {
      for (int a = 0; a < width; a++) {
        add(x[a], x, moments[a], a + 1);
      }
      add(1, x, moments[width], width);
      // P_mm⁻¹ is found column by column from the last, by Takahashi's recurrence.
      for (int g = count - 1; g >= 0; g--) {
        Arrays.fill(product, g, count, 0);
        for (int h = g + 1; h < count; h++) {
          double factor = -lower[h][g] / lower[g][g];
          double[] later = work[h];
          for (int k = g + 1; k < count; k++) {
            product[k] += factor * later[k];
          }
        }
        double diagonal = 1 / lower[g][g];
        for (int h = g + 1; h < count; h++) {
          diagonal -= lower[h][g] * product[h];
          work[g][h] = product[h];
          work[h][g] = product[h];
          moments[gaps[h]][gaps[g]] += product[h];
        }
        work[g][g] = diagonal / lower[g][g];
        moments[gaps[g]][gaps[g]] += work[g][g];
      }
    }

    /**
     * A known cell a, left out, is estimated as x_a - (P x)_a / Q_aa. Here Q = P_oo - P_om P_mm⁻¹
     * P_mo is the precision of the known cells alone.
     */
    void writeEstimates(int row, TableCells estimates) {
      Arrays.fill(product, 0);
      for (int g = 0; g < count; g++) {
        double[] solved = work[g];
        System.arraycopy(precision[gaps[g]], 0, solved, 0, width);
        for (int h = 0; h < g; h++) {
          add(-lower[g][h], work[h], solved, width);
        }
        double inverse = 1 / lower[g][g];
        for (int a = 0; a < width; a++) {
          solved[a] *= inverse;
          product[a] += solved[a] * solved[a];
        }
      }
      for (int a = 0; a < width; a++) {
        double error =
            table.isKnown(row, first + a)
                ? dot(precision[a], x, width)
                    / Math.max(precision[a][a] - product[a], 1e-12 * precision[a][a])
                : 0;
        estimates.set(row, first + a, mean[a] + x[a] - error);
      }
    }
  }
}
