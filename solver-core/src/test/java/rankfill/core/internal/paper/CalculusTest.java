package rankfill.core.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.LossKind;
import rankfill.core.Observations;
import rankfill.core.Problems;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Balance;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.synthetic.LowRankSample;

/** Gradients, proxes and decompositions against methods that share no code with them. */
class CalculusTest {
  @Property(tries = 30, seed = "1")
  void gradientsMatchFiniteDifferences(
      @ForAll LossKind kind, @ForAll Side side, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Observations known = new Observations(9, 7);
    List<double[]> entries = new ArrayList<>();
    for (int cell = 0; cell < 63; cell += random.nextInt(1, 4)) {
      entries.add(new double[] {cell / 7, cell % 7, random.nextGaussian(), random.nextInt(1, 5)});
    }
    entries.forEach(e -> known.add((int) e[0], (int) e[1], e[2], e[3]));
    Loss loss = Loss.of(kind, 0.7, 0.8);
    Matrix x = Problems.random(9, 3, random);
    Matrix y = Problems.random(7, 3, random);
    Supplier<Double> total =
        () -> {
          Matrix product = x.times(y.transpose());
          return entries.stream()
              .mapToDouble(
                  e -> e[3] / 2 * loss.value(product.get((int) e[0], (int) e[1]) - (e[2] - 0.3)))
              .sum();
        };
    Matrix own = side == Side.USERS ? x : y;
    try (Engine engine = Problems.engine(known, 3)) {
      SmoothLoss.LossAndGradient found =
          new GradientPass(loss, 0.3, 2).evaluate(engine, side, own, side == Side.USERS ? y : x);
      assertThat(found.loss()).isCloseTo(total.get(), within(1e-10));
      for (int cell = 0; cell < own.rows() * 3; cell++) {
        double value = own.get(cell / 3, cell % 3);
        own.set(cell / 3, cell % 3, value + 1e-6);
        double above = total.get();
        own.set(cell / 3, cell % 3, value - 1e-6);
        double below = total.get();
        own.set(cell / 3, cell % 3, value);
        assertThat(found.gradient().get(cell / 3, cell % 3))
            .isCloseTo((above - below) / 2e-6, within(1e-5));
      }
    }
  }

  @Property(tries = 300, seed = "2")
  void aLossLiesBelowItsReweightedParabola(
      @ForAll LossKind kind,
      @ForAll @DoubleRange(min = -5, max = 5) double at,
      @ForAll @DoubleRange(min = -9, max = 9) double step) {
    Loss loss = Loss.of(kind, 0.7, 0.8);
    assertThat(loss.value(at + step))
        .isBetween(
            -1e-12,
            loss.value(at) + loss.slope(at) * step + loss.curvature(at) * step * step / 2 + 1e-12);
  }

  @Property(tries = 300, seed = "3")
  void proxesMatchBruteForce(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double stepped = 4 * random.nextDouble();
    double before = random.nextDouble();
    double strength = 3 * random.nextDouble() * random.nextDouble();
    double threshold = 0.1 + random.nextDouble();
    double bound = 1.2 + random.nextDouble();
    assertMinimal(
        new ColumnCount().prox(stepped, before, strength, threshold, bound),
        bound,
        norm -> Math.pow(norm - stepped, 2) / 2 + (norm > 0 ? strength : 0));
    assertMinimal(
        new CappedL1().prox(stepped, before, strength, threshold, bound),
        bound,
        norm ->
            Math.pow(norm - stepped, 2) / 2
                + strength * (before < threshold ? norm / threshold : 1));
  }

  private static void assertMinimal(double found, double bound, DoubleUnaryOperator objective) {
    double least =
        IntStream.rangeClosed(0, 5000)
            .mapToDouble(k -> objective.applyAsDouble(bound * k / 5000))
            .min()
            .orElseThrow();
    assertThat(found).isBetween(0.0, bound);
    assertThat(objective.applyAsDouble(found)).isLessThanOrEqualTo(least + 1e-10);
  }

  @Test
  void aColumnOnItsThresholdGoes() {
    for (ColumnPenalty penalty : List.of(new ColumnCount(), new CappedL1())) {
      double strength = penalty.removalLambda(0.7, 3, 1.1) / 3;
      assertThat(penalty.prox(0.7, 0.5, strength, 1.1, 9)).isZero();
      assertThat(penalty.prox(0.7, 0.5, strength * (1 - 1e-9), 1.1, 9)).isPositive();
    }
  }

  @ParameterizedTest
  @CsvSource({"120, 90", "90, 120", "12, 12"})
  void theStartPointIsTheTruncatedSvd(int rows, int columns) {
    LowRankSample sample = Problems.uniform(rows, columns, 4, 0.6, 0.1, 1);
    int size = Math.max(rows, columns);
    Matrix dense = new Matrix(size, size);
    Triples entries = sample.entries();
    IntStream.range(0, entries.size())
        .forEach(e -> dense.set(entries.user(e), entries.item(e), entries.value(e)));
    Decompositions.Svd svd = Decompositions.svd(dense);
    try (Engine engine = Problems.engine(Problems.observe(sample), 2)) {
      SpectralStart start =
          SpectralStart.of(
              new CellLoss(engine, DataSummary.of(engine), Loss.of(LossKind.SQUARED, 0, 0), 0),
              4,
              0);
      Matrix expected =
          Matrix.of(
              rows,
              columns,
              (i, j) ->
                  IntStream.range(0, 4)
                      .mapToDouble(
                          k -> svd.left().get(i, k) * svd.values()[k] * svd.right().get(j, k))
                      .sum());
      assertThat(start.singularValues())
          .containsExactly(Arrays.copyOf(svd.values(), 4), within(1e-3 * svd.values()[3]));
      assertThat(start.x().times(start.y().transpose()).plus(-1, expected).squaredNorm())
          .isLessThan(1e-4 * expected.squaredNorm());
    }
  }

  @Property(tries = 30, seed = "4")
  void rebalancingKeepsTheProductAndFindsItsSingularValues(
      @ForAll long seed, @ForAll boolean deficient) {
    SplittableRandom random = new SplittableRandom(seed);
    Matrix x =
        Problems.random(15, 5, random)
            .scaleColumns(new double[] {1, 100, deficient ? 0 : 0.1, 1, 3});
    Matrix y = Problems.random(15, 5, random);
    Matrix product = x.times(y.transpose());
    Balance balance = Balance.of(x.transpose().times(x), y.transpose().times(y));
    Matrix newX = x.times(balance.left());
    assertThat(newX.times(y.times(balance.right()).transpose()).plus(-1, product).squaredNorm())
        .isLessThan(1e-14);
    assertThat(balance.singularValues())
        .containsExactly(Arrays.copyOf(Decompositions.svd(product).values(), 5), within(1e-7));
    assertThat(newX.columnDots(newX)).containsExactly(balance.singularValues(), within(1e-7));
  }
}
