package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.kernel.TallProducts;

/**
 * The posterior mean and variance of every entry in some rows of a factor.
 *
 * @param weights each row's noise precision, relative to 1 / σ²; empty if all are 1
 */
public record FactorRows(FloatMatrix mean, FloatMatrix variance, float[] weights)
    implements RowData<FactorRows> {
  public FactorRows(int rows, int columns) {
    this(new FloatMatrix(rows, columns), new FloatMatrix(rows, columns), new float[0]);
  }

  public int count() {
    return mean.rows();
  }

  public float weight(int row) {
    return weights.length == 0 ? 1 : weights[row];
  }

  /** These rows times a matrix, with the entries taken as independent. */
  FactorRows times(Matrix map, Workers workers) {
    return new FactorRows(
        TallProducts.times(mean, map, workers),
        TallProducts.times(variance, map.squaredCells(), workers),
        weights);
  }

  /** For each of the leading columns, Σ mean² + variance. */
  double[] secondMoments(int columns) {
    double[] sums = new double[columns];
    for (int row = 0; row < count(); row++) {
      for (int k = 0; k < columns; k++) {
        sums[k] += mean.get(row, k) * mean.get(row, k) + variance.get(row, k);
      }
    }
    return sums;
  }

  @Override
  public FactorRows slice(int from, int to) {
    return new FactorRows(
        mean.slice(from, to),
        variance.slice(from, to),
        weights.length == 0 ? weights : Arrays.copyOfRange(weights, from, to));
  }

  @Override
  public FactorRows stack(List<FactorRows> parts) {
    return new FactorRows(
        FloatMatrix.stack(parts, FactorRows::mean),
        FloatMatrix.stack(parts, FactorRows::variance),
        FloatMatrix.join(parts, FactorRows::weights));
  }
}
