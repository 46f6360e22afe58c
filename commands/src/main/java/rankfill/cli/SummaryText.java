package rankfill.cli;

import static rankfill.core.internal.Words.count;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rankfill.core.Stationarity;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.RankerFacts;
import rankfill.internal.summary.Refresh;
import rankfill.internal.summary.Summary;

/** Writes a summary as the few lines that a command prints without --json. */
final class SummaryText {
  private static final int NAME_WIDTH = 13;

  private final StringJoiner lines = new StringJoiner(System.lineSeparator());

  private SummaryText() {}

  static String of(Summary summary, String folder) {
    FitFacts fit = summary.fit();
    SummaryText text = new SummaryText();
    text.line(
        "rank",
        "%d (lambda %.4g)%s",
        fit.rank(),
        fit.lambda(),
        fit.isRankAtLimit() ? ", which is only the limit" : "");
    text.line(
        "data",
        "%s, %s, %s",
        count(fit.entries(), fit.measurements() == null ? "entry" : "measurement"),
        count(fit.users(), "user"),
        count(fit.items(), "item"));
    text.line(
        "solver",
        "%s, on the %s engine with %s kernels",
        fit.solver(),
        fit.engine(),
        fit.kernels());
    text.line(
        "stop",
        "%s after %s and %.1f s",
        fit.stopReason(),
        count(fit.iterations(), "iteration"),
        summary.seconds().fit());
    Stationarity near = fit.stationarity();
    if (near != null) {
      text.line(
          "stationarity",
          "columns %s; least norm %.3g, threshold %.3g; gradients %.3g and %.3g",
          near.consistent() ? "consistent" : "not consistent",
          near.smallestColumnNorm(),
          near.columnThreshold(),
          near.rowGradientNorm(),
          near.columnGradientNorm());
    }
    ModelMetadata.Clip clip = fit.clip();
    if (clip != null) {
      text.line(
          "predictions",
          "clipped from %s to %s",
          Objects.toString(clip.min(), "-inf"),
          Objects.toString(clip.max(), "inf"));
    } else if (!fit.implicit()) {
      text.line("predictions", "not clipped");
    }
    RankerFacts ranker = fit.ranker();
    if (ranker != null && ranker.judgedUsers() > 0) {
      text.line(
          "ranking",
          "by time, resting on %s",
          ranker.shares().entrySet().stream()
              .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
              .map(kind -> kind.getKey() + " " + Math.round(100 * kind.getValue()) + "%")
              .collect(Collectors.joining(", ")));
    }
    if (summary.assessment() != null) {
      text.assessment(summary.assessment());
    }
    if (summary.testSet() != null && summary.testSet().finalFit()) {
      text.line("final fit", "on all entries, after the test");
    }
    Refresh refresh = summary.refresh();
    if (refresh != null && !refresh.checks().isEmpty()) {
      text.checks(refresh);
    }
    if (refresh == null || refresh.published()) {
      text.line("model", "%s (open its report.html)", folder);
    } else {
      text.line("model", "not saved");
    }
    return text.lines.toString();
  }

  static String of(Assessment tested) {
    SummaryText text = new SummaryText();
    text.assessment(tested);
    return text.lines.toString();
  }

  private void checks(Refresh refresh) {
    List<String> failed = refresh.failed().stream().map(Refresh.Check::name).toList();
    line(
        "checks",
        "%d of %d passed%s",
        refresh.checks().size() - failed.size(),
        refresh.checks().size(),
        failed.isEmpty() ? "" : "; failed: " + String.join(", ", failed));
  }

  private void assessment(Assessment tested) {
    Figures test = tested.test();
    Figures.Errors errors = test.errors();
    if (errors != null) {
      line(
          "test",
          "RMSE %.4g, MAE %.4g%s on %s (%,d with an unseen id)",
          errors.rmse(),
          errors.mae(),
          errors.nmae() == null ? "" : String.format(Locale.ROOT, ", NMAE %.4g", errors.nmae()),
          count(test.entries(), "entry"),
          test.unseen());
    }
    Figures offsets = tested.baselines().get(Assessment.OFFSETS);
    Figures mean = tested.baselines().get(Assessment.MEAN);
    if (offsets != null && offsets.errors() != null && mean != null && mean.errors() != null) {
      line(
          "baselines",
          "RMSE %.4g with offsets only, %.4g with the mean only",
          offsets.errors().rmse(),
          mean.errors().rmse());
    }
    Figures popularity = tested.baselines().get(Assessment.POPULARITY);
    if (test.ranking() != null && popularity != null && popularity.ranking() != null) {
      line("lists", "%s, for %s", ranking(test.ranking()), count(test.ranking().users(), "user"));
      line("most popular", "%s", ranking(popularity.ranking()));
    }
    Figures trending = tested.baselines().get(Assessment.TRENDING);
    Figures own = tested.baselines().get(Assessment.OWN_HISTORY);
    if (trending != null && own != null) {
      lists("trending", trending);
      lists("with repeats", test.withRepeats());
      lists("own history", own.withRepeats());
    }
  }

  private void lists(String name, @Nullable Figures figures) {
    if (figures != null && figures.ranking() != null) {
      line(name, "%s", ranking(figures.ranking()));
    }
  }

  private static String ranking(Figures.Ranking r) {
    return String.format(
        Locale.ROOT,
        "NDCG@%d %.4f, recall %.4f, precision %.4f, MAP %.4f, coverage %.1f%%",
        r.k(),
        r.ndcg(),
        r.recall(),
        r.precision(),
        r.map(),
        100 * r.coverage());
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  private void line(String name, String format, Object... values) {
    lines.add(
        name + " ".repeat(NAME_WIDTH - name.length()) + String.format(Locale.ROOT, format, values));
  }
}
