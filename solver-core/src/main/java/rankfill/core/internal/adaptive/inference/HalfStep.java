package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Batches;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.loss.ResidualHistogram;

/**
 * Half of an iteration of the adaptive solver: it improves every row of one factor while the other
 * stays fixed. Each number in a factor has a mean and a variance V, which says how unsure the fit
 * is of it. For row i of X, with sums over its entries j, and with Y as the fixed factor:
 *
 * <pre>
 *   ridge      w = σ²·a + Σ V_j
 *   curvature  h = w + Σ Y_j²
 *   gradient   g = Σ residual_j·Y_j + w∘X_i − σ²·a∘M_i
 *   variance   V = σ² / h
 * </pre>
 *
 * Here σ² is the noise's variance, M is the prior mean toward which the ridge pulls the row, and a
 * is each column's prior precision. A residual is the prediction less the value, and ∘ multiplies
 * element by element.
 *
 * <p>The row takes conjugate-gradient steps preconditioned by h, each with an exact line search.
 * The formulas leave out the weights: each term of a sum is multiplied by its entry's weight, the
 * other side's noise precision and a robust loss's curvature, and σ² is divided by the row's own
 * noise precision. {@link ResidualSums} has the sums, and {@link RowUpdate} the rest.
 *
 * @param residuals how the values become residuals, and which loss applies to those
 * @param noise σ²
 * @param precision a, for each column; 0 for a column that does not move
 * @param steps how many conjugate-gradient steps to take
 * @param relaxation what the last step is multiplied by; above 1, the row overshoots its minimum
 * @param nonnegative whether the steps are projected ones instead, which keep the features at or
 *     above 0
 */
public record HalfStep(
    Residuals residuals,
    double noise,
    double[] precision,
    int steps,
    float relaxation,
    boolean nonnegative)
    implements RowPass<HalfStep.OldRows, FactorRows, HalfStep.NewRows> {

  /**
   * Where some rows start.
   *
   * @param priorMean M; without rows if it is zero
   * @param weights as in {@link FactorRows}
   */
  public record OldRows(FloatMatrix mean, FloatMatrix priorMean, float[] weights)
      implements RowData<OldRows> {
    static OldRows of(FactorRows rows) {
      return new OldRows(rows.mean(), new FloatMatrix(0, rows.mean().stride()), rows.weights());
    }

    @Override
    public OldRows slice(int from, int to) {
      return new OldRows(
          mean.slice(from, to),
          priorMean.rows() == 0 ? priorMean : priorMean.slice(from, to),
          weights.length == 0 ? weights : Arrays.copyOfRange(weights, from, to));
    }

    @Override
    public OldRows stack(List<OldRows> parts) {
      return new OldRows(
          FloatMatrix.stack(parts, OldRows::mean),
          FloatMatrix.stack(parts, OldRows::priorMean),
          FloatMatrix.join(parts, OldRows::weights));
    }
  }

  /**
   * The new rows, and for each what the driver adds up.
   *
   * @param misfit the weighted squared residuals: after the step for the squared loss, else before
   *     it
   * @param uncertainty what the factors' variances add to the expected squared error
   * @param histogram the {@link ResidualHistogram} of all these rows; empty unless it was asked for
   */
  public record NewRows(
      FactorRows rows,
      float[] misfit,
      float[] uncertainty,
      float[] gradientSquares,
      long[] histogram)
      implements RowData<NewRows> {
    /** A row's expected squared errors over σ², without its own weight. */
    public IntToDoubleFunction errors(double noise) {
      return row -> (misfit[row] + uncertainty[row]) / (rows.weight(row) * noise);
    }

    @Override
    public NewRows slice(int from, int to) {
      return new NewRows(
          rows.slice(from, to),
          Arrays.copyOfRange(misfit, from, to),
          Arrays.copyOfRange(uncertainty, from, to),
          Arrays.copyOfRange(gradientSquares, from, to),
          from == 0 ? histogram : new long[histogram.length]);
    }

    @Override
    public NewRows stack(List<NewRows> parts) {
      return new NewRows(
          RowData.joined(parts.stream().map(NewRows::rows).toList()),
          FloatMatrix.join(parts, NewRows::misfit),
          FloatMatrix.join(parts, NewRows::uncertainty),
          FloatMatrix.join(parts, NewRows::gradientSquares),
          parts.stream().map(NewRows::histogram).reduce(ResidualHistogram::merged).orElseThrow());
    }
  }

  /** About how many bytes a row's result has. */
  int bytesPerRow() {
    return Float.BYTES * (2 * FloatMatrix.strideFor(precision.length) + 4);
  }

  @Override
  public EntrySums sums(Block block, FactorRows fixed, int firstFixed) {
    Batches batches = Batches.byRow(block, fixed.count(), 2 * Float.BYTES * fixed.mean().stride());
    return new ResidualSums(
        residuals, batches, block.values(), block.firstRow(), fixed, firstFixed);
  }

  @Override
  public EntrySums sumsByColumn(Block block, int columns, FactorRows fixed) {
    return new ResidualSums(
        residuals, Batches.byColumn(block, columns), block.values(), 0, fixed, block.firstRow());
  }

  @Override
  public NewRows solve(OldRows own, int firstRow, EntrySums entries) {
    return new RowUpdate(this, own, entries).run();
  }
}
