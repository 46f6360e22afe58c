package rankfill.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.dense.Matrix;

/** Tables whose true values are known, with a share of their cells taken out. */
class TableCompletionTest {
  private final Random random = new Random(1);
  private double[][] truth;
  private double[][] given;

  private void draw(int rows, int fields, double share, Matrix.Cells value) {
    truth = Matrix.of(rows, fields, value).toRows();
    given =
        Matrix.of(rows, fields, (i, j) -> random.nextDouble() < share ? Double.NaN : truth[i][j])
            .toRows();
  }

  /** The mean over the gaps of a figure of the fill and the true value. */
  private double mean(TableCompletion filled, DoubleBinaryOperator figure) {
    double[][] values = filled.values();
    return IntStream.range(0, truth.length * truth[0].length)
        .mapToObj(cell -> new int[] {cell / truth[0].length, cell % truth[0].length})
        .filter(at -> Double.isNaN(given[at[0]][at[1]]))
        .mapToDouble(at -> figure.applyAsDouble(values[at[0]][at[1]], truth[at[0]][at[1]]))
        .average()
        .orElseThrow();
  }

  private double error(TableCompletion filled) {
    return mean(filled, (fill, value) -> Math.abs(fill - value));
  }

  @Test
  void unevenTimesCountAsTheyAreInWhateverOrder() {
    double[] times = random.doubles(300, 0, 30).toArray();
    draw(300, 2, 0.3, (i, j) -> Math.sin((1 + 0.7 * j) * times[i]));
    TableCompletion timed = TableCompletion.of(given, times, null, Settings.defaults());
    assertThat(timed.isOrdered()).isTrue();
    assertThat(error(timed)).isLessThan(0.03);
    TableCompletion shuffled = TableCompletion.of(given);
    assertThat(shuffled.isOrdered()).isFalse();
    assertThat(error(TableCompletion.of(given, times, false, Settings.defaults())))
        .isGreaterThan(0.3);
  }

  @Test
  void aDayThatIsWhollyMissingGetsTheShapeOfOtherDays() {
    double[] shape = random.doubles(36, 0, 10).toArray();
    draw(12 * 30, 3, 0, (i, j) -> shape[3 * (i % 12) + j] + 0.2 * random.nextGaussian());
    for (int day : new int[] {4, 11, 23}) {
      IntStream.range(12 * day, 12 * day + 12).forEach(i -> Arrays.fill(given[i], Double.NaN));
    }
    assertThat(error(TableCompletion.of(given))).isLessThan(0.25);
  }

  @Test
  void skewedFieldsStayPositiveAndKeepTheirRatios() {
    double[] size = random.doubles(150, -6, 6).toArray();
    draw(150, 6, 0.15, (i, j) -> Math.exp((1 - 0.3 * j) * size[i] + 0.1 * random.nextGaussian()));
    TableCompletion filled = TableCompletion.of(given);
    assertThat(mean(filled, (fill, value) -> Math.abs(Math.log(fill / value)))).isLessThan(0.15);
  }

  @Test
  void ratingsStayOnTheirScaleBesideMetadata() {
    double[] mood = random.doubles(120, -1, 7).toArray();
    draw(
        120,
        8,
        0.15,
        (i, j) ->
            j < 2
                ? 1000 * Math.exp(random.nextGaussian())
                : Math.max(1, Math.min(5, Math.round(mood[i] + 0.3 * random.nextGaussian()))));
    TableCompletion filled = TableCompletion.of(given);
    for (double[] row : filled.values()) {
      assertThat(Arrays.stream(row, 2, 8)).allMatch(answer -> answer >= 1 && answer <= 5);
    }
    assertThat(mean(filled, (fill, value) -> value <= 5 ? Math.abs(fill - value) : 0))
        .isLessThan(0.25);
  }

  @Test
  void theStatedErrorsAndDeviationsAreThoseOfTheGaps() {
    double[] level = random.doubles(1500, -3, 3).toArray();
    draw(1500, 6, 0.1, (i, j) -> (j + 1) * (level[i] + 0.3 * random.nextGaussian()));
    TableCompletion filled = TableCompletion.of(given);
    double stated = IntStream.range(0, 6).mapToDouble(filled::hiddenError).average().orElseThrow();
    assertThat(stated / error(filled)).isCloseTo(1, within(0.15));
    double[][] values = filled.values();
    double covered =
        IntStream.range(0, 9000)
            .filter(c -> Double.isNaN(given[c / 6][c % 6]))
            .map(
                c ->
                    Math.abs(values[c / 6][c % 6] - truth[c / 6][c % 6])
                            < 1.645 * filled.standardDeviation(c / 6, c % 6)
                        ? 1
                        : 0)
            .average()
            .orElseThrow();
    assertThat(covered).isCloseTo(0.9, within(0.04));
  }

  @Test
  void anExactMatrixIsRecoveredAndAGivenRankIsKept() {
    double[] left = random.doubles(80, -1, 1).toArray();
    double[] right = random.doubles(60, -1, 1).toArray();
    draw(40, 30, 0.4, (i, j) -> left[i] * right[j] + left[40 + i] * right[30 + j]);
    assertThat(error(TableCompletion.of(given))).isLessThan(1e-3);
    Settings rankOne = Settings.defaults().withRank(1);
    Completion plain = Completion.fit(Observations.of(given), rankOne);
    double[][] values = TableCompletion.of(given, null, null, rankOne).values();
    for (int j = 0; j < 30; j++) {
      double expected = Double.isNaN(given[0][j]) ? plain.predict(0, j) : given[0][j];
      assertThat(values[0][j]).isCloseTo(expected, within(1e-6));
    }
  }

  @Test
  void anyShapeGetsFiniteFillsAndKeepsItsKnownValues() {
    for (int[] shape : new int[][] {{1, 1}, {1, 9}, {9, 1}, {60, 1}, {2, 30}, {6, 6}, {30, 4}}) {
      for (Boolean ordered : new Boolean[] {null, true}) {
        draw(
            shape[0], shape[1], 0.3, (i, j) -> j == 1 ? 7 : j == 2 ? 1e90 * i : random.nextInt(50));
        given[0][0] = 3;
        Arrays.stream(given).filter(row -> row.length > 3).forEach(row -> row[3] = Double.NaN);
        TableCompletion filled = TableCompletion.of(given, null, ordered, Settings.defaults());
        double[][] values = filled.values();
        for (int cell = 0; cell < shape[0] * shape[1]; cell++) {
          int i = cell / shape[1];
          int j = cell % shape[1];
          assertThat(values[i][j] + filled.standardDeviation(i, j))
              .as("%d × %d", shape[0], shape[1])
              .isFinite();
          assertThat(Double.isNaN(given[i][j]) || values[i][j] == given[i][j]).isTrue();
        }
      }
    }
  }
}
