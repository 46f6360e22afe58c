package rankfill.core.internal.fit;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import rankfill.core.Settings;
import rankfill.core.SmoothFunction;
import rankfill.core.Solver;
import rankfill.core.internal.Checks;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.Workers;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.measurement.MeasurementEngine;
import rankfill.core.internal.measurement.MeasurementSolver;
import rankfill.core.internal.measurement.MeasurementSummary;
import rankfill.core.internal.measurement.RankTrial;
import rankfill.core.internal.measurement.SuppliedLoss;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.paper.Runs;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.Solution;

/** What {@link Fitter} is for entries, for linear measurements and for a user's function. */
public final class MeasurementFitter {
  private MeasurementFitter() {}

  /**
   * What a summary says only of measurements.
   *
   * @param terms those of all measurements together
   * @param scaledSteps whether no solver was named, so that the steps were not the paper's
   * @param heldOut the measurements that the ranks were tried on
   */
  public record Facts(long terms, boolean scaledSteps, long heldOut, List<RankTrial> ranksTried)
      implements Serializable {}

  /** A finished fit. Its summary of the data has the measurements for entries. */
  public record FitWithFacts(Fit fit, Facts facts) {}

  /** The settings with the solver that is used if they name none. */
  public static Settings withSolver(Settings settings) {
    return Runs.isScaled(settings) ? settings.withSolver(Solver.RELAXED) : settings;
  }

  /** Refuses what cannot be combined with measurements. */
  public static void check(Settings settings, boolean warmStart, boolean attributes) {
    require(
        !warmStart,
        "A warm start cannot be combined with measurements, whose fit starts from an SVD.");
    require(!attributes, "Attributes cannot be combined with measurements.");
    check(settings, "measurements");
  }

  private static void check(Settings settings, String what) {
    require(
        !settings.isSet(Options.SOLVER) || settings.solver() != Solver.ADAPTIVE,
        "The adaptive solver cannot fit %s. Name no solver, or relaxed, direct or palm.",
        what);
    for (Option<?> option :
        List.of(Options.IMPLICIT_PREFS, Options.NONNEGATIVE, Options.DUPLICATES)) {
      require(!isChanged(settings, option), "%s cannot be combined with %s.", option, what);
    }
    for (Option<?> option :
        List.of(
            Options.TUNING,
            Options.LINE_SEARCH,
            Options.DIMENSION_REDUCTION,
            Options.CONSISTENCY)) {
      require(
          !Runs.isScaled(settings) || !isChanged(settings, option),
          "With %s, %s needs a solver to be named: relaxed, direct or palm.",
          what,
          option);
    }
    require(
        !Objects.equals(settings.rank(), 0) && !Objects.equals(settings.maxRank(), 0),
        "A fit of %s has no offsets, so its rank must be at least 1.",
        what);
    Options.check(withSolver(settings));
  }

  private static boolean isChanged(Settings settings, Option<?> option) {
    return !Objects.equals(settings.get(option), option.defaultValue());
  }

  /** Refuses a matrix that is too small for the rank, or whose factors this JVM cannot hold. */
  public static void checkSize(int users, int items, Settings settings) {
    Checks.requireRank(settings.rank(), users, items);
    Footprint.check(users, items, withSolver(settings));
  }

  /** Fits linear measurements. */
  public static FitWithFacts fit(MeasurementEngine engine, Settings settings, Monitor monitor) {
    check(settings, false, false);
    checkSize(engine.size(Side.USERS), engine.size(Side.ITEMS), settings);
    MeasurementSummary summary =
        MeasurementSummary.of(engine, requireNonNullElse(settings.center(), 0.0), settings.seed());
    DataSummary data = summary.data();
    Snapshot resumed =
        monitor.resume(Hashing.mix(data.fingerprint(), Options.fingerprint(settings)));
    MeasurementSolver.MeasurementSolution solved =
        MeasurementSolver.solve(engine, summary, settings, monitor, resumed);
    EngineModel model = solved.solution().model();
    int[] userTerms = summary.terms(Side.USERS);
    int[] itemTerms = summary.terms(Side.ITEMS);
    model =
        new EngineModel(
            model.users().map((factors, span) -> factors.withCounts(userTerms)),
            model.items().map((factors, span) -> factors.withCounts(itemTerms)),
            Fitter.clip(model.terms(), data, settings));
    return new FitWithFacts(
        new Fit(model, solved.solution(), data, List.copyOf(solved.warnings())),
        new Facts(
            summary.terms(),
            Runs.isScaled(settings),
            solved.heldOut(),
            List.copyOf(solved.trials())));
  }

  /** Minimises a user's function. The model's noise is NaN, and its data have no entries. */
  public static Fit fit(
      SmoothFunction function, int users, int items, Settings settings, Workers workers) {
    Checks.requireCells(users, items);
    for (Option<?> option :
        List.of(Options.LOSS, Options.QUANTILE, Options.LOSS_WIDTH, Options.CENTER)) {
      require(
          !isChanged(settings, option),
          "%s cannot be combined with a function of your own.",
          option);
    }
    check(settings, "a function of your own");
    checkSize(users, items, settings);
    Problem problem =
        new Problem(
            new SuppliedLoss(function, users, items, workers),
            PaperSolver.width(Math.min(users, items), settings),
            settings.seed());
    Runs runs =
        settings.tuning() == null
            ? Runs.thorough(settings, Monitor.SILENT)
            : Runs.asPublished(settings, false, Monitor.SILENT);
    Solution solution =
        runs.choose(problem, null).solution(0, Noise.normal(Double.NaN), settings.rank());
    DataSummary none = new DataSummary(users, items, 0, 0, 1, 0, 0, 0, 0, 0, 0);
    return new Fit(
        solution.model().with(Fitter.clip(solution.model().terms(), none, settings)),
        solution,
        none,
        solution.warnings());
  }
}
