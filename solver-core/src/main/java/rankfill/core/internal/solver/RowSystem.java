package rankfill.core.internal.solver;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;

/**
 * The normal equations of one user's ridge regression, solved for any right-hand side. Their matrix
 * is
 *
 * <pre>A = Σ w·y·yᵀ + diag(d) + s·G</pre>
 *
 * with a term of the sum for each item y of the user's history. A is never formed: preconditioned
 * conjugate gradients only multiply by it. For one thread.
 */
public final class RowSystem {
  private static final int MOST_STEPS = 30;

  /** The steps end once the residual's squared norm has fallen to this share. */
  private static final double TOLERANCE = 1e-7;

  /** The most rows that the kernels take at a time. */
  private static final int RUN = 64;

  private final Kernels kernels = KernelChoice.create();
  private final FloatMatrix table;
  private final int[] history;
  private final float[] weights;
  private final float[] diagonal;
  private final @Nullable FloatMatrix gram;
  private final float gramScale;
  private final float[] preconditioner;

  /**
   * Sets the system up.
   *
   * @param history the rows y of the table, each with its weight w
   * @param diagonal d, padded like a row; 0 marks a coordinate that is held at 0
   * @param gram G, or null for no such term
   */
  public RowSystem(
      FloatMatrix table,
      int[] history,
      float[] weights,
      float[] diagonal,
      @Nullable FloatMatrix gram,
      float gramScale) {
    this.table = table;
    this.history = history;
    this.weights = weights;
    this.diagonal = diagonal;
    this.gram = gram;
    this.gramScale = gramScale;
    preconditioner = diagonal.clone();
    for (int e = 0; e < history.length; e++) {
      for (int k = 0; k < diagonal.length; k++) {
        preconditioner[k] += weights[e] * table.get(history[e], k) * table.get(history[e], k);
      }
    }
    for (int k = 0; k < diagonal.length; k++) {
      float ofGram = gram == null || k >= gram.rows() ? 0 : gramScale * gram.get(k, k);
      preconditioner[k] = diagonal[k] == 0 ? 0 : 1 / (preconditioner[k] + ofGram);
    }
  }

  /** Returns A⁻¹·b. */
  public float[] solve(float[] b) {
    float[] x = new float[b.length];
    float[] residual = b.clone();
    float[] direction = new float[b.length];
    double first = 0;
    double previous = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
      double norm = 0;
      for (int k = 0; k < x.length; k++) {
        norm += preconditioner[k] * residual[k] * residual[k];
      }
      first = step == 0 ? norm : first;
      if (norm <= TOLERANCE * first) {
        break;
      }
      float carry = step == 0 ? 0 : (float) (norm / previous);
      for (int k = 0; k < x.length; k++) {
        direction[k] = preconditioner[k] * residual[k] + carry * direction[k];
      }
      float[] image = times(direction);
      float length = (float) (norm / kernels.dot(direction, 0, image, 0, x.length));
      for (int k = 0; k < x.length; k++) {
        x[k] += length * direction[k];
        residual[k] -= length * image[k];
      }
      previous = norm;
    }
    return x;
  }

  /** Returns w·(y·v) for each item of the history. */
  public float[] weightedDots(float[] v) {
    float[] dots = new float[history.length];
    float[] run = new float[RUN];
    for (int from = 0; from < history.length; from += RUN) {
      int count = Math.min(RUN, history.length - from);
      kernels.dots(v, 0, table, history, from, count, run);
      for (int e = 0; e < count; e++) {
        dots[from + e] = weights[from + e] * run[e];
      }
    }
    return dots;
  }

  /** Returns Σ c·y, with a coefficient c for each item of the history. */
  public float[] combination(float[] coefficients) {
    float[] sum = new float[diagonal.length];
    for (int from = 0; from < history.length; from += RUN) {
      int count = Math.min(RUN, history.length - from);
      kernels.combine(
          Arrays.copyOfRange(coefficients, from, from + RUN), table, history, from, count, sum, 0);
    }
    return sum;
  }

  /** Returns A·v. */
  public float[] times(float[] v) {
    float[] image = combination(weightedDots(v));
    for (int k = 0; k < v.length; k++) {
      image[k] += diagonal[k] * v[k];
    }
    for (int k = 0; gram != null && k < gram.rows(); k++) {
      image[k] += gramScale * kernels.dot(gram.data(), k * gram.stride(), v, 0, v.length);
    }
    return image;
  }
}
