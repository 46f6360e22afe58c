package rankfill.internal.refresh;

import static rankfill.internal.refresh.Findings.STANDARD_ERRORS;
import static rankfill.internal.refresh.Findings.percent;
import static rankfill.internal.refresh.Findings.text;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.metrics.CaseScores;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Refresh.Check;
import rankfill.internal.summary.TestSet;

/**
 * Checks how well a new model does on its test entries, against what the published one did.
 *
 * @param score the new model's score
 * @param cases its scores on single cases
 */
public record QualityChecks(Night.Score score, CaseScores cases) {
  public static final String COMPARISON = "comparison";
  static final String PUBLISHED_MODEL = "publishedModel";
  private static final String GAIN = "gain";

  /** The usual gain is the median of so many nights, so that one lucky night sets no standard. */
  private static final int USUAL_NIGHTS = 7;

  /** A gain may always fall by this share of the baseline's figure, even if it was near 0. */
  private static final double SMALL_FALL = 0.02;

  /** With fewer cases, a standard error cannot be trusted. */
  static final int LEAST_CASES = 30;

  /** On unchanged data, a new model may lose this share of its lead over the baseline. */
  private static final double SMALL_LOSS = 0.03;

  /**
   * Checks that the new model keeps half of the usual gain over the baseline. The latest entries
   * are another test each night, and may be much harder, so on those it need only keep some.
   */
  Check gain(List<Night> history) {
    Double usual = usualGain(history);
    PairedScores lead = PairedScores.of(cases.baseline(), cases.model(), score);
    if (usual == null) {
      return Findings.skipped(GAIN, "The published model had no test of this kind.");
    }
    if (lead.independent() < LEAST_CASES) {
      return Findings.skipped(GAIN, "The test has too few entries or users to judge by.");
    }
    double unit = score.isError() && score.baseline() > 0 ? score.baseline() : 1;
    // The usual gain is about as uncertain as this one.
    double error = Math.sqrt(2) * lead.standardError() / unit;
    double share = score.source() == TestSet.TestOrigin.LATEST ? 1 : 0.5;
    double limit =
        Math.max(share * usual, SMALL_FALL * score.baseline() / unit) + STANDARD_ERRORS * error;
    double fall = usual - score.gain();
    String finding =
        score.isError()
            ? text(
                "The model saves %s of the mean's test RMSE. The usual gain is %s, and it may fall to %s.",
                percent(score.gain()), percent(usual), percent(usual - limit))
            : text(
                "The test %s leads the most popular items by %.4f. The usual lead is %.4f, and it may fall to %.4f.",
                score.measure(), score.gain(), usual, usual - limit);
    return new Check(GAIN, fall <= limit, usual, score.gain(), fall, limit, error, finding);
  }

  /** The median gain of the last nights, back to one that was forced or tested in another way. */
  private @Nullable Double usualGain(List<Night> history) {
    List<Double> gains = new ArrayList<>();
    for (int k = history.size() - 1; k >= 0 && gains.size() < USUAL_NIGHTS; k--) {
      Night.Score then = history.get(k).test();
      if (then == null || !score.isComparableTo(then)) {
        break;
      }
      gains.add(then.gain());
      if (history.get(k).forced()) {
        break;
      }
    }
    Collections.sort(gains);
    return gains.isEmpty() ? null : gains.get((gains.size() - 1) / 2);
  }

  /**
   * Checks that the new model is no worse than the published one.
   *
   * @param paired the published model's figure and the new one's, on cases that neither had seen
   * @param drift the share of the data whose change may honestly have made those cases harder
   * @param maxWorsening the user's limit, which replaces the one that allows for chance and drift
   */
  Check comparison(PairedScores paired, double drift, @Nullable Double maxWorsening) {
    if (paired.independent() < (maxWorsening == null ? LEAST_CASES : 1)) {
      return Findings.skipped(
          COMPARISON,
          "The two models were not compared: too few test entries or users are known to be new to the published one.");
    }
    double worsening = (paired.second() - paired.first()) * (score.isError() ? 1 : -1);
    double lead = Math.abs(score.model() - score.baseline());
    double limit =
        maxWorsening != null
            ? maxWorsening
            : STANDARD_ERRORS * paired.standardError() + (SMALL_LOSS + drift) * lead;
    return new Check(
        COMPARISON,
        worsening <= limit,
        paired.first(),
        paired.second(),
        worsening,
        limit,
        paired.standardError(),
        text(
            "Its test %s is %.5f, and the published model's %.5f, on %s that neither had seen. It may be worse by %.5f.",
            score.measure(),
            paired.second(),
            paired.first(),
            score.isError()
                ? Words.count(paired.cases(), "entry")
                : "the test items of " + Words.count(paired.cases(), "user"),
            limit));
  }

  /**
   * Checks that the published model still beats its own baseline on the new test entries. It stands
   * in for the checks that need a sample. Having seen those entries only helps the model, so it
   * fails if they have lost their meaning.
   */
  Check publishedModel(Evaluation published) {
    PairedScores lead =
        PairedScores.of(published.cases().baseline(), published.cases().model(), score);
    if (lead.independent() < LEAST_CASES) {
      return Findings.skipped(
          PUBLISHED_MODEL, "The test has too few entries or users to judge by.");
    }
    if (published.unknownIds().isPresent()) {
      return Findings.check(
          PUBLISHED_MODEL,
          1,
          0,
          "The published model knows no user, or no item, of the test entries.");
    }
    double behind = (lead.second() - lead.first()) * (score.isError() ? 1 : -1);
    double limit = STANDARD_ERRORS * lead.standardError();
    return new Check(
        PUBLISHED_MODEL,
        behind <= limit,
        lead.first(),
        lead.second(),
        behind,
        limit,
        lead.standardError(),
        text(
            "On the new test entries, the published model's %s is %.4f, and its baseline's %.4f. It may be worse by %.4f.",
            score.measure(), lead.second(), lead.first(), limit));
  }
}
