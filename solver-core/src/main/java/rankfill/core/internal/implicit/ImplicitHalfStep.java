package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.kernel.TallProducts;

/**
 * Moves every row x of one factor while the other, y, stays fixed. The row's share of the objective
 * is
 *
 * <pre>Σ_observed (x·y − 1)²  +  a·xᵀ·G·x  +  λ·r·‖x‖²,    G = Σ_all b·y·yᵀ</pre>
 *
 * with the weights a, b and r of {@link Weighting}. In the eigenbasis of G the last two terms are
 * diagonal, and the row takes conjugate-gradient steps preconditioned by that diagonal. So an entry
 * costs O(d), and nothing is ever d × d for a row. Non-negative factors cannot be turned, and take
 * projected steps with the whole of G.
 *
 * @param diagonal that of G, padded like a row
 * @param gram G for non-negative factors; else null
 * @param eigenvectors those of G in tiles, if the moving rows are still to be turned to them; else
 *     null
 */
record ImplicitHalfStep(
    Weighting weighting,
    double ridge,
    float[] diagonal,
    @Nullable FloatMatrix gram,
    FloatMatrix @Nullable [] eigenvectors,
    LeftOut leftOut,
    int steps)
    implements RowPass<CountedRows, FloatMatrix, ImplicitHalfStep.SolvedRows> {

  /** The new rows; each one's share of the objective; and its squared residuals before the step. */
  record SolvedRows(FloatMatrix factor, float[] objective, float[] misfit)
      implements RowData<SolvedRows> {
    @Override
    public SolvedRows slice(int from, int to) {
      return new SolvedRows(
          factor.slice(from, to),
          Arrays.copyOfRange(objective, from, to),
          Arrays.copyOfRange(misfit, from, to));
    }

    @Override
    public SolvedRows stack(List<SolvedRows> parts) {
      return new SolvedRows(
          FloatMatrix.stack(parts, SolvedRows::factor),
          FloatMatrix.join(parts, SolvedRows::objective),
          FloatMatrix.join(parts, SolvedRows::misfit));
    }
  }

  /**
   * For a fixed factor that has been turned to the eigenbasis of G. The moving rows are turned as
   * they are loaded, which spares a copy of them all, unless no eigenvectors are given.
   */
  static ImplicitHalfStep turned(
      Weighting weighting,
      double ridge,
      double[] eigenvalues,
      @Nullable Matrix eigenvectors,
      LeftOut leftOut,
      int steps) {
    return new ImplicitHalfStep(
        weighting,
        ridge,
        FloatMatrix.of(1, eigenvalues.length, (i, k) -> eigenvalues[k]).data(),
        null,
        eigenvectors == null ? null : TallProducts.tiles(eigenvectors),
        leftOut,
        steps);
  }

  static ImplicitHalfStep nonnegative(
      Weighting weighting, double ridge, Matrix gram, LeftOut leftOut, int steps) {
    return new ImplicitHalfStep(
        weighting,
        ridge,
        FloatMatrix.of(1, gram.rows(), (i, k) -> gram.get(k, k)).data(),
        FloatMatrix.of(gram.rows(), gram.rows(), gram::get),
        null,
        leftOut,
        steps);
  }

  @Override
  public EntrySums sums(Block block, FloatMatrix fixed, int firstFixed) {
    return new EventSums(block, fixed, firstFixed, weighting.side(), leftOut);
  }

  @Override
  public SolvedRows solve(CountedRows own, int firstRow, EntrySums entries) {
    return new ImplicitRowUpdate(this, own, entries).run();
  }
}
