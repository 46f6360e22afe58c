package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.Options;
import rankfill.internal.backend.Backend;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.refresh.PublishedModel;
import rankfill.internal.refresh.QualityChecks;
import rankfill.internal.storage.Outages;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Refresh;
import rankfill.internal.summary.Summary;

/** The flags that say which model a fit starts from, and when the new one may replace it. */
final class RefreshOptions {
  /** A summary's history has at most so many models. */
  private static final int NIGHTS = 30;

  private final Flag<String> warmStart;
  private final Flag<Boolean> refresh;
  private final Flag<Boolean> nightly;
  private final Flag<Double> maxWorsening;
  private final Flag<Boolean> force;

  RefreshOptions(Flags flags) {
    warmStart = flags.path("--warm-start MODEL", "A model to start from.");
    refresh =
        flags.toggle(
            "--refresh",
            "If there is a model at the output, start from it and replace it. Checks only warn.");
    nightly =
        flags.toggle(
            "--nightly",
            "A refresh that saves only if its checks pass, and keeps the old model at MODEL.previous. It implies --final-fit and --holdout 0.02.");
    maxWorsening =
        flags.add(
            "--max-worsening X",
            Double.class,
            "Save only if the test RMSE, or with --implicit the NDCG, is at most X worse than the warm-start model's; else fail.");
    force = flags.toggle("--force", "Save a refresh that the checks would refuse.");
  }

  boolean isNightly() {
    return nightly.get();
  }

  /** Whether the model at the output is the start, and is replaced. */
  boolean replaces() {
    return refresh.get() || nightly.get();
  }

  boolean isWarm() {
    return warmStart.isGiven() || replaces();
  }

  void check(boolean tested) {
    require(
        !warmStart.isGiven() || !replaces(),
        "Give --warm-start or %s, not both.",
        nightly.get() ? "--nightly" : "--refresh");
    require(
        !maxWorsening.isGiven() || (isWarm() && tested),
        "--max-worsening needs --warm-start or --refresh, and --test or --holdout.");
    require(
        !maxWorsening.isGiven() || !maxWorsening.get().isNaN(),
        "--max-worsening must be a number.");
    require(
        !force.get() || replaces() || maxWorsening.isGiven(),
        "--force needs --nightly, --refresh or --max-worsening. To replace a model, use --overwrite.");
  }

  /** The model to start from and to compare with, or null if there is none. */
  <M extends ModelOutline> Backend.@Nullable Saved<M> load(
      Backend<?, M> backend, String output, boolean implicit, Console console) throws IOException {
    if (!isWarm()) {
      return null;
    }
    if (replaces() && !ModelStore.exists(backend.storage().locate(output))) {
      console.note(
          "There is no model at "
              + output
              + " yet, so the fit starts afresh and is compared with none.");
      return null;
    }
    try {
      Backend.Saved<M> old = backend.load(replaces() ? output : warmStart.get());
      require(
          old.summary().fit().implicit() == implicit,
          "A warm start needs a model of the same kind, but only one of the two has %s.",
          Options.IMPLICIT_PREFS);
      return old;
    } catch (InvalidInputException e) {
      if (!replaces() || Outages.caused(e)) {
        throw e;
      }
      String reason = String.valueOf(e.getMessage()).replaceFirst("(?<!\\.)$", ".");
      if (!force.get()) {
        throw new InvalidInputException(reason + " With --force, a fresh fit replaces it.", e);
      }
      console.warn(reason);
      return null;
    }
  }

  /**
   * Decides whether a new model is saved, and warns of the failed checks that do not stop it.
   *
   * @return the summary with the decision, if there was one to make
   */
  <M extends ModelOutline> Summary judge(
      Summary summary,
      @Nullable PublishedModel<?, M> old,
      PublishedModel.@Nullable Candidate<M> candidate,
      Console console) {
    if (!replaces() && !maxWorsening.isGiven()) {
      return summary;
    }
    if (old == null) {
      return summary.withRefresh(
          new Refresh(true, false, List.of(), List.of(), List.of(Night.of(summary, false))));
    }
    List<Refresh.Check> checks =
        new ArrayList<>(old.checks(summary, candidate, maxWorsening.orNull()));
    checks.removeIf(check -> !replaces() && !stops(check));
    boolean stopped = checks.stream().anyMatch(check -> !check.passed() && stops(check));
    boolean forced = stopped && force.get();
    List<String> warnings = new ArrayList<>();
    for (Refresh.Check check : checks) {
      if (!check.passed() && (forced || !stops(check))) {
        warnings.add("The check '" + check.name() + "' failed. " + check.finding());
      } else if (check.change() == null && maxWorsening.isGiven() && isComparison(check)) {
        warnings.add("--max-worsening had no effect. " + check.finding());
      }
    }
    if (nightly.get() && old.hasSameEntries(summary)) {
      warnings.add("The input has not changed since the published model was fitted.");
    }
    warnings.forEach(console::warn);
    Night night = Night.of(summary, forced);
    List<Night> history = new ArrayList<>(old.history());
    history.add(night);
    return summary
        .plusWarnings(warnings)
        .withRefresh(
            new Refresh(
                !stopped || forced,
                forced,
                List.copyOf(checks),
                old.changes(night),
                List.copyOf(
                    history.subList(Math.max(0, history.size() - NIGHTS), history.size()))));
  }

  /** Whether a model that fails this check is refused. */
  boolean stops(Refresh.Check check) {
    return nightly.get() || (maxWorsening.isGiven() && isComparison(check));
  }

  private static boolean isComparison(Refresh.Check check) {
    return check.name().equals(QualityChecks.COMPARISON);
  }
}
