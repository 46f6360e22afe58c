package rankfill.core.internal.ranking;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BestScoresTest {
  @Test
  void keepsWhatAFullSortPutsFirst() {
    Random random = new Random(1);
    float[] odd = {0f, -0f, Float.NaN, Float.NEGATIVE_INFINITY, Float.POSITIVE_INFINITY, -3e38f};
    for (int round = 0; round < 300; round++) {
      float[] scores = new float[random.nextInt(round % 10 == 0 ? 5000 : 200)];
      for (int k = 0; k < scores.length; k++) {
        scores[k] =
            random.nextInt(20) == 0
                ? odd[random.nextInt(6)]
                : random.nextInt(-40, 40) + round % 3 * k;
      }
      int count = random.nextInt(40);
      int[] expected =
          IntStream.range(0, scores.length)
              .filter(k -> scores[k] > Float.NEGATIVE_INFINITY)
              .boxed()
              .sorted(Comparator.comparingDouble(k -> -(scores[k] + 0f)))
              .limit(count)
              .mapToInt(k -> k)
              .toArray();
      assertThat(BestScores.of(scores, 0, scores.length, count)).isEqualTo(expected);

      // Neither the order of the offers matters, nor a look in between.
      BestScores best = new BestScores(count);
      for (int k = scores.length - 1; k >= 0; k--) {
        best.offer(k, scores[k]);
        if (k % 61 == 0) {
          assertThat(best.items()).hasSizeLessThanOrEqualTo(count);
        }
      }
      assertThat(best.items()).isEqualTo(expected);
    }
  }
}
