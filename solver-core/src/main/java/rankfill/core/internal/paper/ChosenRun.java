package rankfill.core.internal.paper;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DriverRows;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.Solution;

/** The run that becomes the model, and the values of λ that were tried on the way. */
public record ChosenRun(Problem problem, Breakpoints breakpoints, Run run, List<PathPoint> path) {
  /** The users' factor, without the columns that either factor has lost. */
  public Matrix x() {
    return run.x().selectColumns(PaperSolver.shared(run.x(), run.y()));
  }

  /** The same for the items. */
  public Matrix y() {
    return run.y().selectColumns(PaperSolver.shared(run.x(), run.y()));
  }

  public int rank() {
    return PaperSolver.shared(run.x(), run.y()).length;
  }

  /** The noise's variance, from the sum of squared residuals and the degrees of freedom. */
  public double variance(double squares, long observations) {
    double freedom =
        observations - (double) rank() * ((double) run.x().rows() + run.y().rows() - rank());
    return squares / Math.max(freedom, observations / 10.0);
  }

  /**
   * The model and its figures.
   *
   * @param askedRank the rank that the settings gave, if any
   */
  public Solution solution(double center, Noise noise, @Nullable Integer askedRank) {
    Matrix x = x();
    Matrix y = y();
    int rank = rank();

    double[] gains = breakpoints.removal();
    return new Solution(
        new EngineModel(
            held(Side.USERS, Factors.exact(x)),
            held(Side.ITEMS, Factors.exact(y)),
            new RatingTerms(center, noise)),
        askedRank == null && rank == gains.length && rank < Math.min(x.rows(), y.rows()),
        run.outcome(),
        run.lambda(),
        Balance.of(x.gram(problem.workers()), y.gram(problem.workers())).singularValues(),
        Arrays.copyOf(gains, rank),
        Arrays.copyOfRange(gains, rank, gains.length),
        path,
        PaperSolver.stationarity(problem, run.x(), run.y(), run.lambda()),
        askedRank == null || askedRank == rank
            ? List.of()
            : List.of("λ = β(" + askedRank + ") ended at rank " + rank + "."));
  }

  private Rows<Factors> held(Side side, Factors factors) {
    return new DriverRows<>(side, new Span(0, factors.count(), problem.workers()), factors);
  }
}
