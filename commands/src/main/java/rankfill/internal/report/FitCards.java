package rankfill.internal.report;

import static rankfill.internal.report.Html.card;
import static rankfill.internal.report.Html.chart;
import static rankfill.internal.report.Html.facts;
import static rankfill.internal.report.Html.note;
import static rankfill.internal.report.Html.row;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import rankfill.core.Stationarity;
import rankfill.core.internal.Words;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.measurement.RankTrial;
import rankfill.core.internal.solver.PathPoint;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Summary;

/** The report's part on the data and the course of the fit. */
final class FitCards {
  private FitCards() {}

  static Html of(Summary summary) {
    FitFacts fit = summary.fit();
    return Html.of(
        fit.implicit() ? ridge(fit) : rank(fit),
        card(
            "Singular values",
            chart("singular"),
            note("The strength of each column of the factors.")),
        card("Objective by iteration", chart("objective"), note(objective(fit))),
        card("Rank by iteration", chart("ranks")),
        card("Data", data(summary)),
        card("Settings", settings(fit), stationarity(fit)));
  }

  private static Html rank(FitFacts fit) {
    MeasurementFitter.Facts measured = fit.measurements();
    if (measured == null || measured.ranksTried().isEmpty()) {
      return card(
          "Why this rank", chart("gains"), note(why(fit), limit(fit)), path(fit.lambdaPath()));
    }
    double worst = 0;
    for (RankTrial tried : measured.ranksTried()) {
      worst = Math.max(worst, tried.error());
    }
    List<Html> rows = new ArrayList<>();
    for (RankTrial tried : measured.ranksTried()) {
      rows.add(row(tried.rank(), Html.bar(worst == 0 ? 0 : tried.error() / worst), tried.error()));
    }
    return card(
        "Why this rank",
        Html.grid(rows, "Rank tried", "", "Held-out error"),
        note(
            "Each rank was fitted without ",
            Words.count(measured.heldOut(), "measurement"),
            " and judged on those. The lowest within 2% of the best was then fitted to all."));
  }

  private static Html ridge(FitFacts fit) {
    if (fit.ranker() != null) {
      return card(
          "Why this rank and ridge",
          note(
              "With times, the factors are only one of the ranking's signals, so the fit does not search for their rank and ridge. It ended at rank ",
              fit.rank(),
              " and λ = ",
              fit.lambda(),
              "."));
    }
    List<Html> rows = new ArrayList<>();
    for (PathPoint at : fit.lambdaPath()) {
      if (at.ndcg() != null) {
        rows.add(row(at.lambda(), at.rank(), Html.share(at.ndcg())));
      }
    }
    FitFacts.ListWeights listing = fit.listing();
    return card(
        "Why this rank and ridge",
        rows.isEmpty() ? Html.NONE : chart("rankGains"),
        rows.isEmpty() ? Html.NONE : Html.grid(rows, "λ tried", "Rank", "NDCG@20 held back"),
        note(
            "The fit holds back some events, and doubles the rank while its lists of those gain more than chance would. The plot has the best trial at each rank. The ridge λ, which shrinks the factors, is chosen likewise unless it is set. The fit ended at rank ",
            fit.rank(),
            " and λ = ",
            fit.lambda(),
            ". ",
            listing == null || listing.neighbours() == 0
                ? "Lists come from the factors alone."
                : Html.of(
                    "Items' neighbours make up ",
                    Html.percent(listing.neighbours()),
                    " of a list's score."),
            limit(fit)));
  }

  private static String limit(FitFacts fit) {
    return fit.isRankAtLimit()
        ? " The rank is only the limit: with a higher --max-rank, the fit may keep more columns."
        : "";
  }

  private static Html why(FitFacts fit) {
    Html lambda = Html.of("λ = ", fit.lambda());
    if (!fit.solver().equals("adaptive")) {
      return Html.of(
          "Each point is the λ that would remove a column in the first step. Columns above ",
          lambda,
          " survive it; later steps may remove more.");
    }
    return fit.settings().containsKey("rank")
        ? Html.of("The rank was fixed by a setting, so no column was dropped.")
        : Html.of(
            "A column stays while its gain, by which it lowers the loss, is above the penalty ",
            lambda,
            ". Dropped columns show the gain at which they left.");
  }

  private static String objective(FitFacts fit) {
    return switch (fit.solver()) {
      case "adaptive" -> "Free energy in nats per entry; it jumps when columns are added.";
      case "implicit" -> "The weighted loss plus the ridge; it jumps when λ or the rank changes.";
      default -> "The loss plus λ for each nonzero column.";
    };
  }

  private static Html path(List<PathPoint> trials) {
    List<Html> rows = new ArrayList<>();
    for (PathPoint at : trials) {
      rows.add(row(at.lambda(), at.rank(), at.loss(), at.zeta(), at.iterations()));
    }
    return rows.size() < 2
        ? Html.NONE
        : Html.grid(rows, "λ tried", "rank", "loss", "ζ", "iterations");
  }

  private static Html data(Summary summary) {
    FitFacts fit = summary.fit();
    List<Html> rows = new ArrayList<>();
    if (summary.input() != null) {
      rows.add(row("input", summary.input().path()));
      rows.add(row("read as", summary.input().detected()));
    }
    rows.add(row("users × items", Html.of(fit.users(), " × ", fit.items())));
    Html density = Html.percent((double) fit.entries() / fit.users() / fit.items());
    MeasurementFitter.Facts measured = fit.measurements();
    rows.add(
        measured == null
            ? row("entries", Html.of(fit.entries(), " (", density, " of the cells)"))
            : row(
                "measurements",
                Html.of(fit.entries(), ", with ", Words.count(measured.terms(), "term"))));
    if (fit.implicit()) {
      return facts(rows);
    }
    FitFacts.ValueRange values = fit.values();
    rows.add(row("values", Html.of(values.min(), " to ", values.max())));
    rows.add(row("mean, deviation", Html.of(values.mean(), ", ", values.deviation())));
    rows.add(row("estimated noise", fit.noise()));
    ModelMetadata.Clip clip = fit.clip();
    rows.add(
        row(
            "predictions",
            clip == null
                ? "not clipped"
                : Html.of("clipped from ", clip.min(), " to ", clip.max())));
    return facts(rows);
  }

  private static Html settings(FitFacts fit) {
    List<Html> rows = new ArrayList<>();
    for (Map.Entry<String, Object> setting : fit.settings().entrySet()) {
      rows.add(row(setting.getKey(), String.valueOf(setting.getValue())));
    }
    rows.add(row("engine", fit.engine()));
    rows.add(row("kernels", fit.kernels()));
    return facts(rows);
  }

  private static Html stationarity(FitFacts fit) {
    Stationarity near = fit.stationarity();
    return near == null
        ? Html.NONE
        : Html.of(
            Html.tag("h3", "Distance from a strong stationary point"),
            facts(
                List.of(
                    row("consistent columns", near.consistent()),
                    row("smallest column norm", near.smallestColumnNorm()),
                    row("column threshold", near.columnThreshold()),
                    row("users' gradient norm", near.rowGradientNorm()),
                    row("items' gradient norm", near.columnGradientNorm()))));
  }
}
