package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;

class CompletionTest {
  private static final double GAP = Double.NaN;
  private static final LowRankSample SAMPLE = Problems.uniform(300, 200, 5, 0.3, 0.2, 7);
  private static final Observations KNOWN = Problems.observe(SAMPLE);
  private static final Completion PLAIN = Completion.fit(KNOWN);

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT", "PALM"})
  void thePapersSolversFollowTheValuesScale(Solver solver) {
    Settings settings = Settings.defaults().withSolver(solver).withMaxRank(20);
    Completion plain = Completion.fit(KNOWN, settings);
    for (double factor : new double[] {1e-6, 1e6}) {
      Completion scaled =
          Completion.fit(Problems.observe(SAMPLE, value -> factor * value), settings);
      assertThat(scaled.rank()).isEqualTo(plain.rank());
      for (int i = 0; i < 200; i++) {
        assertThat(scaled.predict(i, i) / factor).isCloseTo(plain.predict(i, i), within(1e-6));
      }
    }
  }

  @Test
  void aFitThatReachesRankZeroEnds() {
    Completion fit = Completion.fit(new Observations(6, 7).add(0, 0, 1).add(2, 3, 5).add(4, 1, 2));
    assertThat(fit.rank()).isZero();
    assertThat(fit.stopReason()).isEqualTo("converged");
    assertThat(Completion.fit(KNOWN, Settings.defaults().withMaxIter(1)).warnings())
        .anyMatch(
            warning -> warning.contains("1 iteration before") && warning.contains("--max-iter"));
  }

  @Test
  void withoutAToleranceTheRankIsStillSearched() {
    Observations noise = Problems.observe(Problems.square(60, 0, 0.2, 1, 5));
    Completion fit = Completion.fit(noise, Settings.defaults().withTol(0).withMaxIter(60));
    assertThat(fit.iterations()).isEqualTo(60);
    assertThat(fit.rank()).isZero();
    LowRankSample weak = LowRankSample.draw(300, 300, 6, Sampling.UNIFORM, 0.3, 0, 1000, 3);
    assertThat(
            Completion.fit(Problems.observe(weak), Settings.defaults().withTol(0).withMaxIter(120))
                .rank())
        .isEqualTo(6);
  }

  @Test
  void aRobustLossEstimatesTheNoiseOfTheEntriesThatWeigh() {
    Observations weighted = new Observations(300, 200);
    Triples all = SAMPLE.entries();
    SplittableRandom random = new SplittableRandom(2);
    for (int e = 0; e < all.size(); e++) {
      boolean junk = e % 5 < 2;
      weighted.add(
          all.user(e),
          all.item(e),
          junk ? 30 * random.nextGaussian() : all.value(e),
          junk ? 1e-6 : 1);
    }
    Fit fit = Problems.fit(weighted, Settings.defaults().withLoss(LossKind.HUBER));
    // Unweighted, the junk would put it near 2.
    assertThat(Math.sqrt(fit.model().terms().errorVariance()))
        .isCloseTo(0.2 * Math.sqrt(5), withinPercentage(25));
  }

  @ParameterizedTest
  @CsvSource({"1e6, 0", "1e-6, 0", "1, 1000", "-1, 0", "1e90, 0", "1e-90, 0"})
  void followsTheValuesScale(double factor, double shift) {
    Completion scaled = Completion.fit(Problems.observe(SAMPLE, value -> factor * value + shift));
    assertThat(scaled.rank()).isEqualTo(5);
    for (int i = 0; i < 200; i++) {
      assertThat((scaled.predict(i, i) - shift) / factor)
          .isCloseTo(PLAIN.predict(i, i), within(factor < 0 ? 0.02 : 1e-3));
    }
  }

  @Test
  void huberResistsOutliers() {
    LowRankSample sample = Problems.uniform(400, 400, 5, 0.3, 0.1, 8);
    SplittableRandom random = new SplittableRandom(1);
    Observations spoilt =
        Problems.observe(
            sample,
            value ->
                random.nextDouble() < 0.05
                    ? (random.nextBoolean() ? 10 : -10) * Math.sqrt(5)
                    : value);
    Completion huber = Completion.fit(spoilt, Settings.defaults().withLoss(LossKind.HUBER));
    assertThat(huber.rank()).isEqualTo(5);
    assertThat(sample.relativeError(huber::predict))
        .isLessThan(sample.relativeError(Completion.fit(spoilt)::predict) / 4);
  }

