package rankfill.core.internal.adaptive;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.Stationarity;
import rankfill.core.internal.Words;
import rankfill.core.internal.adaptive.conversion.ModelExport;
import rankfill.core.internal.adaptive.conversion.ModelImport;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.PriorCovariates;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.adaptive.search.AdaptiveCheckpoint;
import rankfill.core.internal.adaptive.search.AdaptiveMethod;
import rankfill.core.internal.adaptive.search.RankSearch;
import rankfill.core.internal.adaptive.search.Thresholds;
import rankfill.core.internal.adaptive.values.ValueTreatment;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.Algorithm;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.LimitWarnings;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.Solution;
import rankfill.core.internal.solver.SolverLoop;
import rankfill.core.internal.solver.StartUse;
import rankfill.core.internal.solver.StopReason;

/** Runs the adaptive method from a cold or a warm start, and turns its result into a model. */
public final class AdaptiveSolver implements Algorithm {
  /** With the offsets' two columns, this fills whole vectors. */
  private static final int MAX_RANK = 254;

  /** Means and variances; the blocks' results; their serialised form; the rebalanced copy. */
  private static final int BYTES_PER_CELL = 10 * Float.BYTES;

  /** Also the covariates, raw and standardised, and the prior means. */
  private static final int BYTES_PER_CELL_WITH_PRIORS = 16 * Float.BYTES;

  @Override
  public StartSize startSize(int shorterSide, Settings settings) {
    int rank =
        Math.min(
            shorterSide,
            requireNonNullElse(
                settings.rank(),
                Math.min(Thresholds.START_RANK, requireNonNullElse(settings.maxRank(), MAX_RANK))));
    return new StartSize(
        rank,
        FloatMatrix.strideFor(FactorLayout.FEATURES + rank),
        settings.priors() ? BYTES_PER_CELL_WITH_PRIORS : BYTES_PER_CELL);
  }

  @Override
  public Solution solve(
      FitInput input, DataSummary data, int widestStride, @Nullable Snapshot resumed) {
    Settings settings = input.settings();
    int shorter = Math.min(data.users(), data.items());
    int width = startSize(shorter, settings).rank();
    int allowed =
        Math.min(
            shorter,
            requireNonNullElse(settings.rank(), requireNonNullElse(settings.maxRank(), MAX_RANK)));
    List<String> warnings = new ArrayList<>();
    Setup setup =
        prepared(
            input,
            Setup.of(
                input,
                data,
                Math.max(width, Math.min(allowed, widestStride - FactorLayout.FEATURES))),
            width,
            resumed,
            warnings);
    AdaptiveMethod method =
        new AdaptiveMethod(
            input.engine(), setup, firstSearch(input, setup, Math.min(width, setup.maxRank())));
    SolverLoop.Outcome outcome =
        SolverLoop.run(method, setup.maxIterations(), input.monitor(), resumed, snapshot -> {});

    RankSearch search = method.search();
    Iterate step = search.result();
    double unit = setup.unit();
    double lambda = step.lambda() * unit * unit;

    warnings.addAll(warnings(settings, setup, outcome, step, allowed));
    return new Solution(
        ModelExport.toModel(step, setup, data.entries()),
        isAtLimit(setup, step.rank()),
        outcome,
        lambda,
        scaled(step.singularValues(), unit),
        scaled(step.gains(), unit * unit),
        scaled(search.fits().dropped(), unit * unit),
        List.of(
            new PathPoint(
                lambda,
                step.rank(),
                0.5 * data.entries() * Math.pow(unit * step.error(), 2),
                0,
                outcome.history().size())),
        stationarity(setup, step),
        warnings);
  }

