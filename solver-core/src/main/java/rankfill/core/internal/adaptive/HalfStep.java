package rankfill.core.internal.adaptive;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Pass;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * Moves every row of one factor, on the executors. For row i, over its entries j:
 *
 * <pre>
 *   ridge      w = σ²·a + Σ V_j
 *   curvature  h = w + Σ Y_j²
 *   gradient   g = Σ residual_j·Y_j + w∘X_i
 *   variance   V = σ² / h
 * </pre>
 *
 * The mean then takes conjugate-gradient steps preconditioned by h, each with an exact line search.
 * Entry weights and a robust loss's curvature weigh the sums.
 *
 * @param level subtracted from a value, before it is divided by {@code unit}
 * @param priorRidge σ²·a for each lane; 0 for a lane that does not move
 * @param loss null for the squared loss
 * @param histogram whether to count the residuals
 */
record HalfStep(
    double level,
    double unit,
    double meanWeight,
    float noise,
    float[] priorRidge,
    @Nullable Loss loss,
    int steps,
    float relaxation,
    boolean histogram)
    implements Pass<FloatMatrix, Belief, HalfStep.Part> {

  /** One block's new rows, and for each row what the driver adds up. */
  static final class Part implements Serializable {
    private static final long serialVersionUID = 1L;

    final Belief belief;

    /** The weighted squared residuals: after the step for the squared loss, else before it. */
    final float[] misfit;

    /** What the factors' variances add to the expected squared error. */
    final float[] doubt;

    final float[] gradientSquares;
    final @Nullable ResidualHistogram residuals;

    Part(FloatMatrix own, boolean histogram) {
      int rows = own.rows();
      belief = new Belief(own.slice(0, rows), new FloatMatrix(rows, own.stride()));
      misfit = new float[rows];
      doubt = new float[rows];
      gradientSquares = new float[rows];
      residuals = histogram ? new ResidualHistogram() : null;
    }
  }

  @Override
  public Part run(Block block, FloatMatrix own, Belief fixed) {
    return new RowUpdate(this, block, own, fixed).run();
  }
}
