package rankfill.internal.refresh;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.StartUse;
import rankfill.internal.backend.Backend;
import rankfill.internal.metrics.EntrySample;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.HashSample;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.Refresh;
import rankfill.internal.summary.Refresh.Check;
import rankfill.internal.summary.Summary;
import rankfill.internal.summary.TestSet;

/**
 * The model that a fit starts from or is to replace, set beside the fit's entries. It knows whether
 * it has seen the test entries, and so how the two models can be compared fairly.
 *
 * @param <E> the backend's handles on entries
 * @param <M> its handles on models
 */
public final class PublishedModel<E extends Backend.Entries, M extends ModelOutline> {
  /** A model is no use as a start once this share of its pairs is gone. */
  private static final double MOST_LOST_FOR_START = 0.2;

  /** A model that explains less than this share of the values' variance has learned nothing. */
  private static final double NOTHING_EXPLAINED = 0.05;

  /** Honest change does not raise the NDCG by this factor overnight, but a repair does. */
  private static final double REPAIRED_NDCG = 1.5;

  /** The checks that take the published model's single entries for right. */
  private static final Set<String> BY_ENTRY =
      Set.of(
          DataChecks.PAIRS,
          DataChecks.CHANGED_VALUES,
          QualityChecks.COMPARISON,
          QualityChecks.PUBLISHED_MODEL);

  private final Backend<E, M> backend;
  private final M model;
  private final Summary summary;
  private final FitEntries<E> entries;

  /** Null, like the turnover, unless the command line of format 3 or later fitted the model. */
  private final @Nullable StoredSample sample;

  private final @Nullable Turnover turnover;

  /** Whether the model may have been fitted on any of the test entries. */
  private final boolean sawTest;

  /**
   * A new model, after its test and before any final fit.
   *
   * @param published the published model's evaluation on all test entries, if that was made
   */
  public record Candidate<M>(M model, Evaluation evaluation, @Nullable Evaluation published) {}

  /**
   * Sets a model beside new entries.
   *
   * @param now a sample of all of them
   * @param seed that of the new fit, and so of its holdout
   */
  public PublishedModel(
      Backend<E, M> backend,
      Backend.Saved<M> saved,
      FitEntries<E> entries,
      EntrySample now,
      long seed) {
    this.backend = backend;
    this.entries = entries;
    model = saved.model();
    summary = saved.summary();
    sample = saved.sample() == null ? null : StoredSample.parse(saved.sample());
    turnover = sample == null ? null : new Turnover(sample.entries(), now);
    sawTest = entries.drawn() != null && maySeeTest(entries.drawn(), seed);
  }

  private boolean maySeeTest(TestSet drawn, long seed) {
    TestSet then = summary.testSet();
    if (drawn.source() == TestSet.TestOrigin.HASH) {
      return !heldOutAtLeast(requireNonNull(drawn.fraction()), seed);
    }
    // A test file is the user's promise of unseen entries, unless a final fit has taken it in.
    if (drawn.source() == TestSet.TestOrigin.FILE && (then == null || !then.finalFit())) {
      return false;
    }
    HashSample test = backend.sample(requireNonNull(entries.test())).pairs();
    return sample == null || sample.entries().pairs().overlap(test).shared() > 0;
  }

  /** Whether the published model held out, by the same hash, all pairs that the new fit does. */
  private boolean heldOutAtLeast(double fraction, long seed) {
    TestSet then = summary.testSet();
    Assessment tested = summary.assessment();
    Object itsSeed = summary.fit().settings().getOrDefault(Options.SEED.name(), 0);
    if (tested == null || !itsSeed.toString().equals(Long.toString(seed))) {
      return false;
    }
    if (then != null) {
      return then.source() == TestSet.TestOrigin.HASH
          && !then.finalFit()
          && requireNonNull(then.fraction()) >= fraction;
    }
    // Formats 1 and 2 do not say how they drew their test. One of this size was this holdout.
    double test = (double) tested.test().entries();
    double share = test / (test + summary.fit().entries() + summary.fit().duplicates());
    return Math.abs(share / fraction - 1) < 0.1 + Findings.STANDARD_ERRORS / Math.sqrt(test);
  }

  public M model() {
    return model;
  }

  /** Whether the model is known to have been fitted on much the same entries as the new ones. */
  public boolean isClose() {
    return turnover != null
        && turnover.pairs.lost() <= MOST_LOST_FOR_START
        && (summary.fit().implicit() || turnover.revision() <= DataChecks.MOST_REVISION);
  }

  public StartUse startUse() {
    return sawTest && isClose() ? StartUse.FORGET : StartUse.CONTINUE;
  }

  /**
   * The share of the model's entries that a fit from it should count as gone, although its solver
   * could not tell. Shuffled ids leave each id's count as it was, and so do changed values.
   */
  public double lostForStart() {
    if (turnover == null) {
      return 0;
    }
    return !isClose() ? 1 : sawTest ? turnover.pairs.lost() : 0;
  }

  /** Whether {@link #checks} needs this model's evaluation on all test entries. */
  public boolean needsEvaluation() {
    return !sawTest || sample == null;
  }

  /** Whether the new entries are exactly those that the model had, as far as the samples tell. */
  public boolean hasSameEntries(Summary now) {
    return turnover != null
        && now.fit().duplicates() == summary.fit().duplicates()
        && turnover.pairs.lost() + turnover.pairs.added() + turnover.revision() == 0;
  }

  /** The models that were published at this path, the oldest first and this one last. */
  public List<Night> history() {
    Refresh refresh = summary.refresh();
    return refresh == null || refresh.history().isEmpty()
        ? List.of(Night.of(summary, false))
        : refresh.history();
  }