  /**
   * With the values treated and the priors' covariates made, unless a checkpoint comes from before
   * there were either.
   */
  private static Setup prepared(
      FitInput input, Setup plain, int width, @Nullable Snapshot resumed, List<String> warnings) {
    boolean priors = input.settings().priors();
    Boolean saved =
        resumed == null
            ? Boolean.valueOf(priors)
            : AdaptiveCheckpoint.askedForPriors(SolverLoop.methodState(resumed));
    if (saved == null) {
      if (priors) {
        warnings.add(
            "The checkpoint comes from a release without learned priors, so the fit was finished without them.");
      }
      return plain;
    }
    require(
        saved == priors,
        "The checkpoint comes from a fit with another value of %s. Run that fit, delete the checkpoint, or choose another folder.",
        Options.PRIORS);
    if (!priors && !input.attributes().isEmpty()) {
      warnings.add("Without learned priors, attributes only place the ids that have no entries.");
    }
    ValueTreatment treatment = ValueTreatment.of(input.engine(), plain, width);
    if (treatment.warning() != null) {
      warnings.add(treatment.warning());
    }
    boolean learnable =
        plain.data().entries() >= Thresholds.FEW_ENTRIES || !input.attributes().isEmpty();
    return priors && learnable && !treatment.offsetsOnly()
        ? treatment.setup().with(PriorCovariates.of(input, plain))
        : treatment.setup();
  }

  private static RankSearch firstSearch(FitInput input, Setup setup, int width) {
    EngineModel start = input.start();
    if (start == null) {
      return RankSearch.from(setup, Posterior.empty(setup), width);
    }
    Posterior first = ModelImport.of(start, setup, input.engine().workers());
    int missing = setup.fixedRank() ? Math.max(0, width - first.rank()) : 0;
    RankSearch search = RankSearch.from(setup, first, missing);
    if (input.startUse() == StartUse.FORGET) {
      search.forgetStart();
    }
    return search;
  }

  private static Stationarity stationarity(Setup setup, Iterate step) {
    double[] inX = featureSquares(step.posterior().users());
    double[] inY = featureSquares(step.posterior().items());
    double unit = setup.unit();
    return new Stationarity(
        IntStream.range(0, inX.length).allMatch(k -> (inX[k] > 0) == (inY[k] > 0)),
        Math.sqrt(
            unit
                * DoubleStream.concat(Arrays.stream(inX), Arrays.stream(inY))
                    .filter(squares -> squares > 0)
                    .min()
                    .orElse(0)),
        Math.sqrt(unit) * setup.limits().threshold(step.lambda()),
        Math.pow(unit, 1.5) * step.userGradient(),
        Math.pow(unit, 1.5) * step.itemGradient());
  }

  private static double[] featureSquares(Factor factor) {
    Matrix gram = factor.gram();
    return IntStream.range(FactorLayout.FEATURES, factor.columns())
        .mapToDouble(k -> gram.get(k, k))
        .toArray();
  }

  private static List<String> warnings(
      Settings settings, Setup setup, SolverLoop.Outcome outcome, Iterate step, int allowed) {
    List<String> warnings = new ArrayList<>();
    int rank = step.rank();
    if (settings.center() != null && setup.offsets()) {
      warnings.add(
          Options.CENTER
              + " has no effect here: with offsets, the adaptive solver estimates the mean itself.");
    }
    if (outcome.stopReason() == StopReason.MAX_ITERATIONS && setup.tolerance() > 0) {
      warnings.add(LimitWarnings.ofIterations(setup.maxIterations()));
    }
    if (setup.fixedRank()) {
      long idle =
          Arrays.stream(step.gains())
              .filter(gain -> gain <= setup.usualLambda(step.noise()))
              .count();
      if (idle > 0) {
        warnings.add(
            idle
                + " of the "
                + Words.count(rank, "column")
                + " that rank asks for "
                + (idle == 1 ? "explains" : "explain")
                + " nothing.");
      }
    } else if (isAtLimit(setup, rank)) {
      warnings.add(LimitWarnings.ofRank(rank, allowed));
    }
    return warnings;
  }

  private static boolean isAtLimit(Setup setup, int rank) {
    return !setup.fixedRank()
        && rank > 0
        && rank == setup.maxRank()
        && rank < Math.min(setup.data().users(), setup.data().items());
  }

  private static double[] scaled(double[] values, double factor) {
    return Arrays.stream(values).map(v -> v * factor).toArray();
  }
}
