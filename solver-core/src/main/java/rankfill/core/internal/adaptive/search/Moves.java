package rankfill.core.internal.adaptive.search;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;

/**
 * Chooses what the rank search does after an iteration. It only looks, and changes no state, so
 * that each rule can be tested on made-up iterations. {@link Thresholds} has the rules' numbers.
 *
 * @param before the iteration before {@code step}
 */
record Moves(Setup setup, SearchState state, Iterate before, Iterate step) {
  /** The moves, in the order in which {@link #choose} considers them. */
  enum MoveKind {
    /** Doubles the width, because no column has been dropped and even the weakest is strong. */
    WIDEN,
    /** Removes a column that only repeats what the offsets can hold. */
    DROP_OFFSET_COPY,
    /** Tries a lower rank against the present fit. */
    TRY_LOWER_RANK,
    /** Adds columns, because a rank is only a finding once some column has been dropped. */
    WIDEN_TO_PROVE_RANK,
    /** Adds columns, because σ² has changed so much that weak ones may now survive. */
    GROW,
    /** Tries a few new columns under a small σ², which is how sparse data reveal theirs. */
    RESTART,
    /** Tries the same from scratch, since a tiny table may not bear the cost of offsets. */
    RESTART_WITHOUT_OFFSETS,
    STOP,
    /** Takes another iteration with the same columns. */
    CONTINUE
  }

  /** A move: the next iteration starts at {@code from}, with so many new random columns. */
  record Move(MoveKind kind, Posterior from, int newColumns) {}

  enum TrialVerdict {
    KEEP,
    WAIT,
    GIVE_UP
  }

  /** Returns the first move that applies after the iteration with this number. */
  Move choose(int number) {
    if (hasOnlyStrongColumns() && room() > 0) {
      return adding(MoveKind.WIDEN, FactorLayout.FEATURES + step.rank());
    }
    // A tighter tolerance than the default puts off the end of the fit, but not the other moves.
    boolean levelled = levelled(Math.max(setup.tolerance(), Setup.TOLERANCE));
    Posterior withoutCopy = levelled ? withoutOffsetCopy() : null;
    if (withoutCopy != null) {
      return new Move(MoveKind.DROP_OFFSET_COPY, withoutCopy, 0);
    }
    Posterior lower = levelled || isNearlyExactAndDueForACut() ? lowerRank() : null;
    if (lower != null) {
      return new Move(MoveKind.TRY_LOWER_RANK, lower, 0);
    }
    if (isStalledAtRankZero(number)) {
      return restartOr(MoveKind.STOP);
    }
    if (!levelled) {
      return adding(MoveKind.CONTINUE, 0);
    }
    if (isRankUnproven() && room() > 0) {
      return isWeakestAboutToBeDropped()
          ? adding(MoveKind.CONTINUE, 0)
          : adding(MoveKind.WIDEN_TO_PROVE_RANK, FloatMatrix.PADDING);
    }
    if (hasNoiseChangedMuch() && room() > 0) {
      return adding(MoveKind.GROW, Thresholds.GROWTH);
    }
    return restartOr(levelled(setup.tolerance()) ? MoveKind.STOP : MoveKind.CONTINUE);
  }

  /**
   * Whether the fit has stopped improving: the columns are old enough, none is fading away, and the
   * objective moved by less than the tolerance. An exact fit has always levelled off.
   */
  boolean levelled(double tolerance) {
    boolean clear = step.rank() > 0 && weakestGain() > Thresholds.GAIN_CLEAR_OF_NOISE;
    boolean fading = totalGain(step) < Thresholds.FADING * totalGain(before);
    double change = Math.abs(before.objective() - step.objective());
    boolean still = change < tolerance * (clear ? Thresholds.TIGHTER : 1);
    return tolerance > 0
        && (isExact() || (state.age() >= Thresholds.LEAST_ITERATIONS && !fading && still));
  }

  /**
   * Judges a trial against the fit that it would replace. It is kept once it fits as well, and
   * given up once it improves too slowly to catch up.
   */
  TrialVerdict judge(Iterate rival) {
    double behind = step.objective() - rival.objective();
    if (behind <= 0 || isExact()) {
      return TrialVerdict.KEEP;
    }
    double pace = before.objective() - step.objective();
    return Thresholds.TRIAL_PATIENCE * pace > behind ? TrialVerdict.WAIT : TrialVerdict.GIVE_UP;
  }

  private Move adding(MoveKind kind, int columns) {
    return new Move(kind, step.posterior(), Math.min(room(), columns));
  }

