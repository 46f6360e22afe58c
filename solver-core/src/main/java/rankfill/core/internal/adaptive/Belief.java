package rankfill.core.internal.adaptive;

import java.io.Serializable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.TallProducts;

/** The posterior mean and variance of every entry of a factor, laid out by {@link Lanes}. */
final class Belief implements Serializable {
  private static final long serialVersionUID = 1L;

  final FloatMatrix mean;
  final FloatMatrix variance;

  Belief(FloatMatrix mean, FloatMatrix variance) {
    this.mean = mean;
    this.variance = variance;
  }

  Belief(int rows, int lanes) {
    this(new FloatMatrix(rows, lanes), new FloatMatrix(rows, lanes));
  }

  /** The belief about this factor times a matrix, with the entries taken as independent. */
  Belief mapped(Matrix map, Workers workers) {
    Matrix squared = Matrix.of(map.rows(), map.columns(), (i, k) -> map.get(i, k) * map.get(i, k));
    return new Belief(
        TallProducts.times(mean, map, workers), TallProducts.times(variance, squared, workers));
  }
}
