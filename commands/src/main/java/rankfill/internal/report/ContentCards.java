package rankfill.internal.report;

import static rankfill.internal.report.Html.card;
import static rankfill.internal.report.Html.note;
import static rankfill.internal.report.Html.row;
import static rankfill.internal.report.Html.tag;

import java.util.ArrayList;
import java.util.List;
import rankfill.core.internal.Words;
import rankfill.internal.summary.Examples;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Summary;

/** The report's part on what the model has learned: sample lists, and the attributes it uses. */
final class ContentCards {
  private ContentCards() {}

  static Html of(Summary summary) {
    Examples examples = summary.examples();
    List<Html> cards = new ArrayList<>();
    cards.add(RankerCard.of(summary.fit().ranker()));
    if (examples != null) {
      cards.add(
          card(
              "Sample lists",
              sampleLists("User ", examples.lists()),
              note(
                  summary.fit().implicit()
                      ? "In grey, some of each user's history. In blue, the best of the items that they have no event with."
                      : "In grey, what each user rated highest. In blue, the unrated items with the highest predicted ratings.")));
      cards.add(
          card(
              "Similar items",
              sampleLists("Like ", examples.similar()),
              note(
                  examples.similar().isEmpty()
                      ? "A model of rank 0 has no factors to compare."
                      : "By the cosine of their factors.")));
    }
    cards.add(attributes("users", summary.fit().attributes()));
    cards.add(attributes("items", summary.fit().attributes()));
    return Html.of(cards);
  }

  private static Html sampleLists(String kind, List<Examples.SampleList> sampleLists) {
    List<Html> rows = new ArrayList<>();
    for (Examples.SampleList list : sampleLists) {
      rows.add(
          row(
              Html.of(kind, list.id(), " ", tag("small", Words.count(list.entries(), "entry"))),
              Html.of(
                  tag("div", Html.each("span class=\"chip known\"", list.history().toArray())),
                  Html.each("span class=\"chip\"", list.items().toArray()))));
    }
    return Html.facts(rows);
  }

  private static Html attributes(String side, List<FitFacts.Attribute> attributes) {
    List<Html> rows = new ArrayList<>();
    double most = 0;
    for (FitFacts.Attribute attribute : attributes) {
      if (attribute.side().equals(side)) {
        double share = attribute.share();
        most = Math.max(most, share);
        rows.add(
            row(
                Html.of(attribute.name(), " ", tag("small", attribute.kind())),
                Html.bar(share / most),
                Html.percent(share)));
      }
    }
    return rows.isEmpty()
        ? Html.NONE
        : card(
            "Which of the " + side + "' attributes mattered",
            Html.grid(rows, "", "", "Explains"),
            note(
                "The share of the differences between the fitted ids that each attribute explains. Ids without entries are placed by these alone."));
  }
}
