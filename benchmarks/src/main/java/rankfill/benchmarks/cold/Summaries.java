package rankfill.benchmarks.cold;

import java.util.regex.Pattern;

/** Reads figures from what {@code fit --json} prints. */
final class Summaries {
  private Summaries() {}

  /** The first number under this key in the object of that name, which holds no earlier object. */
  static double figure(String summary, String object, String key) {
    Pattern pattern = Pattern.compile("\"" + object + "\":\\{[^{]*?\"" + key + "\":([^,}]+)");
    return Double.parseDouble(
        pattern.matcher(summary).results().findFirst().orElseThrow().group(1));
  }

  static int rank(String summary) {
    return Integer.parseInt(
        Pattern.compile("\"rank\":(\\d+)")
            .matcher(summary)
            .results()
            .findFirst()
            .orElseThrow()
            .group(1));
  }
}
