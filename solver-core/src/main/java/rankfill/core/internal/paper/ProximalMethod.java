package rankfill.core.internal.paper;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.StopReason;

/**
 * Algorithms 1 and 2 for one λ. They minimise
 *
 * <pre>f(XYᵀ) + λ·(nonzero columns of X + nonzero columns of Y),  each column's norm ≤ ς</pre>
 *
 * by alternating proximal gradient steps with a backtracking line search. A trial for one factor is
 * judged by a pass over the other side, which brings the next half step's gradient with it.
 */
public final class ProximalMethod implements FactorMethod {
  /** The iterations with the cautious first trial and with sparsity consistency. */
  private static final int EARLY = 10;

  private static final int MOST_TRIALS = 60;
  private static final double SLACK = 1e-13;

  private final Problem problem;
  private final Variant variant;
  private final double lambda;
  private final double tolerance;

  private Matrix x;
  private Matrix y;

  /** The loss here, and the gradient in the factor that moves next. */
  private SmoothLoss.LossAndGradient here;

  private double objective;
  private @Nullable StopReason verdict;

  public ProximalMethod(Problem problem, Variant variant, double lambda, double tolerance) {
    this.problem = problem;
    this.variant = variant;
    this.lambda = lambda;
    this.tolerance = tolerance;
    x = problem.start().x();
    y = problem.start().y();
    here = problem.atStart();
    objective = here.loss() + lambda * (nonzero(x).cardinality() + nonzero(y).cardinality());
  }

  @Override
  public Matrix x() {
    return x;
  }

  @Override
  public Matrix y() {
    return y;
  }

  @Override
  public double loss() {
    return here.loss();
  }

  @Override
  public Iteration step(int number) {
    double share = number <= EARLY ? variant.earlyCurvature() : variant.lateCurvature();
    double threshold = problem.limits().threshold(lambda);
    verdict = null;
    // With ν₀ in the first Y step too, as the paper reads, that step wipes out true columns.
    x = halfStep(Side.USERS, x, y, share, number == 1 ? problem.firstThreshold() : threshold);
    y = halfStep(Side.ITEMS, y, x, share, threshold);

    BitSet inX = nonzero(x);
    BitSet inY = nonzero(y);
    BitSet both = (BitSet) inX.clone();
    both.and(inY);
    BitSet either = (BitSet) inX.clone();
    either.or(inY);
    boolean consistency = variant.consistency() && number <= EARLY;
    retain(consistency ? both : either);

    double previous = objective;
    objective =
        here.loss()
            + lambda
                * (consistency ? 2 * both.cardinality() : inX.cardinality() + inY.cardinality());
    boolean settled =
        tolerance > 0
            && Math.abs(previous - objective)
                <= tolerance * Math.max(problem.unitLoss(), objective);
    if (verdict == null && (settled || either.isEmpty())) {
      verdict = StopReason.CONVERGED;
    }
    return new Iteration(number, lambda, both.cardinality(), objective, problem.error(here.loss()));
  }

  private Matrix halfStep(Side side, Matrix own, Matrix fixed, double share, double threshold) {
    double spectral =
        problem.lipschitz() * Decompositions.largestEigenvalue(fixed.gram(problem.workers()));
    double curvature = Math.max(problem.leastCurvature(), share * spectral);
    double decrease = Math.max(problem.leastCurvature(), variant.decrease() * spectral);
    double[] before = own.columnNorms();
    double current = here.loss() + penalty(before, threshold);
    for (int trial = 0; trial < MOST_TRIALS; trial++, curvature *= 2) {
      Matrix stepped = own.plus(-1 / curvature, here.gradient());
      double[] norms = stepped.columnNorms();
      double[] after = new double[norms.length];
      for (int k = 0; k < norms.length; k++) {
        after[k] =
            variant
                .penalty()
                .prox(norms[k], before[k], lambda / curvature, threshold, problem.limits().bound());
      }
      Matrix moved =
          stepped.scaleColumns(
              IntStream.range(0, norms.length)
                  .mapToDouble(k -> after[k] == 0 ? 0 : after[k] / norms[k])
                  .toArray());
      SmoothLoss.LossAndGradient there = problem.evaluate(side.other(), fixed, moved);
      if (!variant.lineSearch()
          || there.loss() + penalty(after, threshold)
              <= current * (1 + SLACK) - decrease * moved.plus(-1, own).squaredNorm()) {
        here = there;
        return moved;
      }
    }
    verdict = StopReason.LINE_SEARCH_FAILED;
    here = problem.evaluate(side.other(), /* own= */ fixed, /* fixed= */ own);
    return own;
  }

  private double penalty(double[] norms, double threshold) {
    return lambda
        * Arrays.stream(norms).map(norm -> variant.penalty().value(norm, threshold)).sum();
  }

  /** Zeroes or removes the other columns. They add nothing to the product, so the loss stands. */
  private void retain(BitSet columns) {
    if (columns.cardinality() < x.columns()) {
      double[] mask =
          IntStream.range(0, x.columns()).mapToDouble(k -> columns.get(k) ? 1 : 0).toArray();
      UnaryOperator<Matrix> cut =
          m ->
              variant.dimensionReduction()
                  ? m.selectColumns(columns.stream().toArray())
                  : m.scaleColumns(mask);
      x = cut.apply(x);
      y = cut.apply(y);
      here = new SmoothLoss.LossAndGradient(here.loss(), cut.apply(here.gradient()));
    }
  }

  /** A factor's nonzero columns. */
  public static BitSet nonzero(Matrix factor) {
    double[] norms = factor.columnNorms();
    BitSet set = new BitSet();
    IntStream.range(0, norms.length).filter(k -> norms[k] > 0).forEach(set::set);
    return set;
  }

  @Override
  public @Nullable StopReason verdict() {
    return verdict;
  }

  @Override
  public void save(Snapshot snapshot) {
    snapshot.put("x", x);
    snapshot.put("y", y);
    snapshot.put("objective", objective);
    snapshot.put("loss", here.loss());
    snapshot.put("gradient", here.gradient());
  }

  @Override
  public void restore(Snapshot snapshot) {
    x = snapshot.matrix("x");
    y = snapshot.matrix("y");
    objective = snapshot.number("objective");
    here = new SmoothLoss.LossAndGradient(snapshot.number("loss"), snapshot.matrix("gradient"));
  }
}
