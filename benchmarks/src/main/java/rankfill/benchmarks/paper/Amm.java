package rankfill.benchmarks.paper;

import java.util.Arrays;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.paper.Problem;

/**
 * A reconstruction of the AMM method of Tao, Qian and Pan, whose code could not be read. It
 * minimises
 *
 * <pre>f(XYᵀ) + μ/2·(‖X‖² + ‖Y‖²) + λ·(nonzero columns of X + nonzero columns of Y)</pre>
 *
 * by alternating proximal steps from Nesterov-extrapolated points, restarted when the objective
 * rises.
 */
final class Amm {
  private final Problem problem;
  private final double lambda;
  private final double ridge;
  private final double tolerance;
  private Matrix x;
  private Matrix y;
  private Matrix previousX;
  private Matrix previousY;
  private double momentum = 1;
  private double objective = Double.POSITIVE_INFINITY;
  private boolean converged;

  Amm(Problem problem, Matrix x, Matrix y, double lambda, double ridge, double tolerance) {
    this.problem = problem;
    this.lambda = lambda;
    this.ridge = ridge;
    this.tolerance = tolerance;
    this.x = x;
    this.y = y;
    previousX = x;
    previousY = y;
  }

  private void step() {
    double next = (1 + Math.sqrt(1 + 4 * momentum * momentum)) / 2;
    double reach = (momentum - 1) / next;
    Matrix newX = halfStep(Side.USERS, x.plus(reach, x.plus(-1, previousX)), y);
    Matrix newY = halfStep(Side.ITEMS, y.plus(reach, y.plus(-1, previousY)), newX);
    int[] kept = PaperSolver.shared(newX, newY);
    previousX = x.selectColumns(kept);
    previousY = y.selectColumns(kept);
    x = newX.selectColumns(kept);
    y = newY.selectColumns(kept);
    double before = objective;
    objective =
        problem.evaluate(Side.USERS, x, y).loss()
            + ridge / 2 * (x.squaredNorm() + y.squaredNorm())
            + 2 * lambda * kept.length;
    momentum = objective > before ? 1 : next;
    converged = tolerance > 0 && Math.abs(before - objective) <= tolerance * Math.max(1, objective);
  }

  private Matrix halfStep(Side side, Matrix own, Matrix fixed) {
    double lipschitz = Decompositions.largestEigenvalue(fixed.gram(problem.workers()));
    double curvature = lipschitz + ridge;
    Matrix stepped =
        own.plus(-1 / curvature, problem.evaluate(side, own, fixed).gradient().plus(ridge, own));
    double threshold = Math.sqrt(2 * lambda / curvature);
    return stepped.scaleColumns(
        Arrays.stream(stepped.columnNorms()).map(norm -> norm > threshold ? 1 : 0).toArray());
  }

  /** Steps until the objective settles or the limit is reached. */
  Model solve(int limit) {
    for (int number = 1; number <= limit && !converged; number++) {
      step();
    }
    return Instance.product(x, y);
  }
}
