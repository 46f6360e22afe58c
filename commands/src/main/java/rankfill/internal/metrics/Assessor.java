package rankfill.internal.metrics;

import static rankfill.internal.summary.Assessment.MEAN;
import static rankfill.internal.summary.Assessment.MODEL;
import static rankfill.internal.summary.Assessment.OFFSETS;
import static rankfill.internal.summary.Assessment.OWN_HISTORY;
import static rankfill.internal.summary.Assessment.POPULARITY;
import static rankfill.internal.summary.Assessment.TRENDING;
import static rankfill.internal.summary.Assessment.WARM_START;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.ranking.RankingSums;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.FitFacts;

/** Turns the sums of a model and of its baselines into the figures of a summary. */
public final class Assessor {
  /** Neighbouring groups of users are joined until they hold this share of the test entries. */
  private static final double GROUP_SHARE = 0.1;

  /**
   * A model loses to a baseline only if it is worse by more than this share, so that a difference
   * in rounding gives no warning.
   */
  private static final double MARGIN = 1e-3;

  private Assessor() {}

  /**
   * The figures of evaluations on the same entries.
   *
   * @param fit the model's fit, whose range of values NMAE divides by
   * @param offsets that of the offsets-only model, whose mean is the other baseline for errors
   */
  public static Assessment assess(
      FitFacts fit,
      Evaluation model,
      @Nullable Evaluation offsets,
      @Nullable Evaluation warmStart) {
    // NMAE divides by the range of the cells, which a fit of measurements does not know.
    double range = fit.measurements() == null ? fit.values().max() - fit.values().min() : 0;
    Map<String, Figures> baselines = new LinkedHashMap<>();
    if (offsets != null) {
      baselines.put(OFFSETS, figures(offsets, range));
      Figures.Errors mean = offsets.sums(0, Evaluation.GROUPS).meanErrors.errors(range);
      baselines.put(MEAN, new Figures(model.entries, model.entries, mean, null));
    }
    if (model.goal.top() > 0) {
      Figures.Ranking popular = ranking(model.sums(0, Evaluation.GROUPS).popularLists, model);
      baselines.put(
          POPULARITY,
          new Figures(model.entries, model.unseen, null, popular, withRepeats(model, POPULARITY)));
    }
    for (String name :
        model.withRepeats.isEmpty() ? List.<String>of() : List.of(TRENDING, OWN_HISTORY)) {
      Figures.Ranking lists = ranking(model.named(model.ofNewItems, name), model);
      baselines.put(
          name, new Figures(model.entries, model.unseen, null, lists, withRepeats(model, name)));
    }
    if (warmStart != null) {
      baselines.put(WARM_START, figures(warmStart, range));
    }
    return new Assessment(
        figures(model, range), baselines, byActivity(model, offsets), model.calibration());
  }

  /** A warning for each measure by which the model loses to a baseline that uses no factors. */
  public static List<String> losses(Assessment assessment, FitFacts fit) {
    List<String> warnings = new ArrayList<>();
    Figures.Errors errors = assessment.test().errors();
    // Predictions of a quantile other than the median lie off the middle on purpose.
    boolean aimsAtMiddle = fit.settings().getOrDefault("quantile", 0.5).equals(0.5);
    for (String name : List.of(MEAN, OFFSETS)) {
      Figures baseline = assessment.baselines().get(name);
      Figures.Errors theirs = baseline == null ? null : baseline.errors();
      if (errors != null
          && theirs != null
          && aimsAtMiddle
          && errors.rmse() > theirs.rmse() * (1 + MARGIN)) {
        warnings.add(
            String.format(
                Locale.ROOT,
                "The model loses to a baseline: its test RMSE is %.4g, and %.4g with the %s only. The entries may be too few or too noisy for factors, or the test entries may be of another kind.",
                errors.rmse(),
                theirs.rmse(),
                name));
        break;
      }
    }
    Figures test = assessment.test();
    Map<String, Figures> baselines = assessment.baselines();
    listLoss(test, baselines.get(POPULARITY), "lists lose to the most popular items")
        .ifPresent(
            loss ->
                warnings.add(loss + (fit.implicit() ? "" : " For lists, fit with --implicit.")));
    listLoss(test, baselines.get(TRENDING), "lists lose to the trending items")
        .ifPresent(warnings::add);
    Figures own = baselines.get(OWN_HISTORY);
    listLoss(
            test.withRepeats(),
            own == null ? null : own.withRepeats(),
            "lists with repeats lose to each user's most frequent items")
        .ifPresent(warnings::add);
    return warnings;
  }

