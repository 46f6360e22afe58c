package rankfill.core.internal.measurement;

import java.io.Serializable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.loss.Loss;

/**
 * The loss Σ w·h(𝒜(XYᵀ) − b), and its gradient in one side's factor. Each term (i, j, a) of a
 * measurement with the residual r adds w·h′(r)·a·Yⱼ to row i.
 *
 * @param center subtracted from every cell
 * @param meanWeight every weight is divided by it
 */
record MeasurementPass(Side side, Loss loss, double center, double meanWeight, Subset subset)
    implements MeasurementEngine.BlockTask<MeasurementPass.FactorsAt, MeasurementPass.Sums> {
  /** The side's factor and the other's. An {@code own} without columns stands for zeros. */
  record FactorsAt(Matrix own, Matrix fixed) implements Serializable {}

  /** Some measurements' share of the loss and the gradient, and their Σ w·h′(r)² and Σ w. */
  record Sums(double loss, Matrix gradient, double squaredSlopes, double weight)
      implements Serializable {
    /** Adds to this gradient in place. */
    Sums plus(Sums other) {
      Rows.add(gradient.data(), other.gradient.data());
      return new Sums(
          loss + other.loss, gradient, squaredSlopes + other.squaredSlopes, weight + other.weight);
    }
  }

  Sums on(MeasurementEngine engine, Matrix own, Matrix fixed) {
    return engine.reduce(
        new FactorsAt(own, fixed),
        (long) Double.BYTES * own.rows() * fixed.stride(),
        this,
        Sums::plus);
  }

  @Override
  public Sums run(MeasurementBlock block, FactorsAt point) {
    Matrix own = point.own();
    Matrix fixed = point.fixed();
    int[] ownIndex = side == Side.USERS ? block.rows() : block.columns();
    int[] fixedIndex = side == Side.USERS ? block.columns() : block.rows();
    int[] start = block.start();
    double[] coefficients = block.coefficients();
    Matrix gradient = new Matrix(own.rows(), fixed.columns());
    double total = 0;
    double squaredSlopes = 0;
    double weights = 0;
    for (int i = 0; i < block.size(); i++) {
      if (!subset.has(block.keys()[i])) {
        continue;
      }
      double residual = -block.centred(i, center);
      for (int t = start[i]; t < start[i + 1]; t++) {
        residual += coefficients[t] * dot(own, ownIndex[t], fixed, fixedIndex[t]);
      }
      double weight = block.weights()[i] / meanWeight;
      double slope = loss.slope(residual);
      total += weight * loss.value(residual);
      squaredSlopes += weight * slope * slope;
      weights += weight;
      for (int t = start[i]; t < start[i + 1]; t++) {
        add(weight * slope * coefficients[t], fixed, fixedIndex[t], gradient, ownIndex[t]);
      }
    }
    return new Sums(total, gradient, squaredSlopes, weights);
  }

  private static double dot(Matrix a, int aRow, Matrix b, int bRow) {
    double[] x = a.data();
    double[] y = b.data();
    int xAt = aRow * a.stride();
    int yAt = bRow * b.stride();
    double sum = 0;
    for (int k = 0; k < a.columns(); k++) {
      sum += x[xAt + k] * y[yAt + k];
    }
    return sum;
  }

  private static void add(double factor, Matrix from, int fromRow, Matrix to, int toRow) {
    double[] x = from.data();
    double[] y = to.data();
    int xAt = fromRow * from.stride();
    int yAt = toRow * to.stride();
    for (int k = 0; k < from.columns(); k++) {
      y[yAt + k] += factor * x[xAt + k];
    }
  }
}
