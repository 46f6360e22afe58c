package rankfill.internal.refresh;

import java.util.Locale;
import rankfill.internal.summary.Refresh.Check;

/** Makes the results of checks, and spells their figures. */
final class Findings {
  /** Chance moves a figure so many standard errors in the bad direction on one night in 740. */
  static final double STANDARD_ERRORS = 3;

  private Findings() {}

  static Check check(
      String name, double before, double now, double change, double limit, String finding) {
    return new Check(name, change <= limit, before, now, change, limit, null, finding);
  }

  static Check check(String name, double change, double limit, String finding) {
    return new Check(name, change <= limit, null, null, change, limit, null, finding);
  }

  /** A check that has nothing to go by, and so stops nothing. */
  static Check skipped(String name, String reason) {
    return new Check(name, true, null, null, null, null, null, reason);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  static String text(String format, Object... figures) {
    return String.format(Locale.ROOT, format, figures);
  }

  static String percent(double share) {
    return text("%.1f%%", 100 * share);
  }
}
