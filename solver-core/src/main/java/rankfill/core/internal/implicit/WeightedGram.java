package rankfill.core.internal.implicit;

import java.io.Serializable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;

/** G = Σ b·y·yᵀ over some rows y of a factor, and their ridge term Σ r·‖y‖². */
record WeightedGram(Matrix gram, double ridge) implements Serializable {
  static WeightedGram of(CountedRows rows, int width, Weighting weighting, Workers workers) {
    FloatMatrix factor = rows.factor();
    int stride = factor.stride();
    float[] weights = new float[factor.rows()];
    double[] ridge =
        workers.sum(
            factor.rows(),
            1,
            (from, to) -> {
              Kernels kernels = KernelChoice.create();
              float[] plain = factor.data();

              double sum = 0;
              for (int row = from; row < to; row++) {
                weights[row] = weighting.cellWeight(rows.counts().get(row));
                sum +=
                    weighting.ridge(rows.counts().get(row))
                        * kernels.dot(plain, row * stride, plain, row * stride, stride);
              }
              return new double[] {sum};
            });
    return new WeightedGram(TallProducts.gram(factor, weights, width, workers), ridge[0]);
  }

  WeightedGram plus(WeightedGram other) {
    return new WeightedGram(gram.plus(1, other.gram), ridge + other.ridge);
  }
}
