package rankfill.core.internal.measurement;

import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.SquaredLoss;
import rankfill.core.internal.paper.Curvature;
import rankfill.core.internal.paper.SmoothLoss;
import rankfill.core.internal.paper.SpectralStart;

/** f(Z) = Σ w·h(𝒜(Z + center) − b) over a subset of the measurements. It starts from 𝒜*(w·b). */
record MeasurementLoss(
    MeasurementEngine engine, MeasurementSummary summary, Loss loss, double center, Subset subset)
    implements SmoothLoss {
  MeasurementLoss on(Subset other) {
    return new MeasurementLoss(engine, summary, loss, center, other);
  }

  MeasurementLoss squared() {
    return new MeasurementLoss(engine, summary, new SquaredLoss(), center, subset);
  }

  @Override
  public int size(Side side) {
    return engine.size(side);
  }

  @Override
  public Workers workers() {
    return engine.workers();
  }

  @Override
  public LossAndGradient evaluate(Side side, Matrix own, Matrix fixed) {
    MeasurementPass.Sums sums = sums(side, own, fixed);
    return new LossAndGradient(sums.loss(), sums.gradient());
  }

  /**
   * The root mean square of h′(r). For the squared loss that is the RMSE; a robust loss clips the
   * residuals at its width, so that outliers do not drown the differences between fits.
   */
  double error(Matrix x, Matrix y) {
    MeasurementPass.Sums sums = sums(Side.USERS, x, y);
    return Math.sqrt(sums.squaredSlopes() / sums.weight());
  }

  private MeasurementPass.Sums sums(Side side, Matrix own, Matrix fixed) {
    return new MeasurementPass(side, loss, center, summary.meanWeight(), subset)
        .on(engine, own, fixed);
  }

  @Override
  public Matrix startTimes(Side side, Matrix dense) {
    return new Matrix(size(side), dense.columns())
        .plus(-1, squared().sums(side, new Matrix(size(side), 0), dense).gradient());
  }

  @Override
  public double startUnit() {
    return (summary.spread() > 0 ? summary.spread() : 1) * Math.sqrt(summary.meanSquaredNorm());
  }

  /**
   * Measurements of norm 1 that seldom overlap are as gentle as cells. Those that overlap much, as
   * long sums do, bend f more than their norms say.
   */
  @Override
  public LossScale scale(SpectralStart start) {
    double norm = summary.meanSquaredNorm();
    double lipschitz =
        summary.couldBeEntries() ? 1 : Math.max(norm, Curvature.lipschitz(squared(), start, norm));
    return new LossScale(
        summary.spread() / Math.sqrt(lipschitz),
        Math.max(1, Math.round(summary.count() * (subset.to() - subset.from()))),
        lipschitz);
  }
}
