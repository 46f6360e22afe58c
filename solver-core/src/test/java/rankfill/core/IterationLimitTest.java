package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fit that the limit on iterations has cut short must not say that it converged. */
class IterationLimitTest {
  private static final Observations KNOWN = Tastes.observe(Tastes.draw(15, 1), e -> true);

  @ParameterizedTest
  @CsvSource({"3, maxIterations", "7, maxIterations", "9, maxIterations", "100, converged"})
  void anImplicitFitSaysWhetherItsSearchWasCutShort(int limit, String reason) {
    expect(KNOWN, Settings.defaults().withImplicitPrefs(true).withMaxRank(32), limit, reason);
  }

  @ParameterizedTest
  @CsvSource({"19, maxIterations", "300, converged"})
  void aNonnegativeFitSaysWhetherItsSearchWasCutShort(int limit, String reason) {
    Observations known = Tastes.observe(Tastes.draw(60, 1), e -> true);
    expect(
        known,
        Settings.defaults().withNonnegative(true).withTol(0.1).withPriors(false),
        limit,
        reason);
  }

  private static void expect(Observations known, Settings settings, int limit, String reason) {
    Completion fit = Completion.fit(known, settings.withMaxIter(limit));
    assertThat(fit.stopReason()).isEqualTo(reason);
    assertThat(fit.warnings().stream().anyMatch(warning -> warning.contains("--max-iter")))
        .isEqualTo(!reason.equals("converged"));
  }
}
