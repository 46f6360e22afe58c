package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.implicit.SearchRules.Attempt;
import rankfill.core.internal.implicit.SearchRules.Change;
import rankfill.core.internal.implicit.SearchRules.Proposal;
import rankfill.core.internal.implicit.Validation.ScoreAdjustment;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Method;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.StopReason;

/**
 * The course of an implicit fit. With some entries held back, it makes the trials of rank and ridge
 * that {@link SearchRules} proposes. With the best of them it chooses how lists are made. Then it
 * finishes on all entries.
 */
final class ImplicitMethod implements Method {
  /**
   * The iterations on all entries that follow a search. Non-negative factors take twice as many.
   */
  private static final int LAST_ITERATIONS = 4;

  // The checkpoint format.
  private static final String FACTORS = "factors";
  private static final String BEST = "best";
  private static final String PROGRESS = "progress";
  private static final String TRIAL = "trial";
  private static final String ATTEMPTS = "attempts";
  private static final int NUMBERS_PER_ATTEMPT = 8;

  private final ImplicitSetup setup;
  private final List<Attempt> path = new ArrayList<>();
  private FactorPair factors;
  private double ridge;
  private ScoreAdjustment adjustment;

  /** What the present trial has changed, or null once the search is over. */
  private @Nullable Change change;

  /** The factors of the trial that was kept last, while the search goes on. */
  private @Nullable FactorPair best;

  /** The iterations that the present trial, or the finish, still has to take. */
  private int left;

  /** Whether the limit on iterations ended the search. */
  private boolean cutShort;

  /** Takes so many iterations on all entries, with no search. */
  ImplicitMethod(
      ImplicitSetup setup,
      FactorPair start,
      double ridge,
      ScoreAdjustment adjustment,
      int iterations) {
    this.setup = setup;
    this.ridge = ridge;
    this.adjustment = adjustment;
    factors = start;
    left = iterations;
  }

  /** Starts a search at random factors. */
  static ImplicitMethod searching(ImplicitSetup setup) {
    int width = SearchRules.startRank(setup.maxRank(), setup.settings());
    ImplicitMethod method =
        new ImplicitMethod(
            setup,
            setup.random(width),
            requireNonNullElse(setup.settings().lambda(), SearchRules.FIRST_RIDGE),
            ScoreAdjustment.PLAIN,
            Change.START.iterations);
    method.change = Change.START;
    return method;
  }

  FactorPair factors() {
    return factors;
  }

  double ridge() {
    return ridge;
  }

  ScoreAdjustment adjustment() {
    return adjustment;
  }

  /** Whether the search would have gone on to a higher rank, had it been allowed. */
  boolean isHeldDownByLimit() {
    return !path.isEmpty() && !cutShort && rules().isHeldDownByLimit(path);
  }

  List<PathPoint> path() {
    return path.stream()
        .map(
            at ->
                new PathPoint(
                    at.tried().ridge(),
                    at.tried().rank(),
                    at.objective(),
                    0,
                    at.iterations(),
                    at.ndcg()))
        .toList();
  }

  @Override
  public Iteration step(int number) {
    Events events = change == null ? setup.allEvents() : setup.validation().rest();
    Events.AfterIteration next = events.iterate(factors, ridge);
    Iteration taken = new Iteration(number, ridge, factors.width(), next.objective(), next.error());
    factors = next.factors();
    left--;
    // The search must leave enough iterations for the finish.
    int spare = setup.maxIterations() - number - LAST_ITERATIONS;
    if (change != null && (left == 0 || spare <= 0)) {
      cutShort = left > 0;
      boolean kept = judge(change, next.objective(), change.iterations - left);
      if (change == Change.WIDER && !kept) {
        tryCuts(next.objective(), requireNonNull(best).width());
      }
      startNextTrial(spare);
    }
    setup
        .engine()
        .releaseAllBut(
            Stream.of(factors, requireNonNullElse(best, factors))
                .<Rows<?>>flatMap(pair -> Stream.of(pair.users(), pair.items()))
                .toList());
    return taken;
  }

  /** Records the trial that has just ended, and keeps its factors if they are the best so far. */
  private boolean judge(Change tried, double objective, int iterations) {
    double[] ndcg = setup.adjustments().withAndWithoutNeighbours(factors);
    boolean kept =
        tried == Change.NARROWER
            ? SearchRules.keepsCut(
                path, ndcg[1], () -> setup.validation().pairedError(requireNonNull(best), factors))
            : rules().keeps(path, tried, ndcg[0], ndcg[1]);
    path.add(
        new Attempt(
            new Proposal(tried, factors.width(), ridge),
            objective,
            iterations,
            ndcg[0],
            ndcg[1],
            kept));
    if (kept) {
      best = factors;
    }
    return kept;
  }

