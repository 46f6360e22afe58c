package rankfill.core.internal.adaptive.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * All that the driver needs to know of a factor after its half step: sums over its rows. Arrays
 * have a sum for each column.
 *
 * @param signal Σ mean² / variance, which is the column's gain in units of σ² / 2
 * @param gram XᵀX
 */
record ColumnSums(
    double[] squares,
    double[] variances,
    double[] signal,
    double[] logVariances,
    Matrix gram,
    double misfit,
    double uncertainty,
    double gradientSquares,
    long[] histogram)
    implements Serializable {
  /** A double holds the product of this many variances, which spares most logarithms. */
  private static final int FACTORS_PER_LOG = 8;

  static ColumnSums of(HalfStep.NewRows result, int columns, Workers workers) {
    FactorRows rows = result.rows();
    double misfit = 0;
    double uncertainty = 0;
    double gradient = 0;
    for (int row = 0; row < rows.count(); row++) {
      misfit += result.misfit()[row];
      uncertainty += result.uncertainty()[row];
      gradient += result.gradientSquares()[row];
    }
    double[] sums =
        workers.sum(rows.count(), 4 * columns, (from, to) -> strip(rows, columns, from, to));
    IntFunction<double[]> quarter = q -> Arrays.copyOfRange(sums, q * columns, (q + 1) * columns);
    return new ColumnSums(
        quarter.apply(0),
        quarter.apply(1),
        quarter.apply(2),
        quarter.apply(3),
        TallProducts.gram(rows.mean(), columns, workers),
        misfit,
        uncertainty,
        gradient,
        result.histogram());
  }

  ColumnSums merge(ColumnSums other) {
    return new ColumnSums(
        Rows.add(squares, other.squares),
        Rows.add(variances, other.variances),
        Rows.add(signal, other.signal),
        Rows.add(logVariances, other.logVariances),
        gram.plus(1, other.gram),
        misfit + other.misfit,
        uncertainty + other.uncertainty,
        gradientSquares + other.gradientSquares,
        ResidualHistogram.merged(histogram, other.histogram));
  }

  private static double[] strip(FactorRows rows, int columns, int from, int to) {
    float[] mean = rows.mean().data();
    float[] variance = rows.variance().data();
    int stride = rows.mean().stride();
    double[] sums = new double[4 * columns];
    for (int first = from; first < to; first += FACTORS_PER_LOG) {
      int end = Math.min(to, first + FACTORS_PER_LOG) * stride;
      for (int k = 0; k < columns; k++) {
        double squares = 0;
        double variances = 0;
        double signal = 0;
        double product = 1;
        for (int at = first * stride + k; at < end; at += stride) {
          float square = mean[at] * mean[at];
          float positive = variance[at] + Float.MIN_NORMAL;
          squares += square;
          variances += variance[at];
          signal += square / positive;
          product *= positive;
        }
        sums[k] += squares;
        sums[columns + k] += variances;
        sums[2 * columns + k] += signal;
        sums[3 * columns + k] += Math.log(product);
      }
    }
    return sums;
  }
}
