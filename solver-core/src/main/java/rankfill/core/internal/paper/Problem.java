package rankfill.core.internal.paper;

import java.util.Arrays;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.solver.ColumnLimits;

/** What all values of λ share: the loss, the bound ς, the start point and the gradient there. */
public final class Problem {
  /** The paper's lower limit on ι and c, here in units of the values. */
  private static final double LEAST_CURVATURE = 1e-5;

  private final SmoothLoss loss;
  private final SmoothLoss.LossScale scale;
  private final double unit;
  private final ColumnLimits limits;
  private final SpectralStart start;
  private final SmoothLoss.LossAndGradient atStart;
  private double lossAtZero = Double.NaN;

  public Problem(SmoothLoss loss, int width, long seed) {
    this.loss = loss;
    SpectralStart svd = SpectralStart.of(loss, width, seed);
    scale = loss.scale(svd);
    unit = scale.spread() > 0 ? scale.spread() : 1;
    ColumnLimits plain = ColumnLimits.of(Math.sqrt((double) scale.count()) * scale.spread(), width);
    limits = new ColumnLimits(plain.bound(), lipschitz() * plain.gradientBound());
    start = svd.dividedBy(lipschitz());
    atStart = loss.evaluate(Side.USERS, start.x(), start.y());
  }

  public SmoothLoss.LossAndGradient evaluate(Side side, Matrix own, Matrix fixed) {
    return loss.evaluate(side, own, fixed);
  }

  /** What the paper's 1 is as a loss, so that a fit follows the values' scale. */
  double unitLoss() {
    return lipschitz() * unit * unit;
  }

  /** The paper's curvatures are multiplied by this. */
  double lipschitz() {
    return scale.lipschitz();
  }

  double leastCurvature() {
    return LEAST_CURVATURE * unit * lipschitz();
  }

  /** The root mean square residual that a squared loss of this size stands for. */
  double error(double total) {
    return Math.sqrt(2 * total / scale.count());
  }

  public Workers workers() {
    return loss.workers();
  }

  public ColumnLimits limits() {
    return limits;
  }

  public SpectralStart start() {
    return start;
  }

  public SmoothLoss.LossAndGradient atStart() {
    return atStart;
  }

  /** ν₀ = √σ₁, which serves the very first half step only. */
  double firstThreshold() {
    return Math.sqrt(start.singularValues()[0]);
  }

  /** f(0). */
  double lossAtZero() {
    if (Double.isNaN(lossAtZero)) {
      lossAtZero =
          evaluate(Side.USERS, new Matrix(start.x().rows(), 0), new Matrix(start.y().rows(), 0))
              .loss();
    }
    return lossAtZero;
  }

  /** The values of λ at which a variant's first step removes each column. */
  public Breakpoints breakpoints(Variant variant) {
    double curvature =
        Math.max(
            leastCurvature(), variant.earlyCurvature() * lipschitz() * start.singularValues()[0]);
    double[] norms =
        Arrays.stream(start.x().plus(-1 / curvature, atStart.gradient()).columnNorms())
            .map(norm -> -norm)
            .sorted()
            .map(norm -> -norm)
            .toArray();
    return new Breakpoints(
        Arrays.stream(norms).map(norm -> norm * norm / unit).toArray(),
        Arrays.stream(norms)
            .map(norm -> variant.penalty().removalLambda(norm, curvature, firstThreshold()))
            .toArray());
  }
}