  private void startNextTrial(int spareIterations) {
    Proposal next = rules().next(path);
    if (next == null || spareIterations < next.change().iterations) {
      cutShort |= next != null;
      if (rules().endsWithCuts(path)) {
        factors = requireNonNull(best);
        ridge = SearchRules.best(path).tried().ridge();
        tryCuts(SearchRules.best(path).objective(), 0);
      }
      finish();
    } else {
      FactorPair from = requireNonNull(best);
      factors = next.rank() == from.width() ? from : setup.widened(from, next.rank());
      ridge = next.ridge();
      change = next.change();
      left = next.change().iterations;
    }
  }

  /**
   * Keeps the lowest rank above a given one that lies at a gap in the singular values, and ranks as
   * well as the best trial.
   */
  private void tryCuts(double objective, int above) {
    WeakColumns sorted = WeakColumns.dropped(factors, 0, setup.settings().nonnegative());
    FactorPair all = sorted.factors().kept();

    for (int rank : SearchRules.cuts(sorted.strengths(), above)) {
      factors = all.truncated(rank);
      if (judge(Change.NARROWER, objective, 0)) {
        return;
      }
    }
  }

  private void finish() {
    factors = requireNonNull(best);
    adjustment = setup.adjustments().best(factors);
    ridge = SearchRules.best(path).tried().ridge();
    if (ridge > SearchRules.FIRST_RIDGE && setup.settings().lambda() == null) {
      // A ridge that had to rise holds down noise, and all entries have less of that than some.
      ridge *= 1 - (double) setup.validation().entries() / setup.entries();
    }
    best = null;
    change = null;
    left = (setup.settings().nonnegative() ? 2 : 1) * LAST_ITERATIONS;
  }

  private SearchRules rules() {
    Settings settings = setup.settings();
    return new SearchRules(
        setup.maxRank(),
        settings.rank() != null,
        settings.lambda() != null,
        setup.validation().entries());
  }

  @Override
  public @Nullable StopReason verdict() {
    if (change != null || left > 0) {
      return null;
    }
    return cutShort ? StopReason.MAX_ITERATIONS : StopReason.CONVERGED;
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // The order is part of the checkpoint format.
  public void save(Snapshot to) {
    factors.save(to.section(FACTORS));
    if (best != null) {
      best.save(to.section(BEST));
    }
    to.put(
        PROGRESS,
        ridge,
        adjustment.popularityExponent(),
        adjustment.blend(),
        change == null ? 0 : 1,
        left);
    to.put(TRIAL, change == null ? 0 : change.ordinal(), cutShort ? 1 : 0);
    to.put(
        ATTEMPTS,
        path.stream()
            .flatMapToDouble(
                at ->
                    DoubleStream.of(
                        at.tried().change().ordinal(),
                        at.tried().rank(),
                        at.tried().ridge(),
                        at.objective(),
                        at.iterations(),
                        at.ndcg(),
                        at.ndcgOfFactors(),
                        at.kept() ? 1 : 0))
            .toArray());
  }

  /** Format 2 has no trials of the rank, so its search starts again at the factors that it had. */
  @Override
  @SuppressWarnings("EnumOrdinal")
  public void restore(Snapshot from) {
    factors = requireNonNull(FactorPair.restore(setup.engine(), from.section(FACTORS)));
    best = FactorPair.restore(setup.engine(), from.section(BEST));
    double[] progress = from.doubles(PROGRESS);
    double[] trial = from.has(TRIAL) ? from.doubles(TRIAL) : new double[2];
    ridge = progress[0];
    adjustment = new ScoreAdjustment(progress[1], progress[2]);
    change = progress[3] == 0 ? null : Change.values()[(int) trial[0]];
    left = (int) progress[4];
    cutShort = trial[1] == 1;
    double[] flat = from.has(ATTEMPTS) ? from.doubles(ATTEMPTS) : new double[0];
    for (int at = 0; at < flat.length; at += NUMBERS_PER_ATTEMPT) {
      Proposal tried =
          new Proposal(Change.values()[(int) flat[at]], (int) flat[at + 1], flat[at + 2]);
      path.add(
          new Attempt(
              tried,
              flat[at + 3],
              (int) flat[at + 4],
              flat[at + 5],
              flat[at + 6],
              flat[at + 7] == 1));
    }
  }
}
