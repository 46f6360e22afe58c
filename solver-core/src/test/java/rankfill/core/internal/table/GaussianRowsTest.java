package rankfill.core.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;

class GaussianRowsTest {
  @Test
  void theCovarianceIsRecoveredAndEachEstimateIsTheTextbookRegression() {
    Random random = new Random(1);
    TableCells table = TableCells.gaps(4000, 5);
    for (int i = 0; i < table.rows(); i++) {
      double common = random.nextGaussian();
      for (int j = 0; j < 5; j++) {
        table.set(
            i, j, random.nextDouble() < 0.4 ? Double.NaN : j + common + random.nextGaussian());
      }
    }
    try (Workers workers = new Workers(2)) {
      TableCells start = TableCells.zeros(4000, 5);
      GaussianRows model = GaussianRows.fit(table, start, workers);
      Matrix covariance = Decompositions.inverse(Matrix.of(5, 5, model::precision)).matrix();
      TableCells estimates = GaussianRows.estimate(table, start, 5, workers);
      for (int cell = 0; cell < 100; cell++) {
        int i = cell / 5;
        int j = cell % 5;
        assertThat(covariance.get(i % 5, j)).isCloseTo(i % 5 == j ? 2 : 1, within(0.2));
        int[] others = IntStream.range(0, 5).filter(k -> k != j && table.isKnown(i, k)).toArray();
        int n = others.length;
        Matrix inverse =
            Decompositions.inverse(Matrix.of(n, n, (a, b) -> covariance.get(others[a], others[b])))
                .matrix();
        double expected = model.mean(j);
        for (int a = 0; a < n * n; a++) {
          int from = others[a % n];
          expected +=
              covariance.get(j, others[a / n])
                  * inverse.get(a / n, a % n)
                  * (table.get(i, from) - model.mean(from));
        }
        assertThat((double) estimates.get(i, j)).isCloseTo(expected, within(1e-5));
      }
    }
  }
}
