package rankfill.core.internal.temporal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.ranking.Trait;

class ChoiceRegressionTest {
  private static final int SIGNALS = ChoiceRegression.SIGNALS;

  /** Users who each choose one of twelve rows, with the chances that these weights give. */
  private static List<Example> choices(int users, double[] weights) {
    Random random = new Random(1);
    return IntStream.range(0, users)
        .mapToObj(
            user -> {
              FloatMatrix values =
                  FloatMatrix.of(12, SIGNALS, (row, k) -> random.nextGaussian() / 2);
              double[] traits = random.doubles(Trait.ALL.size(), -1, 1).toArray();
              traits[0] = 1;
              float[] multiples = new float[12];
              int chosen = 0;
              double best = Double.NEGATIVE_INFINITY;
              for (int row = 0; row < 12; row++) {
                multiples[row] = 1 + row % 3;
                // The largest of the scores plus Gumbel noise is a draw from their softmax.
                double score = Math.log(multiples[row] / random.nextExponential());
                for (int k = 0; k < weights.length; k++) {
                  score += weights[k] * traits[k / SIGNALS] * values.get(row, k % SIGNALS);
                }
                chosen = score > best ? row : chosen;
                best = Math.max(best, score);
              }
              float[] gains = new float[12];
              gains[chosen] = 1;
              return new Example(values, multiples, gains, traits);
            })
        .toList();
  }

  @Test
  void theDerivativesAreThoseOfTheLoss() {
    double[] at = ChoiceRegression.defaults();
    Random random = new Random(2);
    Arrays.setAll(at, k -> at[k] + random.nextGaussian() / 10);
    List<Example> examples = choices(300, ChoiceRegression.defaults());
    try (Workers workers = new Workers(1)) {
      ChoiceRegression.Likelihood here = ChoiceRegression.loss(examples, at, workers);
      for (int k = 0; k < at.length; k += 31) {
        double[] moved = at.clone();
        moved[k] += 0.01;
        ChoiceRegression.Likelihood above = ChoiceRegression.loss(examples, moved, workers);
        moved[k] -= 0.02;
        ChoiceRegression.Likelihood below = ChoiceRegression.loss(examples, moved, workers);
        assertThat(here.gradient[k]).isCloseTo((above.value - below.value) / 0.02, within(0.01));
        for (int i = 0; i < at.length; i++) {
          assertThat(here.curvature(i, k))
              .isCloseTo((above.gradient[i] - below.gradient[i]) / 0.02, within(0.01));
        }
      }
    }
  }

  @Test
  void findsTheWeightsThatMadeTheChoices() {
    double[] truth = ChoiceRegression.defaults();
    truth[0] = -1;
    truth[20] = 1;
    truth[SIGNALS + 2] = 0.8;
    try (Workers workers = new Workers(2)) {
      assertThat(ChoiceRegression.learn(choices(6000, truth), workers))
          .containsExactly(truth, within(0.25));
      assertThat(ChoiceRegression.learn(List.of(), workers)).isEqualTo(ChoiceRegression.defaults());
    }
  }
}
