package rankfill.core.internal.adaptive.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.Duplicates;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.FloatMatrix;

/**
 * The tuned half step against its plain twin: each row's dense normal equations, in double
 * precision.
 */
class HalfStepTest {
  private static final int USERS = 9;
  private static final int ITEMS = 150;
  private static final double NOISE = 0.3;

  /** One row's objective: ½·xᵀ·system·x − right·x, and what is needed for its squared residuals. */
  private record Plain(double[][] system, double[] right) {
    /**
     * Preconditioned conjugate gradients, as in the textbook. Column 1 is the constant, and stays.
     */
    double[] solve(double[] start, int steps, double relaxation) {
      int n = start.length;
      double[] x = start.clone();
      double[] direction = new double[n];
      double previous = 1;
      for (int step = 1; step <= steps; step++) {
        double[] image = times(x);
        double[] residual =
            IntStream.range(0, n).mapToDouble(k -> k == 1 ? 0 : right[k] - image[k]).toArray();
        double[] scaled =
            IntStream.range(0, n).mapToDouble(k -> residual[k] / system[k][k]).toArray();
        double size = dot(residual, scaled);
        for (int k = 0; k < n; k++) {
          direction[k] = scaled[k] + size / previous * direction[k];
        }
        double length = size / dot(direction, times(direction)) * (step == steps ? relaxation : 1);
        for (int k = 0; k < n; k++) {
          x[k] += length * direction[k];
        }
        previous = size;
      }
      return x;
    }

    double[] times(double[] v) {
      return Arrays.stream(system).mapToDouble(row -> dot(row, v)).toArray();
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 1, 1.5, false", "20, 3, 1, false", "40, 2, 1.5, true", "7, 1, 1, true"})
  void agreesWithThePlainVersion(int columns, int steps, float relaxation, boolean priors) {
    SplittableRandom random = new SplittableRandom(columns);
    Triples entries = new Triples(0);
    for (int cell = 0; cell < USERS * ITEMS; cell++) {
      if (random.nextDouble() < 0.1 * (cell / ITEMS + 1)) {
        entries.add(
            cell / ITEMS,
            cell % ITEMS,
            random.nextGaussian(),
            priors ? 0.5f + random.nextFloat() : 1);
      }
    }
    Block block =
        BlockBuilder.byUser(
            List.of(entries), Ranges.balance(new int[USERS], 1), 0, Duplicates.MEAN);
    FactorRows items =
        new FactorRows(
            FloatMatrix.of(ITEMS, columns, (i, k) -> k == 0 ? 1 : random.nextGaussian()),
            FloatMatrix.of(ITEMS, columns, (i, k) -> k == 0 ? 0 : 0.1 * random.nextDouble()),
            weights(priors ? ITEMS : 0, random));
    HalfStep.OldRows start =
        new HalfStep.OldRows(
            FloatMatrix.of(USERS, columns, (i, k) -> k == 1 ? 1 : 0.2 * random.nextGaussian()),
            FloatMatrix.of(priors ? USERS : 0, columns, (i, k) -> random.nextGaussian()),
            weights(priors ? USERS : 0, random));
    double[] precision = IntStream.range(0, columns).mapToDouble(k -> k == 1 ? 0 : 5 + k).toArray();
    HalfStep step =
        new HalfStep(
            new Residuals(Side.USERS, ValueMap.NONE, 0, 1, 1, null, false),
            NOISE,
            precision,
            steps,
            relaxation,
            false);

    HalfStep.NewRows result = step.solve(start, 0, step.sums(block, items));

    for (int user = 0; user < USERS; user++) {
      Plain plain = plain(entries, user, start, items, precision);
      double[] x = plain.solve(row(start.mean(), user, columns), steps, relaxation);
      assertThat(row(result.rows().mean(), user, columns)).containsExactly(x, within(1e-4));
      assertThat((double) result.rows().variance().get(user, 2))
          .isCloseTo(NOISE / plain.system[2][2], withinPercentage(0.01));
      double misfit = 0;
      for (int e = 0; e < entries.size(); e++) {
        double residual = dot(x, row(items.mean(), entries.item(e), columns)) - entries.value(e);
        misfit +=
            entries.user(e) == user
                ? result.rows().weight(user)
                    * items.weight(entries.item(e))
                    * entries.weight(e)
                    * residual
                    * residual
                : 0;
      }
      assertThat((double) result.misfit()[user]).isCloseTo(misfit, withinPercentage(0.1));
    }
  }

  private static Plain plain(
      Triples entries, int user, HalfStep.OldRows start, FactorRows items, double[] precision) {
    int n = precision.length;
    Plain plain = new Plain(new double[n][n], new double[n]);
    for (int k = 0; k < n; k++) {
      plain.system[k][k] = NOISE * precision[k];
      plain.right[k] =
          start.priorMean().rows() == 0 ? 0 : NOISE * precision[k] * start.priorMean().get(user, k);
    }
    for (int e = 0; e < entries.size(); e++) {
      if (entries.user(e) == user) {
        int item = entries.item(e);
        double weight =
            entries.weight(e)
                * items.weight(item)
                * (start.weights().length == 0 ? 1 : start.weights()[user]);
        double[] y = row(items.mean(), item, n);
        for (int k = 0; k < n; k++) {
          plain.right[k] += weight * entries.value(e) * y[k];
          plain.system[k][k] += weight * items.variance().get(item, k);
          for (int l = 0; l < n; l++) {
            plain.system[k][l] += weight * y[k] * y[l];
          }
        }
      }
    }
    return plain;
  }

  private static float[] weights(int count, SplittableRandom random) {
    return Arrays.copyOf(
        FloatMatrix.of(1, count, (i, k) -> 0.5 + random.nextDouble()).data(), count);
  }

  private static double[] row(FloatMatrix matrix, int row, int columns) {
    return IntStream.range(0, columns).mapToDouble(k -> matrix.get(row, k)).toArray();
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).sum();
  }
}
