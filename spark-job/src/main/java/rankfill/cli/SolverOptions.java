package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import rankfill.core.InvalidInputException;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;

/** The solver's settings. */
final class SolverOptions {
  @Option(
      names = "--solver",
      paramLabel = "NAME",
      description = "adaptive (default), or the paper's relaxed, direct or palm.")
  private Solver solver = Solver.ADAPTIVE;

  @Option(
      names = "--loss",
      paramLabel = "NAME",
      description = "squared (default), huber or quantile.")
  private LossKind loss = LossKind.SQUARED;

  @Option(
      names = "--quantile",
      paramLabel = "Q",
      description = "The quantile of the quantile loss. Default: 0.5.")
  private @Nullable Double quantile;

  @Option(
      names = "--loss-width",
      paramLabel = "X",
      description = "The residual at which a robust loss turns linear. Default: estimated.")
  private @Nullable Double lossWidth;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The price of a column. Default: chosen by the fit.")
  private @Nullable Double lambda;

  @Option(
      names = "--rank",
      paramLabel = "R",
      description = "Fix the rank. Default: found by the fit.")
  private @Nullable Integer rank;

  @Option(
      names = "--max-rank",
      paramLabel = "D",
      description = "The most columns the factors may have.")
  private @Nullable Integer maxRank;

  @Option(names = "--center", paramLabel = "X", description = "Subtracted from the values first.")
  private @Nullable Double center;

  @Option(names = "--no-offsets", description = "Fit no mean and no user or item offsets.")
  private boolean noOffsets;

  @Option(
      names = "--clip",
      paramLabel = "MIN,MAX",
      description = "The range of predictions, or none. Default: a rating scale's.")
  private @Nullable String clip;

  @Option(
      names = "--max-iter",
      paramLabel = "N",
      description = "The iteration limit. Default: 300, or 100 for each lambda.")
  private @Nullable Integer maxIter;

  @Option(
      names = "--tol",
      paramLabel = "X",
      description = "The change of the objective that counts as converged.")
  private @Nullable Double tol;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the start and of the holdout. Default: 0.")
  private long seed;

  @Option(
      names = "--tuning",
      paramLabel = "simulated|real",
      description = "The paper's preset. Default: real for a rating scale.")
  private @Nullable Tuning tuning;

  @Option(names = "--no-line-search", description = "For the paper's solvers: take fixed steps.")
  private boolean noLineSearch;

  @Option(
      names = "--no-dimension-reduction",
      description = "For the paper's solvers: keep zero columns.")
  private boolean noDimensionReduction;

  @Option(
      names = "--no-consistency",
      description = "For the paper's solvers: skip sparsity consistency.")
  private boolean noConsistency;

  Settings toSettings() {
    Settings s =
        Settings.defaults()
            .withSolver(solver)
            .withLoss(loss)
            .withSeed(seed)
            .withLineSearch(!noLineSearch)
            .withDimensionReduction(!noDimensionReduction)
            .withConsistency(!noConsistency);
    s = quantile == null ? s : s.withQuantile(quantile);
    s = lossWidth == null ? s : s.withLossWidth(lossWidth);
    s = lambda == null ? s : s.withLambda(lambda);
    s = rank == null ? s : s.withRank(rank);
    s = maxRank == null ? s : s.withMaxRank(maxRank);
    s = center == null ? s : s.withCenter(center);
    s = noOffsets ? s.withOffsets(false) : s;
    s = maxIter == null ? s : s.withMaxIter(maxIter);
    s = tol == null ? s : s.withTol(tol);
    s = tuning == null ? s : s.withTuning(tuning);
    return clip == null ? s : clipped(s, clip);
  }

  private static Settings clipped(Settings settings, String range) {
    if (range.equalsIgnoreCase("none")) {
      return settings.withClip(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
    try {
      double[] limits =
          Arrays.stream(range.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      require(limits.length == 2, "--clip takes MIN,MAX or none, not %s.", range);
      return settings.withClip(limits[0], limits[1]);
    } catch (NumberFormatException e) {
      throw new InvalidInputException("--clip takes MIN,MAX or none, not " + range + ".", e);
    }
  }
}
