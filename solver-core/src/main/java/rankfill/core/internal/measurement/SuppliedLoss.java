package rankfill.core.internal.measurement;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import rankfill.core.SmoothFunction;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.paper.Curvature;
import rankfill.core.internal.paper.SmoothLoss;
import rankfill.core.internal.paper.SpectralStart;

/** A user's f. It starts from −∇f(0), whose products are the gradients where one factor is zero. */
public record SuppliedLoss(SmoothFunction function, int users, int items, Workers workers)
    implements SmoothLoss {
  @Override
  public int size(Side side) {
    return side == Side.USERS ? users : items;
  }

  @Override
  public LossAndGradient evaluate(Side side, Matrix own, Matrix fixed) {
    double[][] x = (side == Side.USERS ? own : fixed).toRows();
    double[][] y = (side == Side.USERS ? fixed : own).toRows();
    return new LossAndGradient(function.value(x, y), gradient(side, x, y));
  }

  @Override
  public Matrix startTimes(Side side, Matrix dense) {
    Matrix zeros = new Matrix(size(side), dense.columns());
    Matrix gradient =
        side == Side.USERS
            ? gradient(side, zeros.toRows(), dense.toRows())
            : gradient(side, dense.toRows(), zeros.toRows());
    require(
        Double.isFinite(gradient.squaredNorm()),
        "The function's gradient must be finite where the matrix is 0.");
    return zeros.plus(-1, gradient);
  }

  private Matrix gradient(Side side, double[][] x, double[][] y) {
    double[][] rows =
        side == Side.USERS ? function.rowGradient(x, y) : function.columnGradient(x, y);
    int width = x[0].length;
    require(
        rows.length == size(side) && Arrays.stream(rows).allMatch(row -> row.length == width),
        "%s must return %d rows of %d numbers, as %s has.",
        side == Side.USERS ? "rowGradient" : "columnGradient",
        size(side),
        width,
        side == Side.USERS ? "x" : "y");
    return Matrix.of(rows.length, width, (i, k) -> rows[i][k]);
  }

  @Override
  public double startUnit() {
    return 1;
  }

  /** Every cell counts as an observation, whose size the start suggests. */
  @Override
  public LossScale scale(SpectralStart start) {
    double lipschitz = Curvature.lipschitz(this, start, 1);
    long cells = (long) users * items;
    double squares = Arrays.stream(start.singularValues()).map(s -> s * s).sum();
    return new LossScale(Math.sqrt(squares / cells) / lipschitz, cells, lipschitz);
  }
}
