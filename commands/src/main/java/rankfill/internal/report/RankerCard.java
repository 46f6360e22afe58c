package rankfill.internal.report;

import static rankfill.internal.report.Html.note;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.RankingGoal;
import rankfill.core.internal.Words;
import rankfill.internal.summary.RankerFacts;

/** The report's card on what the lists of a model with times rest on. */
final class RankerCard {
  private record KindText(String key, String name, String meaning) {}

  private static final List<KindText> KINDS =
      List.of(
          new KindText("taste", "Taste", "items like those that the user has had"),
          new KindText("trend", "Trend", "items that are in demand lately"),
          new KindText("sequence", "Sequence", "items that follow the user's last ones"),
          new KindText("repeats", "Repeats", "items that the user comes back to"));

  private RankerCard() {}

  static Html of(@Nullable RankerFacts ranker) {
    if (ranker == null) {
      return Html.NONE;
    }
    String title = "What the ranking rests on";
    if (ranker.judgedUsers() == 0) {
      return Html.card(
          title,
          note("The events were too few to learn from, so the ranking has its default weights."));
    }
    List<Html> rows = new ArrayList<>();
    List<KindText> largestFirst = new ArrayList<>(KINDS);
    largestFirst.sort(
        Comparator.comparingDouble(kind -> -ranker.shares().getOrDefault(kind.key, 0.0)));
    for (KindText kind : largestFirst) {
      double share = ranker.shares().getOrDefault(kind.key, 0.0);
      rows.add(
          Html.row(
              Html.of(kind.name, ": ", Html.tag("small", kind.meaning)),
              Html.bar(share),
              Html.of(Math.round(100 * share), "%")));
    }
    return Html.card(
        title,
        Html.grid(rows, "", "", "Share"),
        note(
            "How much each kind of signal lifts a user's ten best items above a typical item. The fit learned this by predicting ",
            ranker.goal() == RankingGoal.NEXT
                ? "the last event"
                : Html.of(
                    "what happened in the latest ",
                    Html.percent(ranker.horizon()),
                    " of the events"),
            " from the events before, for ",
            Words.count(ranker.judgedUsers(), "user"),
            "."));
  }
}