  private boolean hasOnlyStrongColumns() {
    double strong =
        setup.learning() == null ? Thresholds.GAIN_TO_WIDEN : Thresholds.GAIN_TO_WIDEN_WITH_PRIORS;
    return hasAllItsColumns() && weakestGain() > strong;
  }

  /** Learned priors make use of weak columns, so with them a fit widens until one is dropped. */
  private boolean isRankUnproven() {
    return setup.learning() != null && !setup.fixedRank() && hasAllItsColumns();
  }

  private boolean isWeakestAboutToBeDropped() {
    return last(step.gains()) < Thresholds.NEAR_LAMBDA * step.lambda()
        && last(step.gains()) < Thresholds.FADING * last(before.gains());
  }

  /** Whether σ² has fallen far since columns were last added, or risen since a warm start. */
  private boolean hasNoiseChangedMuch() {
    double earlier = state.seededNoise();
    return step.noise() < Thresholds.NOISE_FALL_TO_GROW * earlier
        || (!state.searched() && step.noise() > Thresholds.NOISE_RISE_TO_GROW * earlier);
  }

  /** Spare columns keep a nearly exact fit from levelling off, so it tries a cut now and then. */
  private boolean isNearlyExactAndDueForACut() {
    return step.noise() < Thresholds.NEARLY_EXACT_NOISE
        && state.age() % Thresholds.LEAST_ITERATIONS == 0;
  }

  private boolean isStalledAtRankZero(int number) {
    return step.rank() == 0
        && number >= Thresholds.ITERATIONS_AT_RANK_ZERO
        && setup.tolerance() > 0;
  }

  /**
   * Returns the fit at a lower rank, or null if no cut looks promising. That rank is 0 if every
   * column may be noise, and otherwise the one at a gap between the singular values.
   */
  private @Nullable Posterior lowerRank() {
    if (setup.fixedRank() || setup.settings().lambda() != null || step.rank() == 0) {
      return null;
    }
    boolean mayAllBeNoise =
        state.leastCut() == 0
            && step.gains()[0] < Thresholds.GAIN_OF_SIGNAL * setup.noiseGain(step.noise());
    return mayAllBeNoise
        ? step.posterior().truncated(0)
        : LowerRank.propose(step.posterior(), Math.max(1, state.leastCut()));
  }

  private @Nullable Posterior withoutOffsetCopy() {
    boolean possible =
        setup.learnsMeans()
            && setup.hasOffsets(Side.USERS)
            && !setup.fixedRank()
            && step.rank() > 0;
    return possible ? OffsetCopy.removed(step, weakestGain()) : null;
  }

  /** Returns a restart that sparse data have not had yet and have room for, or the other move. */
  private Move restartOr(MoveKind otherwise) {
    boolean sparse = entriesPerId() < Thresholds.FEW_ENTRIES_PER_ID;
    if (state.searched() && sparse && !isExact()) {
      Posterior now = step.posterior();
      if (state.restarts() == 0 && restartColumns(now.rank()) > 0) {
        Posterior from = setup.fixedRank() ? now.truncated(0) : now;
        return new Move(MoveKind.RESTART, from, restartColumns(now.rank()));
      }
      boolean tiny = setup.data().entries() < Thresholds.FEW_ENTRIES;
      if (state.restarts() < 2 && tiny && setup.offsets() && restartColumns(0) > 0) {
        return new Move(
            MoveKind.RESTART_WITHOUT_OFFSETS, now.withoutOffsets(setup), restartColumns(0));
      }
    }
    return adding(otherwise, 0);
  }

  /** A restart may go up to the rank at which there are two entries for each unknown. */
  private int restartColumns(int rank) {
    int highest = Math.min(setup.maxRank(), (int) Math.ceil(entriesPerId() / 2));
    return setup.fixedRank() ? setup.maxRank() : Math.min(highest - rank, Thresholds.GROWTH);
  }

  /** Whether this fit has added columns, and has dropped none since. */
  private boolean hasAllItsColumns() {
    return state.searched() && step.rank() == state.seededRank();
  }

  private boolean isExact() {
    return step.noise() <= Thresholds.EXACT_NOISE;
  }

  /** How many columns may still be added. */
  private int room() {
    return isExact() ? 0 : setup.maxRank() - step.rank();
  }

  private double entriesPerId() {
    return setup.data().entries() / ((double) setup.data().users() + setup.data().items());
  }

  /** The weakest column's gain, in units of the gain of a column that only fits noise. */
  private double weakestGain() {
    return last(step.gains()) / setup.noiseGain(step.noise());
  }

  private static double totalGain(Iterate step) {
    return Arrays.stream(step.gains()).sum() / step.noise();
  }

  private static double last(double[] values) {
    return values[values.length - 1];
  }
}
