package rankfill.core.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rankfill.core.Completion;
import rankfill.core.LossKind;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Stationarity;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.synthetic.LowRankSample;

class PaperSolverTest {
  private static final LowRankSample SAMPLE = Problems.square(300, 5, 0.3, 0.1, 1);
  private static final Observations KNOWN = Problems.observe(SAMPLE);

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT"})
  void reproducesThePapersErrorAtRank13(Solver solver) {
    double error = 0;
    for (int seed = 0; seed < 5; seed++) {
      LowRankSample sample = Problems.square(1000, 13, 0.15, 0.1, seed);
      Completion fit =
          Completion.fit(Problems.observe(sample), Settings.defaults().withSolver(solver));
      assertThat(fit.rank()).isEqualTo(13);
      error += sample.relativeError(fit::predict) / 5;
    }
    assertThat(error).isCloseTo(0.0604, withinPercentage(3));
  }

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT", "PALM"})
  void theObjectiveNeverRises(Solver solver) {
    for (LossKind loss : LossKind.values()) {
      double[] objectives =
          Problems.objectives(
              Problems.fit(
                  KNOWN,
                  Settings.defaults()
                      .withSolver(solver)
                      .withLoss(loss)
                      .withRank(9)
                      .withMaxIter(40)
                      .withTol(0)));
      assertThat(objectives).hasSize(40);
      for (int k = 1; k < objectives.length; k++) {
        assertThat(objectives[k]).isLessThanOrEqualTo(objectives[k - 1] * (1 + 1e-12));
      }
      assertThat(objectives[39]).isLessThan(objectives[0]);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT", "PALM"})
  void dimensionReductionChangesNoResult(Solver solver) {
    Settings settings = Settings.defaults().withSolver(solver).withRank(5);
    Fit with = Problems.fit(KNOWN, settings);
    Fit without = Problems.fit(KNOWN, settings.withDimensionReduction(false));
    assertThat(Problems.objectives(without))
        .containsExactly(Problems.objectives(with), within(1e-8));
    assertThat(without.model().users().features().data())
        .containsExactly(with.model().users().features().data(), within(1e-10));
  }

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT"})
  void endsAtAStrongStationaryPoint(Solver solver) {
    Settings settings = Settings.defaults().withSolver(solver).withRank(5);
    Stationarity early = Completion.fit(KNOWN, settings.withMaxIter(2)).stationarity();
    Stationarity late =
        Completion.fit(KNOWN, settings.withMaxIter(2000).withTol(1e-15)).stationarity();
    assertThat(late.consistent()).isTrue();
    assertThat(late.smallestColumnNorm()).isGreaterThan(late.columnThreshold());
    assertThat(late.rowGradientNorm()).isLessThan(1e-5 * early.rowGradientNorm());
    assertThat(late.columnGradientNorm()).isLessThan(1e-5 * early.columnGradientNorm());
  }

  @Test
  void switchesChangeTheSteps() {
    Settings settings =
        Settings.defaults().withSolver(Solver.DIRECT).withRank(5).withMaxIter(15).withTol(0);
    Observations sparse = Problems.observe(Problems.uniform(300, 300, 5, 0.15, 0.1, 1));
    double[] usual = Problems.objectives(Problems.fit(sparse, settings));
    assertThat(Problems.objectives(Problems.fit(sparse, settings.withLineSearch(false)))[14])
        .isGreaterThan(usual[14]);

    assertThat(Completion.fit(KNOWN, settings).stopReason()).isEqualTo("maxIterations");
  }

  @Test
  void withoutConsistencyAColumnOutlivesItsPartner() {
    // The first step removes columns from X alone.
    Settings settings = Settings.defaults().withSolver(Solver.RELAXED).withRank(3).withMaxIter(1);
    assertThat(Completion.fit(KNOWN, settings).stationarity().consistent()).isTrue();
    assertThat(Completion.fit(KNOWN, settings.withConsistency(false)).stationarity().consistent())
        .isFalse();
  }

  @Test
  void lambdaIsListedByValueAfterAKneeAndByRankWithoutOne() {
    double[] knee = {100, 99, 98, 10, 9.9, 9.8, 9.7, 9.6};
    assertThat(new Breakpoints(knee, knee).candidates(2))
        .containsExactly(new double[] {10, 9.752, 9.504}, within(1e-9));
    double[] dominant = {100, 10, 9, 8, 7, 6, 5, 4};
    assertThat(new Breakpoints(dominant, dominant).candidates(4))
        .containsExactly(new double[] {9, 7, 5, 3.96}, within(1e-9));
  }
}
