package rankfill.core.internal.adaptive.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.Settings;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.PriorCovariates;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.prior.Covariates;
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
  void widensOnlyWhileNoColumnWasDroppedAndAllAreStrong() {
    SearchState seeded = SearchState.initial(0.5).seeded(3, 0.5);
    assertThat(chosen(dense(), seeded, step(0.4, 9, 5, 0.2))).isEqualTo("WIDEN 3+5");
    assertThat(chosen(dense(), seeded, step(0.4, 9, 5, 0.05))).isEqualTo("CONTINUE 3+0");
    assertThat(chosen(dense(), seeded, step(0.4, 9, 5))).isEqualTo("CONTINUE 2+0");
    assertThat(chosen(setup(Settings.defaults(), 10_000, 4), seeded, step(0.4, 9, 5, 2)))
        .isEqualTo("WIDEN 3+1");
  }

  @Test
  void underPriorsWidensUntilAColumnIsDroppedUnlessOneIsAboutToBe() {
    Setup priors = withPriors();
    SearchState whole = new SearchState(SearchState.Phase.DESCENDING, 10, 2, 0.5, 2, 0);
    Iterate now = step(0.5, 9, 0.02);
    assertThat(chosen(priors, whole, now)).isEqualTo("WIDEN_TO_PROVE_RANK 2+16");
    assertThat(chosen(dense(), whole, now)).isEqualTo("STOP 2+0");
    assertThat(new Moves(priors, whole, step(0.5, 9, 0.03), now).choose(20).kind())
        .isEqualTo(Moves.MoveKind.CONTINUE);
  }

  @Test
  void growsWhenTheNoiseHasFallenFarOrRisenSinceAWarmStart() {
    assertThat(chosen(dense(), OLD, step(0.1, 9))).isEqualTo("GROW 1+8");
    assertThat(chosen(dense(), OLD, step(0.2, 9))).isEqualTo("STOP 1+0");
    assertThat(chosen(dense(), OLD, step(1e-13, 9))).isEqualTo("STOP 1+0");
    assertThat(chosen(dense(), OLD, step(0.6, 9))).isEqualTo("STOP 1+0");
    assertThat(chosen(dense(), SearchState.initial(0.5), step(0.6, 9))).isEqualTo("GROW 1+8");
  }

  @Test
  void triesRankZeroOnceIfEveryColumnIsWeak() {
    assertThat(chosen(dense(), OLD, step(0.9, 0.2))).isEqualTo("TRY_LOWER_RANK 0+0");
    assertThat(chosen(dense(), OLD, step(0.9, 0.4))).isEqualTo("STOP 1+0");
    assertThat(chosen(dense(), OLD.failedAt(0), step(0.9, 0.2))).isEqualTo("STOP 1+0");
  }

  @Test
  void aNearlyExactFitTriesACutEveryTenIterationsWithoutLevellingOff() {
    Iterate now = step(1e-5, 0.2);
    Iterate before = withObjective(now, 1);
    assertThat(new Moves(dense(), OLD, before, now).choose(20).kind())
        .isEqualTo(Moves.MoveKind.TRY_LOWER_RANK);
    assertThat(new Moves(dense(), OLD.older(), before, now).choose(21).kind())
        .isEqualTo(Moves.MoveKind.CONTINUE);
  }

  @Test
  void offsetsAloneStopAfterSixtyIterationsThoughTheObjectiveStillFalls() {
    Moves creeping = new Moves(dense(), OLD, withObjective(step(0.5), 1), step(0.5));
    assertThat(creeping.choose(59).kind()).isEqualTo(Moves.MoveKind.CONTINUE);
    assertThat(creeping.choose(60).kind()).isEqualTo(Moves.MoveKind.STOP);
  }

  @Test
  void aTighterToleranceDelaysTheEndButNotTheOtherMoves() {
    Setup tight = setup(Settings.defaults().withTol(1e-6), 10_000, 50);
    for (double noise : new double[] {0.5, 0.1}) {
      Iterate now = step(noise, 0.5);
      assertThat(new Moves(tight, OLD, withObjective(now, 1e-4), now).choose(20).kind())
          .isEqualTo(noise == 0.5 ? Moves.MoveKind.CONTINUE : Moves.MoveKind.GROW);
    }
  }

  @Test
  void dropsAColumnThatIsConstantOnOneSide() {
    for (double spread : new double[] {0.01, 1}) {
      Posterior posterior = step(0.5, 0.5).posterior();
      for (int row = 0; row < 50; row++) {
        double sign = row % 2 == 0 ? 1 : -1;
        posterior.users().rows().whole().mean().set(row, 2, 1 - spread + spread * sign);
        posterior.items().rows().whole().mean().set(row, 2, sign);
      }
      double[] gains = {25};
      Iterate now = new Iterate(posterior, 0, 0, 0, gains, new double[0], new double[] {50}, 0, 0);
      assertThat(chosen(withPriors(), OLD, now))
          .isEqualTo(spread < 1 ? "DROP_OFFSET_COPY 0+0" : "STOP 1+0");
    }
  }

  @Test
  void cutsAtAGapInTheSpectrum() {
    Posterior posterior = Posterior.empty(setup(Settings.defaults(), 10_000, 50)).truncated(4);
    SplittableRandom random = new SplittableRandom(1);
    for (Side side : Side.values()) {
      for (int cell = 0; cell < 200; cell++) {
        new BySide<>(posterior.users(), posterior.items())
            .get(side)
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
    Setup sparse = setup(Settings.defaults(), 1200, 50);
    Setup tiny = setup(Settings.defaults(), 600, 50);
    assertThat(chosen(sparse, OLD, step)).isEqualTo("RESTART 1+5");
    assertThat(chosen(sparse, OLD.inRestart(1), step)).isEqualTo("STOP 1+0");
    assertThat(chosen(tiny, OLD.inRestart(1), step)).isEqualTo("RESTART_WITHOUT_OFFSETS 0+3");
    assertThat(chosen(tiny, OLD.inRestart(2), step)).isEqualTo("STOP 1+0");
    // Two entries for each id leave no room for a second column.
    assertThat(chosen(setup(Settings.defaults(), 200, 50), OLD, step))
        .isEqualTo("RESTART_WITHOUT_OFFSETS 0+1");
  }

  @Test
  void newColumnsAreSparedAtFirstAndARestartRunsUnderASmallNoise() {
    SearchState young = OLD.seeded(1, 0.5);
    assertThat(plan(young, null).prune()).isFalse();
    assertThat(plan(young.older().older().older(), null).prune()).isTrue();
    assertThat(plan(young, null).from().noise()).isEqualTo(0.5);
    assertThat(plan(young.inRestart(1), null).from().noise()).isEqualTo(0.015);
    assertThat(plan(OLD.inRestart(1), null).from().noise()).isEqualTo(0.5);
  }

  @Test
  void rowsAreSolvedCloselyAndDoNotOvershootRightAfterACut() {
    assertThat(plan(OLD, null).steps()).isEqualTo(3);
    assertThat(plan(OLD, null).relaxation()).isEqualTo(1);
    assertThat(plan(OLD, step(0.5, 9)).steps()).isEqualTo(1);
    assertThat(plan(OLD, step(0.5, 9)).relaxation()).isEqualTo(1.5);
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

  /** The move after two equal iterations, with the rank that it keeps and the columns it adds. */
  private static String chosen(Setup setup, SearchState state, Iterate step) {
    Moves.Move move = new Moves(setup, state, step, step).choose(20);
    return move.kind() + " " + move.from().rank() + "+" + move.newColumns();
  }

  private static AdaptiveIteration.IterationPlan plan(SearchState state, Iterate last) {
    Posterior next = step(0.5, 9).posterior();
    return new RankSearch(dense(), state, new RankSearch.Fits(next, last, null, new double[0]))
        .plan();
  }

  private static Setup dense() {
    return setup(Settings.defaults(), 10_000, 50);
  }

  private static Setup withPriors() {
    Covariates some =
        Covariates.of(
            ENGINE.hold(Side.USERS, new FloatMatrix(50, 1)), 1, ENGINE.counts(Side.USERS), null);
    return dense().with(new PriorCovariates(new BySide<>(some, some), null));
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
        0.01 * noise * IDS,
        0,
        Arrays.stream(gains).map(gain -> gain * noise * IDS).toArray(),
        new double[0],
        new double[gains.length],
        0,
        0);
  }

  private static Iterate withObjective(Iterate step, double objective) {
    return new Iterate(
        step.posterior(), objective, 0, 0, step.gains(), new double[0], new double[0], 0, 0);
  }
}
