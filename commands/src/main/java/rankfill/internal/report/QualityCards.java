package rankfill.internal.report;

import static rankfill.internal.report.Html.bar;
import static rankfill.internal.report.Html.card;
import static rankfill.internal.report.Html.chart;
import static rankfill.internal.report.Html.grid;
import static rankfill.internal.report.Html.note;
import static rankfill.internal.report.Html.percent;
import static rankfill.internal.report.Html.row;
import static rankfill.internal.report.Html.share;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.Summary;
import rankfill.internal.summary.TestSet;

/** The report's part on how the model did on its test entries. */
final class QualityCards {
  private static final Map<String, String> NAMES =
      Map.of(
          Assessment.OFFSETS,
          "Offsets only",
          Assessment.MEAN,
          "Mean only",
          Assessment.POPULARITY,
          "Most popular",
          Assessment.TRENDING,
          "Trending",
          Assessment.OWN_HISTORY,
          "Own history",
          Assessment.WARM_START,
          "Warm-start model");

  /** With fewer test entries, a group's figure is mostly chance. */
  private static final int LEAST_GROUP = 50;

  private QualityCards() {}

  /** Says how the test entries were drawn. */
  static Html testSet(Summary summary) {
    TestSet drawn = summary.testSet();
    if (drawn == null || summary.assessment() == null) {
      return Html.NONE;
    }
    String entries = Words.count(summary.assessment().test().entries(), "entry");
    Html share = percent(Objects.requireNonNullElse(drawn.fraction(), 0.0));
    Html how =
        switch (drawn.source()) {
          case HASH ->
              Html.of(
                  ": about ",
                  share,
                  " of the input's pairs, drawn at random by a hash of their ids.");
          case LATEST ->
              Html.of(": the latest ", share, " of the input, from ", drawn.from(), " on.");
          case FILE -> Html.of(" from ", drawn.path(), ".");
        };
    return Html.tag(
        "p class=\"note lead\"",
        "The test was on ",
        entries,
        how,
        drawn.finalFit()
            ? " The figures are from before the final fit, in which the saved model took these entries in too."
            : "");
  }

  /** The groups of users that are large enough to judge, if there are several. */
  static List<Assessment.Group> groupsToShow(Assessment tested) {
    List<Assessment.Group> groups = new ArrayList<>(tested.byActivity());
    groups.removeIf(group -> group.entries() < LEAST_GROUP);
    return groups.size() < 2 ? List.of() : groups;
  }

  static Html of(Summary summary) {
    Assessment tested = summary.assessment();
    if (tested == null) {
      return note(
          "There were no test entries. Fit with ",
          summary.fit().measurements() == null ? "--test or --holdout" : "--test",
          " to see figures here.");
    }
    Map<String, Figures> contenders = new LinkedHashMap<>();
    contenders.put("This model", tested.test());
    for (Map.Entry<String, Figures> baseline : tested.baselines().entrySet()) {
      contenders.put(NAMES.getOrDefault(baseline.getKey(), baseline.getKey()), baseline.getValue());
    }
    if (summary.refresh() != null) {
      // That model may have seen the test entries. The checks compare the two fairly.
      contenders.remove(NAMES.get(Assessment.WARM_START));
    }
    List<Html> cards = new ArrayList<>();
    if (tested.test().errors() != null) {
      cards.add(errors(tested, contenders));
      cards.add(byActivity(tested, "Error", "rmse"));
    }
    Figures.Ranking lists = tested.test().ranking();
    if (lists != null) {
      cards.addAll(listCards(lists, tested.test().withRepeats(), contenders));
      cards.add(byActivity(tested, "NDCG", "ndcg"));
    }
    return Html.of(cards);
  }

