package rankfill.core.internal.adaptive.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.Settings;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Monitor;

/**
 * Each move of the rank search, on made-up iterations. A gain of 1 is that of a column of noise.
 */
class MovesTest {
  private static final int IDS = 100;
  private static final Engine ENGINE = Problems.engine(new Observations(50, 50).add(0, 0, 1), 1);
  private static final SearchState OLD =
      new SearchState(SearchState.Phase.DESCENDING, 10, 30, 0.5, 0, 0);

  @Test
  void widensOnlyWhileNoColumnHasDiedAndAllAreStrong() {
    SearchState seeded = SearchState.initial(0.5).seeded(3, 0.5);
    assertThat(moves(seeded, step(0.4, 9, 5, 0.2)).widen()).isEqualTo(5);
    assertThat(moves(seeded, step(0.4, 9, 5, 0.05)).widen()).isZero();
    assertThat(moves(seeded, step(0.4, 9, 5)).widen()).isZero();
    Iterate full = step(0.4, 9, 5, 2);
    assertThat(new Moves(setup(Settings.defaults(), 10_000, 4), seeded, full, full).widen())
        .isEqualTo(1);
  }

  @Test
  void growsWhenTheNoiseHasFallenFarOrRisenSinceAWarmStart() {
    assertThat(moves(OLD, step(0.1, 9)).grow()).isEqualTo(8);
    assertThat(moves(OLD, step(0.2, 9)).grow()).isZero();
    assertThat(moves(OLD, step(1e-13, 9)).grow()).isZero();
    assertThat(moves(OLD, step(0.6, 9)).grow()).isZero();
    assertThat(moves(SearchState.initial(0.5), step(0.6, 9)).grow()).isEqualTo(8);
  }

  @Test
  void triesRankZeroOnceIfEveryColumnIsWeak() {
    assertThat(moves(OLD, step(0.9, 0.2)).lowerRank().rank()).isZero();
    assertThat(moves(OLD, step(0.9, 0.4)).lowerRank()).isNull();
    assertThat(moves(OLD.failedAt(0), step(0.9, 0.2)).lowerRank()).isNull();
  }

  @Test
  void cutsAtAGapInTheSpectrum() {
    Posterior posterior = Posterior.empty(setup(Settings.defaults(), 10_000, 50)).truncated(4);
    SplittableRandom random = new SplittableRandom(1);
    for (Side side : Side.values()) {
      for (int cell = 0; cell < 200; cell++) {
        posterior
            .factor(side)
            .rows()
            .whole()
            .mean()
            .set(cell / 4, 2 + cell % 4, random.nextGaussian() * (cell % 2 == 0 ? 1 : 0.05));
      }
    }
    assertThat(LowerRank.propose(posterior, 1).rank()).isEqualTo(2);
    assertThat(LowerRank.propose(posterior, 3)).isNull();
  }

  @Test
  void triesARestartOnSparseDataAndASecondOnATinyTable() {
    Iterate step = step(0.5, 9);
    assertThat(moves(OLD, step).restartIsLeft()).isFalse();
    Setup sparse = setup(Settings.defaults(), 1200, 50);
    assertThat(new Moves(sparse, OLD, step, step).restart().count()).isEqualTo(5);
    assertThat(new Moves(sparse, OLD, step, step).restartIsLeft()).isTrue();
    assertThat(new Moves(sparse, OLD.afterRestart(), step, step).restartIsLeft()).isFalse();
    Moves tiny = new Moves(setup(Settings.defaults(), 600, 50), OLD.afterRestart(), step, step);
    assertThat(tiny.restartIsLeft()).isTrue();
    assertThat(tiny.restart().from().rank()).isZero();
  }

  @Test
  void aTrialIsKeptAwaitedOrGivenUpByItsPace() {
    Iterate rival = withObjective(step(0.5, 9), 1);
    assertThat(trial(1.1, 0.99).judge(rival)).isEqualTo(Moves.TrialVerdict.KEEP);
    assertThat(trial(1.11, 1.1).judge(rival)).isEqualTo(Moves.TrialVerdict.WAIT);
    assertThat(trial(1.1001, 1.1).judge(rival)).isEqualTo(Moves.TrialVerdict.GIVE_UP);
  }

  @Test
  void hasNotLevelledWhileYoungFadingOrMoving() {
    Iterate step = step(0.5, 0.5);
    Setup setup = setup(Settings.defaults(), 10_000, 50);
    assertThat(moves(OLD, step).levelled(1e-3)).isTrue();
    assertThat(moves(OLD.seeded(1, 0.5), step).levelled(1e-3)).isFalse();
    assertThat(new Moves(setup, OLD, step(0.5, 0.6), step).levelled(1e-3)).isFalse();
    assertThat(new Moves(setup, OLD, withObjective(step, 0.002), step).levelled(1e-3)).isFalse();
  }

  private static Moves trial(double before, double now) {
    return new Moves(
        setup(Settings.defaults(), 10_000, 50),
        OLD,
        withObjective(step(0.5, 9), before),
        withObjective(step(0.5, 9), now));
  }

  private static Moves moves(SearchState state, Iterate step) {
    return new Moves(setup(Settings.defaults(), 10_000, 50), state, step, step);
  }

  private static Setup setup(Settings settings, long entries, int maxRank) {
    return Setup.of(
        new FitInput(ENGINE, settings.withPriors(false), null, Map.of(), Monitor.SILENT),
        new DataSummary(50, 50, entries, 0, 1, 0, 1, -3, 3, 26, 0),
        maxRank);
  }

  private static Iterate step(double noise, double... gains) {
    Posterior posterior =
        Posterior.empty(setup(Settings.defaults(), 10_000, 50))
            .truncated(gains.length)
            .withNoise(noise);
    return new Iterate(
        posterior,
        0,
        0,
        0,
        Arrays.stream(gains).map(gain -> gain * noise * IDS).toArray(),
        new double[0],
        new double[0],
        0,
        0);
  }

  private static Iterate withObjective(Iterate step, double objective) {
    return new Iterate(
        step.posterior(), objective, 0, 0, step.gains(), new double[0], new double[0], 0, 0);
  }
}
