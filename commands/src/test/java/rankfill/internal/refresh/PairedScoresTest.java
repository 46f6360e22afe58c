package rankfill.internal.refresh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.internal.metrics.CaseScores;
import rankfill.internal.metrics.HashSample;
import rankfill.internal.summary.Night;
import rankfill.internal.summary.TestSet;

class PairedScoresTest {
  private static final int TRIALS = 400;

  /** The truth is the spread of the difference over many tests, of two equally good models. */
  @ParameterizedTest
  @CsvSource({"HASH, 0, 800", "LATEST, 0.3, 40"})
  void theStandardErrorIsTheSpreadOverRepeatedTests(
      TestSet.TestOrigin source, double errorByUser, double independent) {
    SplittableRandom random = new SplittableRandom(1);
    double squares = 0;
    double estimated = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      HashSample.Builder first = new HashSample.Builder();
      HashSample.Builder second = new HashSample.Builder();
      for (int user = 0; user < 40; user++) {
        double[] bias = {errorByUser * random.nextGaussian(), errorByUser * random.nextGaussian()};
        for (int entry = 0; entry < 20; entry++) {
          long key = (random.nextLong() & -CaseScores.USER_BUCKETS) | user;
          double noise = random.nextGaussian();
          first.add(key, Math.pow(noise + bias[0] + 0.1 * random.nextGaussian(), 2));
          second.add(key, Math.pow(noise + bias[1] + 0.1 * random.nextGaussian(), 2));
        }
      }
      PairedScores paired =
          PairedScores.of(first.build(), second.build(), new Night.Score("RMSE", source, 1, 2));
      assertThat(paired.independent()).isEqualTo(independent);
      squares += Math.pow(paired.second() - paired.first(), 2);
      estimated += Math.pow(paired.standardError(), 2);
    }
    assertThat(Math.sqrt(estimated)).isCloseTo(Math.sqrt(squares), withinPercentage(10));
  }
}