  @Test
  void quantilesAndIntervalsCoverTheirShareOfHeldOutValues() {
    LowRankSample sample = Problems.uniform(500, 400, 4, 0.5, 0.3, 9);
    Observations training = Problems.part(sample, 500, 400, e -> e % 10 > 0);
    Completion upper =
        Completion.fit(training, Settings.defaults().withLoss(LossKind.QUANTILE).withQuantile(0.9));
    Completion mean = Completion.fit(training);
    Triples all = sample.entries();
    double below = 0;
    double inside = 0;
    for (int e = 0; e < all.size(); e += 10) {
      int i = all.user(e);
      int j = all.item(e);
      below += all.value(e) <= upper.predict(i, j) ? 10.0 / all.size() : 0;
      inside +=
          Math.abs(all.value(e) - mean.predict(i, j)) <= 1.6449 * mean.standardDeviation(i, j)
              ? 10.0 / all.size()
              : 0;
    }
    assertThat(below).isBetween(0.87, 0.93);
    assertThat(inside).isBetween(0.87, 0.93);
  }

  @ParameterizedTest
  @EnumSource(names = {"ADAPTIVE", "DIRECT"})
  void lightEntriesCountLess(Solver solver) {
    Observations weighted = new Observations(300, 200);
    Triples all = SAMPLE.entries();
    for (int e = 0; e < all.size(); e++) {
      boolean junk = e % 5 == 0;
      weighted.add(all.user(e), all.item(e), junk ? 20 : all.value(e), junk ? 1e-6 : 1);
    }
    assertThat(
            SAMPLE.relativeError(
                Completion.fit(weighted, Settings.defaults().withSolver(solver).withRank(5))
                    ::predict))
        .isLessThan(0.12);
  }

  @Test
  void lambdaRankAndMaxRankEachSetTheRank() {
    assertThat(PLAIN.rank()).isEqualTo(5);
    assertThat(Completion.fit(KNOWN, Settings.defaults().withLambda(1e9)).rank()).isZero();
    assertThat(Completion.fit(KNOWN, Settings.defaults().withRank(0)).rank()).isZero();
    Completion wide = Completion.fit(KNOWN, Settings.defaults().withRank(8));
    assertThat(wide.rank()).isEqualTo(8);
    assertThat(wide.warnings()).anyMatch(warning -> warning.startsWith("3 of the 8 columns"));
    Completion capped = Completion.fit(KNOWN, Settings.defaults().withMaxRank(3));
    assertThat(capped.rank()).isEqualTo(3);
    assertThat(capped.warnings()).anyMatch(warning -> warning.contains("limit of 3"));
  }

