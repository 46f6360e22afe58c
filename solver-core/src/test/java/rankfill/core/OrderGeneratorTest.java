package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.synthetic.OrderGenerator;

class OrderGeneratorTest {
  @Test
  void theLogHasTastesTrendsAndRepeats() {
    OrderGenerator generator = new OrderGenerator(500, 1000, 30_000, 10, 1);
    int events = 0;
    int repeats = 0;
    int favoured = 0;
    int[][] byMonth = new int[1000][13];
    for (int user = 0; user < 500; user++) {
      Triples lines = generator.orders(user);
      Set<Integer> had = new HashSet<>();
      int[] byCategory = new int[10];
      for (int e = 0; e < lines.size(); e++) {
        assertThat(lines.time(e)).isGreaterThanOrEqualTo(lines.time(Math.max(0, e - 1)));
        repeats += had.add(lines.item(e)) ? 0 : 1;
        byCategory[lines.item(e) / 100]++;
        byMonth[lines.item(e)][(int) ((lines.time(e) - 1_704_067_200) / (30 * 86_400))]++;
      }
      assertThat(lines.size()).isPositive();
      events += lines.size();
      favoured += Arrays.stream(byCategory).max().orElseThrow();
    }
    assertThat(events).isEqualTo(30_000);
    assertThat(repeats).isGreaterThan(events / 4);
    assertThat(favoured).as("lines in a user's best category of 10").isGreaterThan(events / 3);
    long trending =
        Arrays.stream(byMonth)
            .filter(months -> Arrays.stream(months).sum() >= 30)
            .filter(
                months ->
                    3 * Arrays.stream(months).max().orElseThrow() > Arrays.stream(months).sum())
            .count();
    assertThat(trending).as("items with a third of their sales in one month").isGreaterThan(30);
  }
}
