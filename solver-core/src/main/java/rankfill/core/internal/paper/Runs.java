package rankfill.core.internal.paper;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.solver.Monitor;

/**
 * Runs the method that the settings ask for, on any problem. If they name none of the paper's
 * solvers, that is {@link ScaledMethod}.
 */
public final class Runs {
  private static final int MAX_ITERATIONS = 100;
  private static final int MAX_THOROUGH_ITERATIONS = 500;

  private final Settings settings;
  private final Monitor monitor;
  private final Variant variant;
  private final Tuning tuning;
  private final double tolerance;
  private final int maxIterations;

  /** The last two count only where the settings do not say when to stop. */
  private Runs(
      Settings settings, Monitor monitor, Tuning tuning, double tolerance, int maxIterations) {
    this.settings = settings;
    this.monitor = monitor;
    this.tuning = tuning;
    this.tolerance = requireNonNullElse(settings.tol(), tolerance);
    this.maxIterations = requireNonNullElse(settings.maxIter(), maxIterations);
    variant = Variant.of(isScaled(settings) ? settings.withSolver(Solver.RELAXED) : settings);
  }

  /** With the paper's preset. {@code ratingScale} chooses it, if the settings do not. */
  public static Runs asPublished(Settings settings, boolean ratingScale, Monitor monitor) {
    Tuning tuning =
        requireNonNullElse(settings.tuning(), ratingScale ? Tuning.REAL : Tuning.SIMULATED);
    return new Runs(settings, monitor, tuning, tuning == Tuning.REAL ? 1e-4 : 1e-7, MAX_ITERATIONS);
  }

  /**
   * Runs that recover exact data to many digits. The paper's solvers need the smaller tolerance, as
   * they measure a change against an objective that is mostly the penalty on the columns.
   */
  public static Runs thorough(Settings settings, Monitor monitor) {
    return new Runs(
        settings,
        monitor,
        Tuning.SIMULATED,
        isScaled(settings) ? 1e-7 : 1e-12,
        MAX_THOROUGH_ITERATIONS);
  }

  /** The same method, stopped early enough for a trial. */
  public Runs rough() {
    return new Runs(settings, monitor, tuning, 1000 * tolerance, MAX_ITERATIONS);
  }

  /** Whether the settings name none of the paper's solvers. */
  public static boolean isScaled(Settings settings) {
    return settings.solver() == Solver.ADAPTIVE;
  }

  /** The run for the given rank or λ, or else the one that the paper's strategy takes. */
  public ChosenRun choose(Problem problem, @Nullable Snapshot resumed) {
    if (settings.rank() != null) {
      return atRank(problem, settings.rank(), resumed, snapshot -> {});
    }
    Breakpoints breakpoints = problem.breakpoints(variant);
    LambdaPath.Runner runner =
        (lambda, from, context) -> run(problem, lambda, breakpoints.rankAt(lambda), from, context);
    if (settings.lambda() != null) {
      Run run = runner.run(settings.lambda(), resumed, snapshot -> {});
      return new ChosenRun(problem, breakpoints, run, List.of(run.point(0)));
    }
    LambdaPath search = new LambdaPath(breakpoints, tuning, problem.lossAtZero());
    return new ChosenRun(problem, breakpoints, search.choose(runner, resumed), search.points());
  }

  /** The run at λ = β(rank). {@code context} adds the caller's state to each checkpoint. */
  public ChosenRun atRank(
      Problem problem, int rank, @Nullable Snapshot resumed, Consumer<Snapshot> context) {
    Breakpoints breakpoints = problem.breakpoints(variant);
    Run run = run(problem, breakpoints.beta(rank), rank, resumed, context);
    return new ChosenRun(problem, breakpoints, run, List.of(run.point(0)));
  }

  private Run run(
      Problem problem,
      double lambda,
      int rank,
      @Nullable Snapshot resumed,
      Consumer<Snapshot> context) {
    return Run.of(
        isScaled(settings)
            ? new ScaledMethod(problem, lambda, rank, tolerance)
            : new ProximalMethod(problem, variant, lambda, tolerance),
        maxIterations,
        monitor,
        resumed,
        context);
  }
}
