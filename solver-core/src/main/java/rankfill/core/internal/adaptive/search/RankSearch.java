package rankfill.core.internal.adaptive.search;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.NonnegativeStart;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.engine.DataSummary;

/**
 * Decides where each iteration starts, and when the fit is done.
 *
 * <pre>
 *                   widen, grow
 *                     ┌─────┐      a gap, or only weak columns
 *                     ▼     │  ┌─────────────────────────────▶ TRYING_LOWER_RANK ───┐
 *   start ───────▶  DESCENDING ┤   few entries for each id                          │ kept, or
 *                     ▲     │  └─────────────────────────────▶ TRYING_RESTART ─┤ given up
 *                     │     └─ no move is left ──▶ CONVERGED                        │
 *                     └─────────────────────────────────────────────────────────────┘
 * </pre>
 *
 * {@link Moves} says when each move applies. A non-negative fit finds its rank in the same way, and
 * then goes through CONSTRAINING at that rank.
 */
public final class RankSearch {
  /**
   * The fits that the search holds.
   *
   * @param next where the next iteration starts
   * @param last the iteration that led there; null right after columns were added or cut
   * @param fallback the fit to return to during a trial, or while fresh columns await their first
   *     iteration
   * @param dropped the gain with which each column was last seen before it was dropped, largest
   *     first
   */
  public record Fits(
      Posterior next, @Nullable Iterate last, @Nullable Iterate fallback, double[] dropped) {}

  private final Setup setup;
  private SearchState state;
  private Fits fits;

  RankSearch(Setup setup, SearchState state, Fits fits) {
    this.setup = setup;
    this.state = state;
    this.fits = fits;
  }

  /** A search from {@code start} plus so many fresh columns. */
  public static RankSearch from(Setup setup, Posterior start, int fresh) {
    RankSearch search =
        new RankSearch(
            setup, SearchState.initial(start.noise()), new Fits(start, null, null, new double[0]));
    if (fresh > 0) {
      search.addColumns(start, fresh, 0);
    }
    search.constrainIfDue(search.fits.next, 0);
    return search;
  }

  public SearchState state() {
    return state;
  }

  public Fits fits() {
    return fits;
  }

  /** The fit so far. A change that is still on trial does not count. */
  public Iterate result() {
    return requireNonNull(fits.fallback != null ? fits.fallback : fits.last);
  }

  AdaptiveIteration.IterationPlan plan() {
    SearchState coming = state.older();
    Posterior from = fits.next;
    // After a change the rows are far from their optimum: no overshoot, and more steps.
    boolean changed = fits.last == null;
    boolean constraining = state.phase() == SearchState.Phase.CONSTRAINING;
    int steps =
        constraining
            ? Thresholds.PROJECTED_STEPS
            : (changed && settled(coming)) || from.noise() < AdaptiveIteration.LOW_NOISE
                ? Thresholds.CLOSE_STEPS
                : 1;
    return new AdaptiveIteration.IterationPlan(
        holdsNoise(coming)
            ? from.withNoise(Math.min(from.noise(), Thresholds.RESTART_NOISE * state.seededNoise()))
            : from,
        settled(coming) && !setup.fixedRank() && !constraining,
        settled(coming) || coming.seededRank() > Thresholds.START_RANK,
        steps,
        changed || constraining || !mayOvershoot(coming) ? 1 : Thresholds.RELAXATION,
        constraining);
  }

  /** Takes in the iteration that followed {@link #plan}, and makes the next move. */
  void observe(Iterate step, int number) {
    Iterate before = fits.last;
    state = state.older();
    fits =
        state.onTrial()
            ? new Fits(step.posterior(), step, fits.fallback, fits.dropped)
            : new Fits(
                step.posterior(),
                step,
                null,
                Iterate.falling(
                    DoubleStream.concat(
                        Arrays.stream(fits.dropped), Arrays.stream(step.dropped()))));
    Moves moves = before != null && settled(state) ? new Moves(setup, state, before, step) : null;
    if (state.phase() == SearchState.Phase.CONSTRAINING) {
      state =
          moves != null && moves.levelled(setup.tolerance())
              ? state.in(SearchState.Phase.CONVERGED)
              : state;
      return;
    }
    if (moves != null && state.onTrial()) {
      judge(moves);
    } else if (moves != null) {
      move(moves, number);
    }
    constrainIfDue(result().posterior(), number);
  }

