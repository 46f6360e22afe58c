package rankfill.internal.report;

import static java.util.Objects.requireNonNull;
import static rankfill.internal.report.Html.tag;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import rankfill.core.internal.Words;
import rankfill.core.internal.solver.PathPoint;
import rankfill.internal.json.Records;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Summary;

/**
 * Renders a summary as one self-contained page. The tables are written here, escaped; the charts
 * are drawn by uPlot from the summary's numbers and dates alone, so no user's text reaches a
 * script.
 */
public final class HtmlReport {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

  private HtmlReport() {}

  /** What report.js draws. */
  public record Charts(
      int rank,
      double lambda,
      List<PathPoint> trials,
      List<Double> gains,
      List<Double> droppedGains,
      List<Double> singularValues,
      List<FitFacts.Step> history,
      List<Assessment.Group> byActivity,
      List<Night> nights) {}

  public static String render(Summary summary) {
    FitFacts fit = summary.fit();
    Charts charts =
        new Charts(
            fit.rank(),
            fit.lambda(),
            fit.lambdaPath(),
            fit.gains(),
            fit.droppedGains(),
            fit.singularValues(),
            fit.history(),
            summary.assessment() == null
                ? List.of()
                : QualityCards.groupsToShow(summary.assessment()),
            summary.refresh() == null ? List.of() : summary.refresh().history());
    return fill(
        resource("report.html"),
        Map.of(
            "chartStyle", resource(UPLOT + "uPlot.min.css"),
            "chartLibrary", resource(UPLOT + "uPlot.iife.min.js"),
            "script", resource("report.js"),
            "figures", Records.write(charts).replace("<", "\\u003c"),
            "title", "rank " + fit.rank(),
            "body", body(summary).markup()));
  }

  /** A page in the same style, without charts. */
  static String page(String title, Html body) {
    return fill(
        resource("report.html"),
        Map.of(
            "chartStyle",
            "",
            "chartLibrary",
            "",
            "script",
            "",
            "figures",
            "",
            "title",
            Html.of(title).markup(),
            "body",
            body.markup()));
  }

  private static Html body(Summary summary) {
    FitFacts fit = summary.fit();
    List<Html> warnings = Html.each("li", summary.warnings().toArray());
    return Html.of(
        tag(
            "header",
            tag("p class=\"brand\"", "Rankfill"),
            tag(
                "h1",
                "A model of ",
                fit.implicit()
                    ? "implicit feedback"
                    : fit.measurements() == null ? "observed values" : "linear measurements",
                ", of rank ",
                fit.rank()),
            Html.note(
                summary.fitted() == null
                    ? Html.NONE
                    : Html.of("Fitted on ", Html.moment(summary.fitted()), ". "),
                "The ",
                fit.solver(),
                " solver stopped after ",
                Words.count(fit.iterations(), "iteration"),
                ": ",
                fit.stopReason(),
                ".")),
        tag("div class=\"tiles\"", tiles(summary)),
        warnings.isEmpty() ? Html.NONE : tag("ul class=\"warnings\"", warnings),
        part("How good it is", QualityCards.testSet(summary), QualityCards.of(summary)),
        part("How it has changed", Html.NONE, RefreshCards.of(summary.refresh())),
        part("What it has learned", Html.NONE, ContentCards.of(summary)),
        part("How it was fitted", Html.NONE, FitCards.of(summary)));
  }

  private static Html part(String title, Html introduction, Html cards) {
    return cards.markup().isEmpty()
        ? cards
        : Html.of(tag("h2", title), introduction, tag("div class=\"cards\"", cards));
  }

  private static List<Html> tiles(Summary summary) {
    FitFacts fit = summary.fit();
    List<Html> tiles = new ArrayList<>();
    Assessment tested = summary.assessment();
    if (tested != null) {
      Figures.Errors errors = tested.test().errors();
      Figures offsets = tested.baselines().get(Assessment.OFFSETS);
      if (errors != null && offsets != null && offsets.errors() != null) {
        Html against = Html.of("offsets only: ", offsets.errors().rmse());
        tiles.add(tile("Test RMSE", errors.rmse(), against));
      }
      Figures.Ranking lists = tested.test().ranking();
      boolean timed = tested.baselines().containsKey(Assessment.TRENDING);
      Figures popular = tested.baselines().get(timed ? Assessment.TRENDING : Assessment.POPULARITY);
      if (lists != null && popular != null && popular.ranking() != null) {
        Html against =
            Html.of(timed ? "trending: " : "most popular: ", Html.share(popular.ranking().ndcg()));
        tiles.add(tile("NDCG@" + lists.k(), Html.share(lists.ndcg()), against));
      }
    }
    tiles.add(
        tile(
            "Rank",
            fit.rank(),
            fit.isRankAtLimit()
                ? Html.of("only the limit: see --max-rank")
                : Html.of("λ = ", fit.lambda())));
    Html sides = Html.of(Words.count(fit.users(), "user"), ", ", Words.count(fit.items(), "item"));
    tiles.add(tile(fit.measurements() == null ? "Entries" : "Measurements", fit.entries(), sides));
    String seconds = String.format(Locale.ROOT, "%.1f s", summary.seconds().fit());
    tiles.add(tile("Time to fit", seconds, Html.of("on the ", fit.engine(), " engine")));
    return tiles;
  }

  static Html tile(String name, Object value, Html remark) {
    return tag("div", tag("small", name), tag("b", value), tag("small", remark));
  }

  /** Replaces each {{name}} of the template, and none in what is put there. */
  private static String fill(String template, Map<String, String> slots) {
    StringBuilder page = new StringBuilder();
    int done = 0;
    for (int open = template.indexOf("{{"); open >= 0; open = template.indexOf("{{", done)) {
      int close = template.indexOf("}}", open);
      page.append(template, done, open);
      page.append(requireNonNull(slots.get(template.substring(open + 2, close))));
      done = close + 2;
    }
    return page.append(template, done, template.length()).toString();
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