  private static Optional<String> listLoss(
      @Nullable Figures model, @Nullable Figures baseline, String loss) {
    Figures.Ranking ours = model == null ? null : model.ranking();
    Figures.Ranking theirs = baseline == null ? null : baseline.ranking();
    return ours == null || theirs == null || ours.ndcg() >= theirs.ndcg() * (1 - MARGIN)
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "The model's %s: NDCG@%d is %.4f against %.4f.",
                loss,
                ours.k(),
                ours.ndcg(),
                theirs.ndcg()));
  }

  private static Figures figures(Evaluation of, double range) {
    GroupSums all = of.sums(0, Evaluation.GROUPS);
    return new Figures(
        of.entries,
        of.unseen,
        of.goal.errors() ? all.errors.errors(range) : null,
        of.goal.top() > 0 ? ranking(all.lists, of) : null,
        withRepeats(of, MODEL));
  }

  private static @Nullable Figures withRepeats(Evaluation of, String name) {
    RankingSums sums = of.withRepeats.get(name);
    return sums == null ? null : new Figures(of.entries, of.unseen, null, ranking(sums, of));
  }

  private static Figures.Ranking ranking(RankingSums sums, Evaluation of) {
    return new Figures.Ranking(
        sums.k(),
        sums.users(),
        sums.recall(),
        sums.ndcg(),
        sums.precision(),
        sums.meanAveragePrecision(),
        (double) sums.listedItems() / Math.max(1, of.candidates));
  }

  /**
   * Compares the model with its baselines within groups of about equally active users. Users
   * without training entries are always a group of their own, and any other small group joins its
   * neighbour.
   */
  private static List<Assessment.Group> byActivity(Evaluation model, @Nullable Evaluation offsets) {
    List<Assessment.Group> groups = new ArrayList<>();
    double least = GROUP_SHARE * model.entries;
    int from = 0;
    for (int to = 1; to <= Evaluation.GROUPS; to++) {
      long gathered = model.sums(from, to).entries;
      long left = model.sums(to, Evaluation.GROUPS).entries;
      if (gathered == 0) {
        from = to;
      } else if (from == 0 || left == 0 || (gathered >= least && left >= least / 2)) {
        groups.add(group(model, offsets, from, to));
        from = to;
      }
    }
    return groups.size() < 2 ? List.of() : List.copyOf(groups);
  }

  private static Assessment.Group group(
      Evaluation model, @Nullable Evaluation offsets, int from, int to) {
    GroupSums sums = model.sums(from, to);
    Map<String, Double> rmse = new LinkedHashMap<>();
    Map<String, Double> ndcg = new LinkedHashMap<>();
    if (model.goal.errors()) {
      rmse.put(MODEL, sums.errors.rmse());
    }
    if (offsets != null) {
      GroupSums plain = offsets.sums(from, to);
      rmse.put(OFFSETS, plain.errors.rmse());
      rmse.put(MEAN, plain.meanErrors.rmse());
    }
    if (model.goal.top() > 0) {
      ndcg.put(MODEL, sums.lists.ndcg());
      ndcg.put(POPULARITY, sums.popularLists.ndcg());
    }
    return new Assessment.Group(
        Evaluation.leastCount(from), Evaluation.leastCount(to) - 1, sums.entries, rmse, ndcg);
  }
}