  /** The search for the rank of non-negative factors may use half of the iterations. */
  private void constrainIfDue(Posterior free, int number) {
    if (setup.nonnegative()
        && (state.phase() == SearchState.Phase.CONVERGED || number >= setup.maxIterations() / 2)) {
      change(NonnegativeStart.of(setup, free));
      state = state.seeded(state.seededRank(), free.noise()).in(SearchState.Phase.CONSTRAINING);
    }
  }

  private void move(Moves moves, int number) {
    Posterior now = fits.next;
    if (moves.widen() > 0) {
      addColumns(now, moves.widen(), number);
      return;
    }
    // A tighter tolerance puts off the end, but not the search.
    boolean levelled = moves.levelled(Math.max(setup.tolerance(), Setup.TOLERANCE));
    Posterior smaller = levelled ? moves.withoutOffsetCopy() : null;
    if (smaller != null) {
      change(smaller);
      return;
    }
    Posterior cut = levelled || moves.cutIsDue() ? moves.lowerRank() : null;
    if (cut != null) {
      change(cut);
      state = state.in(SearchState.Phase.TRYING_LOWER_RANK);
    } else if (moves.stalledAtRankZero(number)) {
      if (!tryRestart(moves, number)) {
        state = state.in(SearchState.Phase.CONVERGED);
      }
    } else if (levelled && moves.widenUnproven() > 0) {
      if (!moves.weakestIsDying()) {
        addColumns(now, moves.widenUnproven(), number);
      }
    } else if (levelled && moves.grow() > 0) {
      addColumns(now, moves.grow(), number);
    } else if (levelled && !tryRestart(moves, number) && moves.levelled(setup.tolerance())) {
      state = state.in(SearchState.Phase.CONVERGED);
    }
  }

  private boolean tryRestart(Moves moves, int number) {
    if (!moves.restartIsLeft()) {
      return false;
    }
    Moves.Restart start = moves.restart();
    state = state.afterRestart();
    if (start.count() < 1) {
      return tryRestart(new Moves(setup, state, moves.before(), moves.step()), number);
    }
    addColumns(start.from(), start.count(), number);
    state = state.in(SearchState.Phase.TRYING_RESTART);
    return true;
  }

  private void judge(Moves moves) {
    Iterate rival = requireNonNull(fits.fallback);
    Moves.TrialVerdict verdict = moves.judge(rival);
    if (verdict != Moves.TrialVerdict.WAIT) {
      Iterate winner = verdict == Moves.TrialVerdict.KEEP ? moves.step() : rival;
      state =
          (verdict == Moves.TrialVerdict.KEEP
                  ? state
                  : state.failedAt(Math.min(moves.step().rank(), rival.rank())))
              .in(SearchState.Phase.DESCENDING);
      fits = new Fits(winner.posterior(), winner, null, fits.dropped);
    }
  }

  private void addColumns(Posterior from, int count, int number) {
    change(from.seeded(count, Hashing.mix(setup.seed(), number)));
    state = state.seeded(fits.next.rank(), from.noise());
  }

  private void change(Posterior changed) {
    fits = new Fits(changed, null, fits.last, fits.dropped);
  }

  /**
   * Learned prior means take an overshoot for evidence, and can then diverge: soon where ids have
   * few entries, and slowly elsewhere.
   */
  private boolean mayOvershoot(SearchState at) {
    DataSummary data = setup.data();
    boolean few =
        data.entries() < Thresholds.FEW_ENTRIES_PER_ID * Math.max(data.users(), data.items());
    return !setup.learnsMeans() || (!few && at.age() < Thresholds.LEAST_ITERATIONS);
  }

  private static boolean holdsNoise(SearchState at) {
    return at.phase() == SearchState.Phase.TRYING_RESTART && at.age() < Thresholds.LEAST_ITERATIONS;
  }

  /** Whether the columns are old enough to be judged. */
  private static boolean settled(SearchState at) {
    return at.age() > Thresholds.FREE_ITERATIONS && !holdsNoise(at);
  }
}
