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
 * Moves every row of one factor while the other stays fixed. For row i of X, with sums over its
 * entries j:
 *
 * <pre>
 *   ridge      w = σ²·a + Σ V_j
 *   curvature  h = w + Σ Y_j²
 *   gradient   g = Σ residual_j·Y_j + w∘X_i − σ²·a∘M_i
 *   variance   V = σ² / h
 * </pre>
 *
 * M is the prior mean. The row takes conjugate-gradient steps preconditioned by h, each with an
 * exact line search. The entries' weights, the other side's noise precisions and a robust loss's
 * curvature weigh the sums; the row's own noise precision divides σ². {@link ResidualSums} has the
 * sums, and {@link RowUpdate} the rest.
 *
 * @param precision a, for each column; 0 for a column that does not move
 * @param steps how many conjugate-gradient steps to take
 * @param relaxation what the last of them is multiplied by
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
