package rankfill.benchmarks.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Solver;

class PaperTablesTest {
  @ParameterizedTest
  @CsvSource({"6, 0, 0.25", "13, 0.1, 0.15", "20, 0.2, 0.25"})
  void syntheticRowsMatchThePaper(String rank, String noise, String ratio) {
    List<String> published =
        Published.table("synthetic").stream()
            .filter(row -> row.subList(0, 3).equals(List.of(rank, noise, ratio)))
            .findFirst()
            .orElseThrow();
    List<MeasuredFit> ours =
        SyntheticComparison.run(
            Integer.parseInt(rank), Double.parseDouble(noise), Double.parseDouble(ratio), 1);
    assertThat(ours).extracting(MeasuredFit::rank).containsOnly(Double.parseDouble(rank));
    for (int method = 0; method < 4; method++) {
      double expected = Double.parseDouble(published.get(3 + method));
      if (noise.equals("0")) {
        assertThat(ours.get(method).error()).isLessThan(1.5 * expected);
      } else {
        assertThat(ours.get(method).error()).isCloseTo(expected, withinPercentage(3));
      }
    }
    assertThat(ours.get(4).error())
        .isLessThan(
            Math.max(1e-5, noise.equals("0") ? 0 : 1.02 * Double.parseDouble(published.get(3))));
  }

  @ParameterizedTest
  @EnumSource(names = {"RELAXED", "DIRECT"})
  void bothAlgorithmsFindTheSmallExamplesMinimiser(Solver solver) {
    try (Instance instance = SmallExample.instance()) {
      assertThat(SmallExample.error(instance, solver)).isLessThan(1e-12);
    }
  }

  /** The ridge takes μ off each of the two singular values. */
  @ParameterizedTest
  @ValueSource(doubles = {2, 1, 0.1, 1e-5})
  void theBaselinesMissItByTheirRidge(double ridge) {
    try (Instance instance = SmallExample.instance()) {
      for (double error : SmallExample.baselineErrors(instance, ridge)) {
        assertThat(error).isCloseTo(Math.sqrt(2) * ridge, withinPercentage(1));
      }
    }
  }
}
