package rankfill.core.internal.adaptive.search;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.data.Side;

/**
 * When each move of the rank search applies, after a given iteration. Nothing here changes any
 * state.
 */
public record Moves(Setup setup, SearchState state, Iterate before, Iterate step) {
  enum TrialVerdict {
    KEEP,
    WAIT,
    GIVE_UP
  }

  /** So many fresh columns, added to this posterior. */
  record Restart(Posterior from, int count) {}

  /** Whether the objective has levelled off to within a tolerance. */
  boolean levelled(double tolerance) {
    boolean clear = step.rank() > 0 && weakest() > Thresholds.GAIN_CLEAR_OF_NOISE;
    boolean fading = signal(step) < Thresholds.FADING * signal(before);
    return tolerance > 0
        && (exact()
            || (state.age() >= Thresholds.LEAST_ITERATIONS
                && !fading
                && Math.abs(before.objective() - step.objective())
                    < tolerance * (clear ? Thresholds.TIGHTER : 1)));
  }

  /** Whether offsets alone have had their time. */
  boolean stalledAtRankZero(int number) {
    return step.rank() == 0
        && number >= Thresholds.ITERATIONS_AT_RANK_ZERO
        && setup.tolerance() > 0;
  }

  /** The columns that double the width, if none has died and even the weakest is strong; else 0. */
  int widen() {
    boolean full =
        noneDied()
            && weakest()
                > (setup.learning() == null
                    ? Thresholds.GAIN_TO_WIDEN
                    : Thresholds.GAIN_TO_WIDEN_WITH_PRIORS);
    return full ? Math.min(room(), FactorLayout.FEATURES + step.rank()) : 0;
  }

  /**
   * Under learned priors, the columns to add to a levelled fit in which none has died, since its
   * rank would be no finding; else 0.
   */
  int widenUnproven() {
    return setup.learning() != null && !setup.fixedRank() && noneDied()
        ? Math.min(room(), Thresholds.VECTOR)
        : 0;
  }

  /** Whether the weakest column is on its way below λ. */
  boolean weakestIsDying() {
    double gain = step.gains()[step.gains().length - 1];
    return gain < Thresholds.NEAR_LAMBDA * step.lambda()
        && gain < Thresholds.FADING * before.gains()[before.gains().length - 1];
  }

  /**
   * The columns to add to a levelled fit whose σ² has changed much since the last search; else 0.
   */
  int grow() {
    boolean changed =
        step.noise() < Thresholds.NOISE_FALL_TO_GROW * state.seededNoise()
            || (!state.searched()
                && step.noise() > Thresholds.NOISE_RISE_TO_GROW * state.seededNoise());
    return changed ? Math.min(room(), Thresholds.GROWTH) : 0;
  }

  /** Whether a nearly exact fit should try a lower rank without waiting to level off. */
  boolean cutIsDue() {
    return step.noise() < Thresholds.NEARLY_EXACT_NOISE
        && state.age() % Thresholds.LEAST_ITERATIONS == 0;
  }

  /**
   * A lower rank to try: 0 if all columns may be noise, or the one at a gap in the spectrum. Null
   * if there is none.
   */
  @Nullable Posterior lowerRank() {
    if (setup.fixedRank() || setup.settings().lambda() != null || step.rank() == 0) {
      return null;
    }
    boolean allNoise =
        state.leastCut() == 0
            && step.gains()[0] < Thresholds.GAIN_OF_SIGNAL * setup.noiseGain(step.noise());
    return allNoise
        ? step.posterior().truncated(0)
        : LowerRank.propose(step.posterior(), Math.max(1, state.leastCut()));
  }

  /** The fit without a column that only copies the offsets; null if there is none. */
  @Nullable Posterior withoutOffsetCopy() {
    boolean possible =
        setup.learnsMeans()
            && setup.hasOffsets(Side.USERS)
            && !setup.fixedRank()
            && step.rank() > 0;
    return possible ? OffsetCopy.removed(step, weakest()) : null;
  }

  /** Whether sparse data have a restart left to consider. A tiny table gets a second. */
  boolean restartIsLeft() {
    int allowed = setup.data().entries() < Thresholds.FEW_ENTRIES && setup.offsets() ? 2 : 1;
    return state.searched()
        && entriesPerId() < Thresholds.FEW_ENTRIES_PER_ID
        && !exact()
        && state.restarts() < allowed;
  }

  /**
   * The first adds to the fit, and the second starts from scratch without offsets. Its count is
   * below 1 if the data cannot bear more columns.
   */
  Restart restart() {
    Posterior now = step.posterior();
    Posterior from =
        state.restarts() > 0
            ? now.withoutOffsets(setup)
            : setup.fixedRank() ? now.truncated(0) : now;
    int bearable = Math.min(setup.maxRank(), (int) Math.ceil(entriesPerId() / 2));
    return new Restart(
        from,
        setup.fixedRank() ? setup.maxRank() : Math.min(bearable - from.rank(), Thresholds.GROWTH));
  }

  /** A trial is kept once it fits as well as its rival, and given up once it plainly will not. */
  TrialVerdict judge(Iterate rival) {
    double behind = step.objective() - rival.objective();
    if (behind <= 0 || exact()) {
      return TrialVerdict.KEEP;
    }
    return Thresholds.TRIAL_PATIENCE * (before.objective() - step.objective()) > behind
        ? TrialVerdict.WAIT
        : TrialVerdict.GIVE_UP;
  }

  private boolean noneDied() {
    return state.searched() && step.rank() == state.seededRank();
  }

  private boolean exact() {
    return step.noise() <= Thresholds.EXACT_NOISE;
  }

  private int room() {
    return exact() ? 0 : setup.maxRank() - step.rank();
  }

  private double entriesPerId() {
    return setup.data().entries() / ((double) setup.data().users() + setup.data().items());
  }

  private double weakest() {
    return step.gains()[step.gains().length - 1] / setup.noiseGain(step.noise());
  }

  private static double signal(Iterate step) {
    return Arrays.stream(step.gains()).sum() / step.noise();
  }
}