  /** How the counts have changed. */
  public List<Refresh.CountChange> changes(Night now) {
    Night before = Night.of(summary, false);
    return List.of(
        change(
            "entries", before.entries(), now.entries(), turnover == null ? null : turnover.pairs),
        change("users", before.users(), now.users(), turnover == null ? null : turnover.users),
        change("items", before.items(), now.items(), turnover == null ? null : turnover.items));
  }

  private static Refresh.CountChange change(
      String name, long before, long now, HashSample.@Nullable Overlap overlap) {
    return overlap == null
        ? new Refresh.CountChange(name, before, now, null, null)
        : new Refresh.CountChange(name, before, now, overlap.added(), overlap.lost());
  }

  /**
   * Checks a new model and its data against this one.
   *
   * @param candidate null if the new model was not tested
   * @param maxWorsening the user's limit for the comparison, or null for one that allows for chance
   */
  public List<Check> checks(
      Summary now, @Nullable Candidate<M> candidate, @Nullable Double maxWorsening) {
    List<Check> checks = new ArrayList<>(DataChecks.of(summary, now, turnover));
    Night.Score score = Night.of(now, false).test();
    if (candidate != null && score != null) {
      QualityChecks quality = new QualityChecks(score, candidate.evaluation.cases());
      if (sample == null) {
        checks.add(quality.publishedModel(requireNonNull(candidate.published)));
      }
      checks.add(quality.gain(history()));
      checks.add(
          quality.comparison(
              paired(candidate, score, maxWorsening != null), drift(score), maxWorsening));
    }
    if (isRepairedBy(now)) {
      boolean hadOneValue = !now.fit().implicit() && summary.fit().values().deviation() == 0;
      checks.replaceAll(
          check ->
              !check.passed()
                      && (BY_ENTRY.contains(check.name())
                          || (hadOneValue && check.name().equals(DataChecks.VALUES)))
                  ? check.waived("It passes, as the published model had learned next to nothing.")
                  : check);
    }
    return List.copyOf(checks);
  }

  /**
   * Both models' figures on cases that neither had seen. For a test entry that this model has been
   * fitted on since, that is the score which it recorded before its final fit.
   *
   * @param inFull whether the new test entries count even if there are recorded scores
   */
  private PairedScores paired(Candidate<M> candidate, Night.Score score, boolean inFull) {
    HashSample own = candidate.evaluation.cases().model();
    if (!sawTest) {
      Evaluation whole = requireNonNull(candidate.published);
      PairedScores sampled = PairedScores.of(whole.cases().model(), own, score);
      return new PairedScores(
          whole.caseCount(),
          sampled.independent(),
          whole.score(),
          candidate.evaluation.score(),
          sampled.standardError());
    }
    if (sample == null) {
      return new PairedScores(0, 0, 0, 0, 0);
    }
    boolean recorded = score.isComparableTo(Night.of(summary, false).test());
    HashSample theirs = recorded ? sample.scores() : HashSample.EMPTY;
    // Under a cut in time, this model has seen later entries than the new one, which is unfair too.
    if (score.source() != TestSet.TestOrigin.LATEST
        && (inFull || theirs.overlap(own).shared() < QualityChecks.LEAST_CASES)) {
      Backend.Split<E> test =
          backend.split(requireNonNull(entries.test()), sample.entries().absent());
      if (test.test().count() > 0) {
        E known = score.isError() ? null : backend.join(entries.training(), test.training());
        theirs = theirs.merge(scores(model, candidate, test.test(), known));
        own = own.merge(scores(candidate.model, candidate, test.test(), known));
      }
    }
    return PairedScores.of(theirs, own, score);
  }

  private HashSample scores(M contender, Candidate<M> candidate, E test, @Nullable E known) {
    return backend.evaluate(contender, candidate.evaluation.goal(), test, known).cases().model();
  }

  /**
   * How much of a model's lead over its baseline may honestly be lost on recorded cases. They get
   * harder as their users lose history, and lists make room for what has become popular since.
   */
  private double drift(Night.Score score) {
    if (turnover == null || !sawTest) {
      return 0;
    }
    return score.isError()
        ? 0.5 * turnover.pairs.lost() + 0.25 * turnover.pairs.added()
        : turnover.pairs.lost() + turnover.pairs.added();
  }

  /** Whether it is this model's data that were broken, so that new data are right to differ. */
  private boolean isRepairedBy(Summary now) {
    if (!now.fit().implicit()) {
      return explained(summary.fit()) < NOTHING_EXPLAINED
          && explained(now.fit()) > 2 * NOTHING_EXPLAINED;
    }
    Night.Score before = Night.of(summary, false).test();
    Night.Score after = Night.of(now, false).test();
    if (before != null && after != null && after.isComparableTo(before)) {
      return after.model() > REPAIRED_NDCG * before.model();
    }
    double searched = bestInSearch(summary.fit());
    return searched > 0 && bestInSearch(now.fit()) > REPAIRED_NDCG * searched;
  }

  private static double explained(FitFacts fit) {
    double deviation = fit.values().deviation();
    return deviation == 0 ? 0 : 1 - Math.pow(fit.noise() / deviation, 2);
  }

  /** The best NDCG that an implicit fit met in its search for the ridge, or 0 without a search. */
  private static double bestInSearch(FitFacts fit) {
    double best = 0;
    for (PathPoint trial : fit.lambdaPath()) {
      best = Math.max(best, trial.ndcg() == null ? 0 : trial.ndcg());
    }
    return best;
  }
}
