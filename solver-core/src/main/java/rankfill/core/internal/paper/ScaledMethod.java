package rankfill.core.internal.paper;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.StopReason;

/**
 * Algorithm 1 settles the rank in its first step, and is gradient descent from then on. This method
 * takes that many leading columns of the start, and scales the steps:
 *
 * <pre>X ← X − t·∇f·Y·(YᵀY)⁻¹,  and the same for Y</pre>
 *
 * The paper's plain steps slow down with the ratio of the singular values, and with the share of
 * the matrix that goes unobserved. These do neither: the inverse evens out the first, and t follows
 * the curvature that the last step met.
 */
final class ScaledMethod implements FactorMethod {
  private static final int MOST_TRIALS = 60;

  /** A step must gain this share of what the gradient promises. */
  private static final double DECREASE = 0.1;

  /** The most that t changes by from one trial to the next. */
  private static final double STRIDE = 8;

  /** A loss below this share of f(0) counts as that much when changes are judged. */
  private static final double EXACT = 1e-10;

  private final Problem problem;
  private final double lambda;
  private final double tolerance;

  /** The factor that moves next, and the other. Between iterations they are X and Y. */
  private Matrix own;

  private Matrix fixed;
  private SmoothLoss.LossAndGradient here;

  /** The first t that each side tries. */
  private double[] lengths;

  private @Nullable StopReason verdict;

  ScaledMethod(Problem problem, double lambda, int rank, double tolerance) {
    this.problem = problem;
    this.lambda = lambda;
    this.tolerance = tolerance;
    int[] leading = IntStream.range(0, rank).toArray();
    own = problem.start().x().selectColumns(leading);
    fixed = problem.start().y().selectColumns(leading);
    here = problem.evaluate(Side.USERS, own, fixed);
    lengths = new double[] {1 / problem.lipschitz(), 1 / problem.lipschitz()};
  }

  @Override
  public Matrix x() {
    return own;
  }

  @Override
  public Matrix y() {
    return fixed;
  }

  @Override
  public double loss() {
    return here.loss();
  }

  @Override
  public Iteration step(int number) {
    double previous = here.loss();
    boolean moved = halfStep(Side.USERS, 0);
    moved |= halfStep(Side.ITEMS, 1);
    double size = Math.max(Math.abs(here.loss()), EXACT * Math.abs(problem.lossAtZero()));
    boolean settled = tolerance > 0 && previous - here.loss() <= tolerance * size;
    verdict = settled || !moved ? StopReason.CONVERGED : null;
    int rank = own.columns();
    return new Iteration(
        number, lambda, rank, here.loss() + 2 * lambda * rank, problem.error(here.loss()));
  }

  /** Moves one factor and hands the turn to the other. False if rounding hides any gain. */
  private boolean halfStep(Side side, int turn) {
    double[] inverses = balance();
    Matrix direction = here.gradient().scaleColumns(inverses);
    double slope = Arrays.stream(direction.columnDots(here.gradient())).sum();
    double length = lengths[turn];
    for (int trial = 0; trial < MOST_TRIALS && length * slope > Math.ulp(here.loss()); trial++) {
      Matrix moved = own.plus(-length, direction);
      SmoothLoss.LossAndGradient there =
          problem.evaluate(side.other(), /* own= */ fixed, /* fixed= */ moved);
      double gain = here.loss() - there.loss();
      // Where the parabola through this trial is lowest, as a multiple of its length.
      double best = gain < length * slope ? 0.5 / (1 - gain / (length * slope)) : STRIDE;
      if (gain >= DECREASE * length * slope) {
        lengths[turn] = length * Math.min(best, STRIDE);
        handOver(moved, there);
        return true;
      }
      length *= Double.isFinite(gain) ? Math.max(best, 1 / STRIDE) : 1 / STRIDE;
    }
    handOver(own, problem.evaluate(side.other(), /* own= */ fixed, /* fixed= */ own));
    return false;
  }

  private void handOver(Matrix moved, SmoothLoss.LossAndGradient there) {
    own = fixed;
    fixed = moved;
    here = there;
  }

  /**
   * Turns the factors to the singular basis of their product, where YᵀY is diagonal, and returns
   * the inverse's diagonal. Columns that have vanished are removed.
   */
  private double[] balance() {
    Balance balance = Balance.of(own.gram(problem.workers()), fixed.gram(problem.workers()));
    double[] values = balance.singularValues();
    int[] kept = IntStream.range(0, values.length).filter(k -> values[k] > 0).toArray();
    Matrix right = balance.right().selectColumns(kept);
    own = own.times(balance.left().selectColumns(kept), problem.workers());
    fixed = fixed.times(right, problem.workers());
    here =
        new SmoothLoss.LossAndGradient(
            here.loss(), here.gradient().times(right, problem.workers()));
    return Arrays.stream(kept).mapToDouble(k -> 1 / values[k]).toArray();
  }

  @Override
  public @Nullable StopReason verdict() {
    return verdict;
  }

  @Override
  public void save(Snapshot snapshot) {
    snapshot.put("x", own);
    snapshot.put("y", fixed);
    snapshot.put("loss", here.loss());
    snapshot.put("gradient", here.gradient());
    snapshot.put("lengths", lengths.clone());
  }

  @Override
  public void restore(Snapshot snapshot) {
    own = snapshot.matrix("x");
    fixed = snapshot.matrix("y");
    here = new SmoothLoss.LossAndGradient(snapshot.number("loss"), snapshot.matrix("gradient"));
    lengths = snapshot.doubles("lengths").clone();
  }
}
