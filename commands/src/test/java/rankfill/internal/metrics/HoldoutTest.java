package rankfill.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.TimeRange;

class HoldoutTest {
  @Test
  void theCutInTimeIsTheOneThatSortingFinds() {
    SplittableRandom random = new SplittableRandom(4);
    for (int trial = 0; trial < 200; trial++) {
      double spread = Math.pow(10, random.nextInt(1, 15));
      double[] times = new double[random.nextInt(50, 400)];
      Triples[] chunks = {new Triples(0), new Triples(0)};
      for (int e = 0; e < times.length; e++) {
        times[e] =
            e % 20 == 0 ? Triples.NO_TIME : Math.rint(spread * Math.pow(random.nextDouble(), 6));
        chunks[e % 2].add(0, 0, 1, 1, times[e]);
      }
      Arrays.sort(times);
      double[] distinct = Arrays.stream(times).distinct().skip(1).toArray();
      double share = random.nextDouble();
      Holdout.Choice choice =
          new Holdout(share, trial)
              .choice(
                  new TimeRange(distinct[0], times[times.length - 1]),
                  range ->
                      TimeHistogram.of(chunks[0], range).merge(TimeHistogram.of(chunks[1], range)));
      assertThat(choice.from())
          .isEqualTo(Math.max(distinct[1], times[(int) ((1 - share) * times.length)]));
    }
  }
}
