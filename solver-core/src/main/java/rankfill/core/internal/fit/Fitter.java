package rankfill.core.internal.fit;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.Checks;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.adaptive.AdaptiveSolver;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.implicit.ImplicitSolver;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.option.SolverKind;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.solver.Algorithm;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.Solution;
import rankfill.core.internal.temporal.EventLogs;

/** Checks the settings, runs the chosen solver on an engine, and decides on clipping. */
public final class Fitter {
  private Fitter() {}

  /** The solver that the settings select. */
  public static Algorithm algorithm(Settings settings) {
    return switch (SolverKind.of(settings)) {
      case ADAPTIVE -> new AdaptiveSolver();
      case IMPLICIT -> new ImplicitSolver();
      case RELAXED, DIRECT, PALM -> new PaperSolver();
    };
  }

  /** Refuses settings that contradict each other or that the chosen solver would not use. */
  public static void check(Settings settings, boolean warmStart, boolean attributes) {
    Options.check(settings);
    algorithm(settings).check(settings, warmStart, attributes);
  }

  /** Fits without attributes, from a model on the driver in the engine's indices, or from none. */
  public static Fit fit(Engine engine, Settings settings, @Nullable Model start, Monitor monitor) {
    return fit(
        new FitInput(
            engine,
            settings,
            start == null ? null : EngineModel.of(engine, start),
            Map.of(),
            monitor));
  }

  public static Fit fit(FitInput input) {
    Engine engine = input.engine();
    Settings settings = input.settings();
    EngineModel start = input.start();
    check(settings, start != null, !input.attributes().isEmpty());
    require(
        start == null || start.terms().isImplicit() == settings.implicitPrefs(),
        "A warm start needs a model of the same kind, but only one of the two has %s.",
        Options.IMPLICIT_PREFS);
    DataSummary data = DataSummary.of(engine);
    Checks.requireRank(settings.rank(), data.users(), data.items());
    List<String> warnings = new ArrayList<>();
    noteRepeats(
        settings.implicitPrefs() ? 0 : data.repeats(), settings.duplicates(), warnings::add);
    if (KernelChoice.fallbackReason() != null) {
      warnings.add(KernelChoice.fallbackReason());
    }
    EventLogs logs = EventLogs.of(engine, settings);
    Snapshot resumed = input.monitor().resume(fingerprint(data, logs.forFactors(input)));
    int widestStride = Footprint.widestStride(engine, settings);
    Algorithm algorithm =
        logs == EventLogs.TIMES ? ImplicitSolver.underRanker() : algorithm(settings);
    Solution solution =
        new WarmStartGuard(
                logs.forFactors(input),
                data,
                (given, state) -> algorithm.solve(given, data, widestStride, state),
                warnings)
            .solve(resumed);
    warnings.addAll(solution.warnings());
    EngineModel model =
        new EngineModel(
            solution.model().sides().map(factors -> completed(engine, factors)),
            clip(solution.model().terms(), data, settings));
    model = logs.addTo(model, input, warnings);
    for (Rows<Attributes> attributes : input.attributes().values()) {
      model = PlacementRegression.added(model, attributes);
    }
    return new Fit(model, solution, data, List.copyOf(warnings));
  }

  /** With each id's count of entries, and in every piece the spread of the whole side. */
  private static Rows<Factors> completed(Engine engine, Rows<Factors> factors) {
    Spread spread = Spread.of(factors.sum((piece, span) -> Spread.sums(piece)));
    return factors.zip(
        engine.counts(factors.side()),
        (piece, counts, span) -> piece.withCounts(counts.counts()).with(spread));
  }

  /** Warns of repeated pairs, or refuses them if that was asked for. */
  public static void noteRepeats(long repeats, Duplicates rule, Consumer<String> warn) {
    if (repeats > 0) {
      String count =
          String.format(
              Locale.ROOT,
              "%,d duplicate %s a (user, item) pair",
              repeats,
              repeats == 1 ? "entry repeats" : "entries repeat");
      require(rule != Duplicates.FAIL, "%s, and duplicates is set to fail.", count);
      warn.accept(
          count
              + (rule == Duplicates.MEAN
                  ? "; each pair's values were averaged."
                  : "; each pair's " + rule.name().toLowerCase(Locale.ROOT) + " value was kept."));
    }
  }

  static Terms clip(Terms terms, DataSummary data, Settings settings) {
    if (settings.clipMin() != null || settings.clipMax() != null) {
      return terms.with(
          terms
              .common()
              .clippedTo(
                  requireNonNullElse(settings.clipMin(), Double.NEGATIVE_INFINITY),
                  requireNonNullElse(settings.clipMax(), Double.POSITIVE_INFINITY)));
    }
    return data.ratingScale() && !settings.implicitPrefs()
        ? terms.with(terms.common().clippedTo(data.min(), data.max()))
        : terms;
  }

  /**
   * Checkpoints store this, so it must stay the same for the fits that a released format covers.
   */
  private static long fingerprint(DataSummary data, FitInput input) {
    long hash = Hashing.mix(data.fingerprint(), Options.fingerprint(input.settings()));
    EngineModel start = input.start();
    if (start != null) {
      hash =
          Hashing.mix(
              hash,
              start
                  .items()
                  .<Long>reduce(
                      (piece, span) -> (long) Arrays.hashCode(piece.features().data()),
                      Hashing::mix));
      hash = Hashing.mix(hash, Double.doubleToLongBits(start.terms().errorVariance()));
    }
    for (Side side : Side.values()) {
      Rows<Attributes> attributes = input.attributes().get(side);
      if (attributes != null) {
        hash =
            Hashing.mix(
                Hashing.mix(hash, side.name()),
                attributes.<Long>reduce(
                    (piece, span) -> (long) Arrays.hashCode(piece.values().data()), Hashing::mix));
      }
    }
    return hash;
  }
}
