package rankfill.internal.report;

import static rankfill.internal.report.Html.card;
import static rankfill.internal.report.Html.chart;
import static rankfill.internal.report.Html.grid;
import static rankfill.internal.report.Html.note;
import static rankfill.internal.report.Html.row;
import static rankfill.internal.report.Html.tag;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Refresh;

/** The report's part on how the model compares with those that were published before it. */
final class RefreshCards {
  private RefreshCards() {}

  static Html of(@Nullable Refresh refresh) {
    if (refresh == null || refresh.history().size() < 2) {
      return Html.NONE;
    }
    List<Night> history = refresh.history();
    Night.Score score = history.get(history.size() - 1).test();

    return Html.of(
        changes(refresh),
        checks(refresh),
        score == null
            ? Html.NONE
            : card(
                "Test " + score.measure() + " of the last " + history.size() + " models",
                chart("nightScores"),
                note(
                    score.isError() ? "Lower" : "Higher",
                    " is better. Each figure is from before that model's final fit. Refused nights leave no model, and are not shown.")));
  }

  private static Html changes(Refresh refresh) {
    Night before = refresh.history().get(refresh.history().size() - 2);
    Night now = refresh.history().get(refresh.history().size() - 1);
    List<Html> rows = new ArrayList<>();
    for (Refresh.CountChange change : refresh.changes()) {
      rows.add(
          row(
              change.name(),
              change.before(),
              change.now(),
              percent(change.added()),
              percent(change.lost())));
    }
    rows.add(row("rank", before.rank(), now.rank(), "", ""));
    Night.Score then = before.test();
    Night.Score score = now.test();
    if (then != null && score != null && score.isComparableTo(then)) {
      rows.add(
          row(
              "test " + score.measure(),
              Html.share(then.model()),
              Html.share(score.model()),
              "",
              ""));
    }
    return card(
        "What changed since the last model",
        grid(rows, "", "Before", "Now", "New", "Gone"),
        note(
            before.fitted() == null
                ? Html.NONE
                : Html.of("The last model was fitted on ", Html.moment(before.fitted()), ". "),
            "Of large inputs, the shares that are new and gone are estimated from a sample."),
        tag("h3", "Entries of the last ", refresh.history().size(), " models"),
        chart("nightEntries"));
  }

  private static @Nullable Html percent(@Nullable Double share) {
    return share == null ? null : Html.percent(Math.round(1000 * share) / 1000.0);
  }

  private static Html checks(Refresh refresh) {
    List<Html> rows = new ArrayList<>();
    for (Refresh.Check check : refresh.checks()) {
      Html verdict =
          check.passed()
              ? tag("small", check.change() == null ? "not made" : "passed")
              : tag("small class=\"failed\"", "failed");
      rows.add(row(Html.of(check.name(), " ", verdict), check.finding()));
    }
    return card(
        refresh.forced() ? "The checks, which --force overruled" : "The checks", Html.facts(rows));
  }
}
