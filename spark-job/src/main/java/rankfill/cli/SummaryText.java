package rankfill.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A summary for people to read. */
final class SummaryText {
  private SummaryText() {}

  static String of(JsonNode summary, String folder) {
    JsonNode clip = summary.path("clip");
    JsonNode near = summary.path("stationarity");
    List<String> lines = new ArrayList<>();
    lines.add(
        line(
            "rank",
            "%d (lambda %.4g)",
            summary.path("rank").asInt(),
            summary.path("lambda").asDouble()));
    lines.add(
        line(
            "data",
            "%,d entries, %,d users, %,d items",
            summary.path("entries").asLong(),
            summary.path("users").asInt(),
            summary.path("items").asInt()));
    lines.add(
        line(
            "solver",
            "%s, on the %s engine with %s kernels",
            summary.path("solver").asText(),
            summary.path("engine").asText(),
            summary.path("kernels").asText()));
    lines.add(
        line(
            "stop",
            "%s after %d iterations and %.1f s",
            summary.path("stopReason").asText(),
            summary.path("iterations").asInt(),
            summary.path("seconds").path("fit").asDouble()));
    lines.add(
        line(
            "stationarity",
            "columns %s; least norm %.3g, threshold %.3g; gradients %.3g and %.3g",
            near.path("consistent").asBoolean() ? "consistent" : "not consistent",
            near.path("smallestColumnNorm").asDouble(),
            near.path("columnThreshold").asDouble(),
            near.path("rowGradientNorm").asDouble(),
            near.path("columnGradientNorm").asDouble()));
    lines.add(
        clip.isObject()
            ? line(
                "predictions",
                "clipped from %s to %s",
                clip.path("min").asText("-inf"),
                clip.path("max").asText("inf"))
            : line("predictions", "not clipped"));
    if (summary.has("test")) {
      lines.add(test(summary.path("test")));
      lines.add(
          line(
              "baselines",
              "RMSE %.4g with offsets only, %.4g with the mean only",
              summary.at("/baselines/offsets/rmse").asDouble(),
              summary.at("/baselines/mean/rmse").asDouble()));
    }
    lines.add(line("model", "%s (open its report.html)", folder));
    return String.join(System.lineSeparator(), lines);
  }

  static String test(JsonNode test) {
    return line(
        "test",
        "RMSE %.4g, MAE %.4g%s on %,d entries (%,d with an unseen id)",
        test.path("rmse").asDouble(),
        test.path("mae").asDouble(),
        test.path("nmae").isNumber()
            ? String.format(Locale.ROOT, ", NMAE %.4g", test.path("nmae").asDouble())
            : "",
        test.path("entries").asLong(),
        test.path("unseen").asLong());
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  private static String line(String name, String format, Object... values) {
    return String.format(Locale.ROOT, "%-13s", name) + String.format(Locale.ROOT, format, values);
  }
}
