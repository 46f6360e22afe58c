package rankfill.internal.refresh;

import static rankfill.internal.refresh.Findings.STANDARD_ERRORS;
import static rankfill.internal.refresh.Findings.percent;
import static rankfill.internal.refresh.Findings.text;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.metrics.HashSample;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Refresh.Check;
import rankfill.internal.summary.Summary;

/**
 * Checks a new input against what the published model recorded of its own. Each limit lies between
 * what a broken export does and what honest change does: growth, a season, a window that slides, a
 * new market. On small inputs the limits widen by what chance alone could do.
 */
final class DataChecks {
  static final String PAIRS = "pairs";
  static final String CHANGED_VALUES = "changedValues";
  static final String TIMES = "times";
  static final String VALUES = "values";

  /** A window gains about as many entries as it loses. A file that was cut off does not. */
  private static final double MOST_FALL = 0.25;

  /** A window loses some ids. Ids that are spelled in a new way are nearly all lost. */
  private static final double MOST_IDS_LOST = 0.4;

  /** A window may slide by half its length. Shuffled ids lose over four fifths of the pairs. */
  private static final double MOST_PAIRS_LOST = 0.6;

  /** Adding one star to each rating gives about 0.3; a market as large and half a star off, 0.1. */
  private static final double MOST_SHIFT = 0.2;

  /** Shuffling a tenth of the values gives about this. */
  static final double MOST_REVISION = 0.14;

  /** A few slips are let through, but not a night's entries on another scale. */
  private static final double MOST_OFF_SCALE = 0.002;

  /** A few events are taken back, such as returned orders. Shuffling times moves nearly half. */
  private static final double MOST_MOVED_BACK = 0.1;

  /** The most that the mean or the deviation may move, in deviations, if there is no sample. */
  private static final double MOST_MOVE = 0.5;

  private DataChecks() {}

  /**
   * Runs the checks.
   *
   * @param turnover null if the published model recorded no sample; its summary is then all there
   *     is to go by
   */
  static List<Check> of(Summary published, Summary candidate, @Nullable Turnover turnover) {
    Night before = Night.of(published, false);
    Night now = Night.of(candidate, false);
    List<Check> checks = new ArrayList<>();
    checks.add(fall("entries", before.entries(), now.entries(), MOST_FALL));
    if (turnover == null) {
      checks.add(fall("users", before.users(), now.users(), MOST_IDS_LOST));
      checks.add(fall("items", before.items(), now.items(), MOST_IDS_LOST));
    } else {
      checks.add(lost("users", before.users(), now.users(), turnover.users, MOST_IDS_LOST));
      checks.add(lost("items", before.items(), now.items(), turnover.items, MOST_IDS_LOST));
      checks.add(lost(PAIRS, before.entries(), now.entries(), turnover.pairs, MOST_PAIRS_LOST));
    }
    if (!candidate.fit().implicit()) {
      checks.addAll(values(published.fit(), candidate.fit(), turnover));
    }
    if (turnover != null && turnover.times.shared() > 0) {
      checks.add(times(turnover));
    }
    return checks;
  }

  private static Check times(Turnover turnover) {
    double moved = turnover.shareMovedBack();
    double limit = MOST_MOVED_BACK + 1 / Math.sqrt(turnover.times.shared());
    return Findings.check(
        TIMES,
        moved,
        limit,
        text(
            "For %s of the pairs that were there before, the latest time has moved back. The limit is %s.",
            percent(moved), percent(limit)));
  }

  private static Check fall(String name, long before, long now, double most) {
    double fall = 1 - (double) now / before;
    double limit = Math.max(most, Math.min(2 * most, STANDARD_ERRORS / Math.sqrt((double) before)));
    return Findings.check(
        name,
        (double) before,
        (double) now,
        fall,
        limit,
        text(
            "The %s have %s by %s, from %,d to %,d. They may fall by %s.",
            name,
            fall > 0 ? "fallen" : "grown",
            percent(Math.abs(fall)),
            before,
            now,
            percent(limit)));
  }

  private static Check lost(
      String name, long before, long now, HashSample.Overlap overlap, double most) {
    double chance = STANDARD_ERRORS * Math.sqrt(most * (1 - most) / Math.max(1, overlap.before()));
    double limit = most + Math.min(chance, (1 - most) / 2);
    return Findings.check(
        name,
        (double) before,
        (double) now,
        overlap.lost(),
        limit,
        text(
            "%s of the published model's %,d %s are gone. The limit is %s.",
            percent(overlap.lost()), before, name, percent(limit)));
  }

  private static List<Check> values(FitFacts before, FitFacts now, @Nullable Turnover turnover) {
    FitFacts.ValueRange old = before.values();
    FitFacts.ValueRange fresh = now.values();
    String moments =
        text(
            "The values' mean went from %.4g to %.4g, and their deviation from %.4g to %.4g",
            old.mean(), fresh.mean(), old.deviation(), fresh.deviation());
    if (turnover == null) {
      double move =
          Math.max(
              Math.abs(fresh.mean() - old.mean()), Math.abs(fresh.deviation() - old.deviation()));
      double chance = STANDARD_ERRORS / Math.sqrt((double) before.entries());
      double limit = (MOST_MOVE + chance) * old.deviation();
      String finding = text("%s. Each may move by %.3g.", moments, limit);
      return List.of(Findings.check(VALUES, old.mean(), fresh.mean(), move, limit, finding));
    }
    double shift = turnover.distributionShift();
    double limit = MOST_SHIFT + 1 / Math.sqrt(turnover.sampledValues());
    List<Check> checks = new ArrayList<>();
    checks.add(
        Findings.check(
            VALUES,
            old.mean(),
            fresh.mean(),
            shift,
            limit,
            text(
                "%s. Their distribution has shifted by %s. The limit is %s.",
                moments, percent(shift), percent(limit))));
    checks.add(changedValues(turnover));
    if (turnover.wasRatingScale()) {
      checks.add(scale(old, turnover));
    }
    return checks;
  }

  private static Check changedValues(Turnover turnover) {
    double revision = turnover.revision();
    double limit = MOST_REVISION + 1 / Math.sqrt(Math.max(1, turnover.pairs.shared()));
    return Findings.check(
        CHANGED_VALUES,
        revision,
        limit,
        text(
            "The values of the pairs that were there before have moved by %s of the values' spread, on average. The limit is %s.",
            percent(revision), percent(limit)));
  }

  private static Check scale(FitFacts.ValueRange old, Turnover turnover) {
    double outside = turnover.shareOutside(old.min(), old.max());
    double limit = MOST_OFF_SCALE + STANDARD_ERRORS / turnover.sampledValues();
    return Findings.check(
        "scale",
        outside,
        limit,
        text(
            "%s of the values lie outside the published model's scale of %s to %s. The limit is %s.",
            percent(outside), old.min(), old.max(), percent(limit)));
  }
}
