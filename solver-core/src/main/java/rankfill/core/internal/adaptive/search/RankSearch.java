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
 * Finds the rank of an adaptive fit. An iteration can only drop columns, so between iterations this
 * search adds new ones or tries a lower rank, and it decides when the fit is done. A change that
 * may be for the worse is a trial: the fit before it is kept, and returns if the trial does not
 * catch up.
 *
 * <pre>
 *                   widen, grow
 *                     ┌─────┐      a gap, or only weak columns
 *                     ▼     │  ┌─────────────────────────────▶ TRYING_LOWER_RANK ───┐
 *   start ───────▶  DESCENDING ┤   few entries for each id                          │ kept, or
 *                     ▲     │  └─────────────────────────────▶ TRYING_RESTART ──────┤ given up
 *                     │     └─ no move is left ──▶ CONVERGED                        │
 *                     └─────────────────────────────────────────────────────────────┘
 * </pre>
 *
 * {@link Moves} says when each move applies. A gap is a steep fall from one singular value to the
 * next, σ² is the noise's variance, and the state's age counts the iterations since columns were
 * last added. A non-negative fit finds its rank in the same way, and then goes through CONSTRAINING
 * at that rank.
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

  /** Starts a search at this estimate, with so many new random columns added. */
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

  /**
   * Makes a warm start take enough iterations to forget most of what it learned from entries that
   * this fit does not have, such as the test entries.
   */
  public void forgetStart() {
    state = state.atMostOfAge(Thresholds.LEAST_ITERATIONS - Thresholds.ITERATIONS_TO_FORGET);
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

  /** Says how to take the next iteration. */
  AdaptiveIteration.IterationPlan plan() {
    SearchState coming = state.older();
    boolean constraining = state.phase() == SearchState.Phase.CONSTRAINING;
    // The errors right after a cold start say nothing about an id's noise. Later ones do.
    boolean hasFitted = isSettled(coming) || coming.seededRank() > Thresholds.START_RANK;
    return new AdaptiveIteration.IterationPlan(
        isYoungRestart(coming) ? withRestartNoise(fits.next) : fits.next,
        isSettled(coming) && !setup.fixedRank() && !constraining,
        hasFitted,
        constraining
            ? Thresholds.PROJECTED_STEPS
            : needsCloseSolve(coming) ? Thresholds.CLOSE_STEPS : 1,
        !constraining && mayOvershoot(coming) ? Thresholds.RELAXATION : 1,
        constraining);
  }

  /** Takes in the iteration that followed {@link #plan}, and makes the next move. */
  void observe(Iterate step, int number) {
    Iterate before = fits.last;
    state = state.older();
    fits =
        state.onTrial()
            ? new Fits(step.posterior(), step, fits.fallback, fits.dropped)
            : new Fits(step.posterior(), step, null, withDropped(step));
    boolean constraining = state.phase() == SearchState.Phase.CONSTRAINING;
    // A move compares two iterations, and new columns must first have had time to fit.
    if (before != null && isSettled(state)) {
      Moves moves = new Moves(setup, state, before, step);
      if (state.onTrial()) {
        judgeTrial(moves);
      } else if (!constraining) {
        make(moves.choose(number), number);
      } else if (moves.levelled(setup.tolerance())) {
        state = state.in(SearchState.Phase.CONVERGED);
      }
    }
    if (!constraining) {
      constrainIfDue(result().posterior(), number);
    }
  }

  private double[] withDropped(Iterate step) {
    return Iterate.falling(
        DoubleStream.concat(Arrays.stream(fits.dropped), Arrays.stream(step.dropped())));
  }

  /**
   * Starts to make the factors non-negative, if that was asked for, once the rank is found or half
   * of the iterations are used.
   */
  private void constrainIfDue(Posterior free, int number) {
    if (setup.nonnegative()
        && (state.phase() == SearchState.Phase.CONVERGED || number >= setup.maxIterations() / 2)) {
      change(NonnegativeStart.of(setup, free));
      state = state.seeded(state.seededRank(), free.noise()).in(SearchState.Phase.CONSTRAINING);
    }
  }

  private void make(Moves.Move move, int number) {
    switch (move.kind()) {
      case WIDEN, WIDEN_TO_PROVE_RANK, GROW -> addColumns(move.from(), move.newColumns(), number);
      case DROP_OFFSET_COPY -> change(move.from());
      case TRY_LOWER_RANK -> {
        change(move.from());
        state = state.in(SearchState.Phase.TRYING_LOWER_RANK);
      }
      case RESTART, RESTART_WITHOUT_OFFSETS -> {
        addColumns(move.from(), move.newColumns(), number);
        state = state.inRestart(move.kind() == Moves.MoveKind.RESTART ? 1 : 2);
      }
      case STOP -> state = state.in(SearchState.Phase.CONVERGED);
      case CONTINUE -> {}
    }
  }

  private void judgeTrial(Moves moves) {
    Iterate rival = requireNonNull(fits.fallback);
    switch (moves.judge(rival)) {
      case KEEP -> endTrial(moves.step());
      case GIVE_UP -> {
        state = state.failedAt(Math.min(moves.step().rank(), rival.rank()));
        endTrial(rival);
      }
      case WAIT -> {}
    }
  }

  private void endTrial(Iterate winner) {
    state = state.in(SearchState.Phase.DESCENDING);
    fits = new Fits(winner.posterior(), winner, null, fits.dropped);
  }

  private void addColumns(Posterior from, int count, int number) {
    change(from.seeded(count, Hashing.mix(setup.seed(), number)));
    state = state.seeded(fits.next.rank(), from.noise());
  }

  private void change(Posterior changed) {
    fits = new Fits(changed, null, fits.last, fits.dropped);
  }

  /**
   * Whether rows need several conjugate-gradient steps. They do right after a cut, which leaves
   * them far from their optimum, and in a nearly exact fit.
   */
  private boolean needsCloseSolve(SearchState at) {
    return (fits.last == null && isSettled(at)) || fits.next.noise() < AdaptiveIteration.LOW_NOISE;
  }

  /**
   * Whether rows may step beyond their minimum, which speeds up convergence. They may not right
   * after a change of columns. Learned prior means take an overshoot for evidence and can diverge,
   * so under them rows overshoot only early on, and only if ids have many entries.
   */
  private boolean mayOvershoot(SearchState at) {
    DataSummary data = setup.data();
    boolean few =
        data.entries() < Thresholds.FEW_ENTRIES_PER_ID * Math.max(data.users(), data.items());
    return fits.last != null
        && (!setup.learnsMeans() || (!few && at.age() < Thresholds.LEAST_ITERATIONS));
  }

  /** A small σ² weakens the ridge, so that a restart's columns can grow before it shrinks them. */
  private Posterior withRestartNoise(Posterior from) {
    return from.withNoise(Math.min(from.noise(), Thresholds.RESTART_NOISE * state.seededNoise()));
  }

  private static boolean isYoungRestart(SearchState at) {
    return at.phase() == SearchState.Phase.TRYING_RESTART && at.age() < Thresholds.LEAST_ITERATIONS;
  }

  /** Whether the newest columns have had enough iterations to be judged. */
  private static boolean isSettled(SearchState at) {
    return at.age() > Thresholds.FREE_ITERATIONS && !isYoungRestart(at);
  }
}
