package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.synthetic.LowRankSample;
import rankfill.core.internal.synthetic.Sampling;

/** The default solver on matrices whose rank and cells are known. */
class RankRecoveryTest {
  /** The last column is the paper's relative error for that setting. */
  @ParameterizedTest
  @CsvSource({"6, 0.15, 0.2, 0.0777", "13, 0.15, 0.1, 0.0604", "20, 0.25, 0.1, 0.0531"})
  void matchesThePaperUnderNoise(int rank, double ratio, double noise, double published) {
    double error = 0;
    for (int seed = 0; seed < 5; seed++) {
      error += errorAtExactRank(Problems.square(1000, rank, ratio, noise, seed)) / 5;
    }
    assertThat(error).isLessThan(1.02 * published);
  }

  @ParameterizedTest
  @CsvSource({"6, 0.15", "13, 0.2", "20, 0.15"})
  void recoversNoiseFreeMatricesDespiteAnEmptyBlock(int rank, double ratio) {
    assertThat(errorAtExactRank(Problems.square(1000, rank, ratio, 0, 1))).isLessThan(1e-5);
  }

  @ParameterizedTest
  @EnumSource(names = {"UNIFORM", "PROPORTIONAL", "SCHEME2"})
  void findsTheRankUnderOtherSampling(Sampling sampling) {
    assertThat(errorAtExactRank(LowRankSample.draw(1000, 1000, 10, sampling, 0.2, 0.1, 1, 2)))
        .isLessThan(0.06);
  }

  @ParameterizedTest
  @ValueSource(doubles = {10, 100, 1000})
  void findsWeakColumns(double condition) {
    assertThat(
            errorAtExactRank(
                LowRankSample.draw(1000, 1000, 8, Sampling.SCHEME1, 0.2, 0, condition, 3)))
        .isLessThan(1e-5);
  }

  @Test
  void growsBeyondItsStartingWidth() {
    assertThat(errorAtExactRank(Problems.square(1000, 90, 0.4, 0.1, 4))).isLessThan(0.12);
  }

  @ParameterizedTest
  @ValueSource(ints = {60, 300, 1000})
  void pureNoiseHasRankZero(int n) {
    assertThat(Completion.fit(Problems.observe(Problems.square(n, 0, 0.2, 1, 5))).rank()).isZero();
  }

  private static double errorAtExactRank(LowRankSample sample) {
    Completion fit = Completion.fit(Problems.observe(sample));
    assertThat(fit.rank()).isEqualTo(sample.left().columns());
    assertThat(fit.stopReason()).isEqualTo("converged");
    return sample.relativeError(fit::predict);
  }
}