  private static Html errors(Assessment tested, Map<String, Figures> contenders) {
    double worst = 0;
    for (Figures figures : contenders.values()) {
      worst = Math.max(worst, figures.errors() == null ? 0 : figures.errors().rmse());
    }
    List<Html> rows = new ArrayList<>();
    for (Map.Entry<String, Figures> contender : contenders.entrySet()) {
      Figures.Errors e = contender.getValue().errors();
      if (e != null) {
        rows.add(row(contender.getKey(), bar(e.rmse() / worst), e.rmse(), e.mae(), e.nmae()));
      }
    }
    return card(
        "Test errors",
        grid(rows, "", "", "RMSE", "MAE", "NMAE"),
        note(
            "Lower is better. ",
            Words.count(tested.test().entries(), "test entry"),
            ", ",
            tested.test().unseen(),
            " with an unseen user or item."),
        calibration(tested.calibration()));
  }

  private static Html calibration(List<Assessment.Interval> intervals) {
    List<Object> promised = new ArrayList<>(List.of("Should hold"));
    List<Html> held = new ArrayList<>();
    for (Assessment.Interval interval : intervals) {
      if (interval.nominal() >= 0.5) {
        promised.add(percent(interval.nominal()));
        held.add(percent(interval.observed()));
      }
    }
    return held.isEmpty()
        ? Html.NONE
        : Html.of(
            Html.tag("h3", "Calibration of the intervals"),
            grid(List.of(row("Held", held.toArray())), promised.toArray()),
            note(
                "The share of test values inside each central normal interval, from a prediction and its standard deviation."));
  }

  /**
   * A model with times is judged twice: on new items, and with the items that users come back to.
   */
  private static List<Html> listCards(
      Figures.Ranking own, @Nullable Figures withRepeats, Map<String, Figures> contenders) {
    String title = "Lists of " + own.k();
    if (withRepeats == null || withRepeats.ranking() == null) {
      return List.of(lists(title, own, contenders));
    }
    Map<String, Figures> repeating = new LinkedHashMap<>();
    contenders.forEach(
        (name, figures) -> repeating.compute(name, (key, none) -> figures.withRepeats()));
    // Among new items, a user's own history has nothing to add to the trending ones.
    Map<String, Figures> fresh = new LinkedHashMap<>(contenders);
    fresh.remove(NAMES.get(Assessment.OWN_HISTORY));
    return List.of(
        lists(title + " new items", own, fresh),
        lists(title + " with repeats", withRepeats.ranking(), repeating));
  }

  private static Html lists(String title, Figures.Ranking own, Map<String, Figures> contenders) {
    double best = 0;
    for (Figures figures : contenders.values()) {
      best = Math.max(best, figures.ranking() == null ? 0 : figures.ranking().ndcg());
    }
    List<Html> quality = new ArrayList<>();
    List<Html> coverage = new ArrayList<>();
    for (Map.Entry<String, Figures> contender : contenders.entrySet()) {
      Figures.Ranking r = contender.getValue().ranking();
      if (r != null) {
        String name = contender.getKey();
        quality.add(
            row(
                name,
                bar(r.ndcg() / best),
                share(r.ndcg()),
                share(r.recall()),
                share(r.precision()),
                share(r.map())));
        coverage.add(row(name, bar(r.coverage()), percent(r.coverage())));
      }
    }
    return card(
        title,
        grid(quality, "", "", "NDCG", "Recall", "Precision", "MAP"),
        note("Higher is better. Means over ", Words.count(own.users(), "user"), "."),
        Html.tag("h3", "Coverage of the catalogue"),
        grid(coverage, "", "", "Items listed"),
        note("The share of all items that are in at least one of those users' lists."));
  }

  private static Html byActivity(Assessment tested, String measure, String chart) {
    int shown = groupsToShow(tested).size();
    int small = tested.byActivity().size() - shown;
    return shown == 0
        ? Html.NONE
        : card(
            measure + " by how active the user is",
            chart(chart),
            note(
                "In brackets, each group's number of test entries.",
                small == 0
                    ? ""
                    : Html.of(
                        " Left out, with fewer than ",
                        LEAST_GROUP,
                        ": ",
                        Words.count(small, "group"),
                        ".")));
  }
}