  @Test
  void withoutOffsetsAShiftCostsOneColumn() {
    Completion fit =
        Completion.fit(
            Problems.observe(SAMPLE, value -> value + 3), Settings.defaults().withOffsets(false));
    assertThat(fit.rank()).isEqualTo(6);
    double product =
        IntStream.range(0, 6)
            .mapToDouble(k -> fit.rowFactors(1)[k] * fit.columnFactors(2)[k])
            .sum();
    assertThat(fit.predict(1, 2)).isCloseTo(product, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource
  void degenerateInputGivesFiniteModels(Solver solver) {
    for (double[][] cells :
        List.of(
            new double[][] {{4}},
            new double[][] {{0, 0}, {0, GAP}},
            new double[][] {{1, 2, GAP, 4}},
            new double[][] {{1}, {GAP}, {3}},
            new double[][] {{1, 2}, {2, GAP}},
            new double[][] {{GAP, GAP}, {GAP, 2}})) {
      for (LossKind loss : LossKind.values()) {
        Completion fit =
            Completion.fit(
                Observations.of(cells), Settings.defaults().withSolver(solver).withLoss(loss));
        for (int cell = 0; cell < fit.rows() * fit.columns(); cell++) {
          assertThat(fit.predict(cell / fit.columns(), cell % fit.columns())).isBetween(-1.0, 6.0);
          assertThat(fit.standardDeviation(cell / fit.columns(), cell % fit.columns())).isFinite();
        }
      }
    }
  }

  @Test
  void constantsAndSingleEntriesPredictThemselves() {
    Completion constant = Completion.fit(Problems.observe(SAMPLE, value -> 3.5));
    assertThat(constant.rank()).isZero();
    assertThat(constant.predict(0, 0)).isCloseTo(3.5, within(1e-9));
    assertThat(Completion.fit(new Observations(2, 2).add(0, 1, -7)).predict(1, 0))
        .isCloseTo(-7, within(1e-9));
  }

  @Test
  void fullyObservedAndTinyMatricesAreRecovered() {
    LowRankSample full = Problems.uniform(40, 30, 3, 1, 0, 1);
    assertThat(full.relativeError(Completion.fit(Problems.observe(full))::predict))
        .isLessThan(1e-5);
    double[][] table = new double[6][6];
    IntStream.range(0, 36)
        .forEach(cell -> table[cell / 6][cell % 6] = (cell / 6 + 1) * (cell % 6 + 1));
    double[][] smaller = {{1, 2, 3, 4}, {2, 4, 6, 8}, {3, 6, GAP, 12}, {4, 8, 12, 16}};
    assertThat(Completion.fit(Observations.of(smaller)).predict(2, 2)).isCloseTo(9, within(0.01));
    table[2][3] = GAP;
    assertThat(Completion.fit(Observations.of(table)).predict(2, 3)).isCloseTo(12, within(0.01));
  }

  @Test
  void onlyRatingScalesAreClipped() {
    Observations stars =
        Problems.observe(SAMPLE, value -> Math.max(1, Math.min(5, Math.rint(3 + value))));
    assertThat(highest(Completion.fit(stars))).isEqualTo(5);
    assertThat(highest(Completion.fit(stars, Settings.defaults().withClip(0, 4)))).isEqualTo(4);
    assertThat(highest(Completion.fit(Problems.observe(SAMPLE, value -> Math.min(5, value)))))
        .isGreaterThan(5);
  }

  @Test
  void foldInIsAsGoodAsARefit() {
    Triples all = SAMPLE.entries();
    Completion old = Completion.fit(Problems.part(SAMPLE, 270, 200, e -> all.user(e) < 270));
    Observations newcomers = new Observations(30, 200);
    IntStream.range(0, all.size())
        .filter(e -> all.user(e) >= 270)
        .forEach(e -> newcomers.add(all.user(e) - 270, all.item(e), all.value(e)));
    Completion grown = old.foldIn(newcomers);
    assertThat(grown.predict(3, 4)).isEqualTo(old.predict(3, 4));
    assertThat(SAMPLE.relativeError((i, j) -> i < 270 ? SAMPLE.truth(i, j) : grown.predict(i, j)))
        .isLessThan(
            1.1
                * SAMPLE.relativeError(
                    (i, j) -> i < 270 ? SAMPLE.truth(i, j) : PLAIN.predict(i, j)));
  }

  @Test
  void aWarmStartNeedsHalfTheIterations() {
    Triples all = SAMPLE.entries();
    Completion warm =
        Completion.fit(Problems.part(SAMPLE, 297, 200, e -> e % 20 > 0 && all.user(e) < 297))
            .refit(KNOWN, Settings.defaults());
    assertThat(warm.rank()).isEqualTo(5);
    assertThat(warm.iterations()).isLessThanOrEqualTo(PLAIN.iterations() / 2);
    assertThat(SAMPLE.relativeError(warm::predict))
        .isCloseTo(SAMPLE.relativeError(PLAIN::predict), withinPercentage(2));
  }

  @Test
  void refusalsNameTheirCause() {
    Settings s = Settings.defaults();
    Map<String, Runnable> cases =
        Map.of(
            "outside the 2 × 2", () -> new Observations(2, 2).add(2, 0, 1),
            "must be finite", () -> new Observations(2, 2).add(0, 0, Double.POSITIVE_INFINITY),
            "weights must", () -> new Observations(2, 2).add(0, 0, 1, -1),
            "no observed entries", () -> Completion.fit(new Observations(2, 2)),
            "lambda or rank", () -> Completion.fit(KNOWN, s.withLambda(1).withRank(2)),
            "rank 201 is impossible", () -> Completion.fit(KNOWN, s.withRank(201)),
            "only to the quantile loss", () -> Completion.fit(KNOWN, s.withQuantile(0.9)),
            "(--tuning) does not apply", () -> Completion.fit(KNOWN, s.withTuning(Tuning.REAL)),
            "needs the adaptive solver", () -> PLAIN.refit(KNOWN, s.withSolver(Solver.DIRECT)),
            "--driver-memory",
                () -> Completion.fit(new Observations(50_000_000, 100).add(0, 0, 1)));
    cases.forEach(
        (words, attempt) ->
            assertThatThrownBy(attempt::run)
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words));
  }

  private static double highest(Completion fit) {
    return IntStream.range(0, 300 * 200)
        .mapToDouble(cell -> fit.predict(cell / 200, cell % 200))
        .max()
        .orElseThrow();
  }
}
