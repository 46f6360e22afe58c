package rankfill.core.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.Solution;
import rankfill.core.internal.solver.StartUse;
import rankfill.core.internal.solver.StopReason;

/**
 * Keeps a warm start from becoming a trap. A warm fit is quick because it trusts its start's
 * choices, such as the rank and the ridge, and does not search for them again. Where those choices
 * may no longer hold, the start is set aside, and the result is exactly that of a fresh fit.
 */
final class WarmStartGuard {
  /** A search holds until the data have grown, or been replaced, by this factor. */
  private static final double MOST_GROWTH = 1.25;

  /** From night to night the unexplained variance moves by about 1%. Bad data move it by more. */
  private static final double MOST_ERROR_CHANGE = 1.05;

  /** Below this share of the values' variance, errors are rounding, and move at random. */
  private static final double NEGLIGIBLE = 1e-6;

  /** Whoever allows fewer iterations than a fresh fit needs is better served by any start. */
  private static final int FRESH_ITERATIONS = 20;

  /** Marks the checkpoints of a fit that started again after its warm start had failed. */
  private static final String AFRESH = "afresh";

  private final FitInput input;
  private final long entries;
  private final double negligible;
  private final BiFunction<FitInput, @Nullable Snapshot, Solution> solver;
  private final List<String> warnings;

  /** A guard for the fit of these data by this solver. It adds to the warnings. */
  WarmStartGuard(
      FitInput input,
      DataSummary data,
      BiFunction<FitInput, @Nullable Snapshot, Solution> solver,
      List<String> warnings) {
    this.input = input;
    entries = data.entries();
    negligible = NEGLIGIBLE * data.deviation() * data.deviation();
    this.solver = solver;
    this.warnings = warnings;
  }

  /** Solves, and notes in the model's terms what its choices were searched on. */
  Solution solve(@Nullable Snapshot resumed) {
    EngineModel start = input.start();
    if (start == null) {
      return afresh(input.monitor(), resumed);
    }
    CommonTerms old = start.terms().common();
    // Around a test, entries that are held out would seem to have gone, so the caller judges that.
    double share = input.startUse() == StartUse.CONTINUE ? shareStillThere(start) : 1;
    long searched = Math.round(old.searchedEntries() * share);
    Integer iterations = input.settings().maxIter();
    boolean trusted =
        input.startUse() == StartUse.FINISH
            || (iterations != null && iterations < FRESH_ITERATIONS);
    String doubt = trusted ? null : staleness(start, searched);
    if (doubt != null) {
      warn(doubt);
      return afresh(input.monitor(), resumed);
    }
    boolean hasFailed = resumed != null && resumed.has(AFRESH);
    if (!hasFailed) {
      Solution warm = solver.apply(input, resumed);
      double change =
          (warm.model().terms().errorVariance() + negligible)
              / (start.terms().errorVariance() + negligible);
      if (trusted || Math.max(change, 1 / change) <= MOST_ERROR_CHANGE) {
        return searchedOn(warm, searched, old.searchedSettings());
      }
    }
    warn("The warm-start model was fitted on data of another kind, or on damaged data");
    return afresh(new MarkingMonitor(input.monitor()), hasFailed ? resumed : null);
  }

  /** Why the start's choices cannot be trusted, if that is known before any iteration. */
  private @Nullable String staleness(EngineModel start, long searched) {
    CommonTerms old = start.terms().common();
    if (old.searchedEntries() == 0) {
      return "The warm-start model's fit was cut short";
    }
    if (old.searchedSettings() != 0 && old.searchedSettings() != searchSettings()) {
      return "The warm-start model was fitted with other settings";
    }
    if (entries >= MOST_GROWTH * searched) {
      return "The data have grown by a quarter, or changed as much, since the "
          + (start.terms().isImplicit() ? "ridge" : "rank")
          + " was chosen";
    }
    // A model without any structure has no choice worth keeping, and a warm fit could not widen it.
    boolean implicit = start.terms().isImplicit();
    int least = implicit ? 1 : 0;
    if (start.rank() > least
        || Arrays.asList(input.settings().rank(), input.settings().maxRank()).contains(least)) {
      return null;
    }
    return implicit
        ? "The warm-start model knows only what is popular, perhaps from damaged data"
        : "The warm-start model has no columns";
  }

  private void warn(String doubt) {
    warnings.add(doubt + ", so the fit started afresh.");
  }

  /**
   * At most this share of the start's entries is still there, to judge by each id's count of
   * entries. So a window that slides ages a search, although its size stays the same.
   */
  private double shareStillThere(EngineModel start) {
    double before = 0;
    double kept = Double.POSITIVE_INFINITY;
    for (Side side : Side.values()) {
      double[] sums =
          start
              .factors(side)
              .zip(
                  input.engine().counts(side),
                  (factors, counts, span) -> {
                    double[] both = new double[2];
                    for (int row = 0; row < span.count(); row++) {
                      both[0] += factors.entries(row);
                      both[1] += Math.min(factors.entries(row), counts.get(row));
                    }
                    return both;
                  })
              .sum((both, span) -> both);
      before = Math.max(before, sums[0]);
      kept = Math.min(kept, sums[1]);
    }
    // Format 1 has no counts.
    return before == 0 ? 1 : kept / before;
  }

  private Solution afresh(Monitor monitor, @Nullable Snapshot resumed) {
    Solution fresh =
        solver.apply(
            new FitInput(input.engine(), input.settings(), null, input.attributes(), monitor),
            resumed);
    boolean cutShort = fresh.outcome().stopReason() == StopReason.MAX_ITERATIONS;
    return searchedOn(fresh, cutShort ? 0 : entries, searchSettings());
  }

  private static Solution searchedOn(Solution solution, long entries, long settings) {
    EngineModel model = solution.model();
    return solution.with(
        model.with(model.terms().with(model.terms().common().searchedOn(entries, settings))));
  }

  /** A hash of the settings that a search's result depends on. Models store it. */
  private long searchSettings() {
    Settings settings = input.settings();
    return Hashing.mix(
        0,
        Arrays.asList(
                settings.rank(),
                settings.maxRank(),
                settings.lambda(),
                settings.loss(),
                settings.priors(),
                settings.neighbours(),
                settings.nonnegative(),
                Boolean.FALSE.equals(settings.offsets()))
            .toString());
  }

  /** Marks each checkpoint, so that a resumed fit does not try its warm start again. */
  private record MarkingMonitor(Monitor monitor) implements Monitor {
    @Override
    public void progress(Iteration iteration) {
      monitor.progress(iteration);
    }

    @Override
    public void checkpoint(Supplier<Snapshot> state) {
      monitor.checkpoint(
          () -> {
            Snapshot snapshot = state.get();
            snapshot.put(AFRESH, 1);
            return snapshot;
          });
    }
  }
}
