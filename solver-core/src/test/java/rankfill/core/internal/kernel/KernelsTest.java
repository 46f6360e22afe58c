package rankfill.core.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Problems;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

class KernelsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 63, 64, 65, 200})
  void aProductCutIntoTilesIsThePlainOne(int columns) {
    SplittableRandom random = new SplittableRandom(columns);
    Matrix tall = Problems.random(135, 37, random);
    Matrix right = Problems.random(37, columns, random);
    Matrix expected = tall.times(right);
    try (Workers workers = new Workers(2)) {
      FloatMatrix product = TallProducts.times(floats(tall), right, workers);
      assertThat(Matrix.of(135, columns, product::get).data())
          .containsExactly(expected.data(), within(1e-4));
    }
  }

  @Test
  void aThresholdIsFoundInAnyPlaceOfATileAndNoFurther() {
    for (Kernels kernels : List.of(KernelChoice.create(), new ScalarKernels())) {
      for (int place = 0; place < Kernels.TILE + 2; place++) {
        float[] values = new float[Kernels.TILE + 2];
        values[place] = 1;
        assertThat(kernels.anyReaches(values, 1, 1)).isEqualTo(place >= 1 && place <= Kernels.TILE);
      }
    }
  }

  @Test
  void theTestsRunOnTheVectorKernels() {
    assertThat(KernelChoice.create().getClass().getSimpleName()).isEqualTo("VectorKernels");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7, 8, 9, 15, 17, 31, 33, 47, 49, 63, 65, 100})
  void bothKindsAgreeWithPlainSums(int width) {
    SplittableRandom random = new SplittableRandom(width);
    Matrix table = Problems.random(20, width, random);
    Matrix variance = Problems.random(20, width, random);
    int[] index = random.ints(70, 0, 20).toArray();
    double[] slopes = random.doubles(64).toArray();
    double[] weights = random.doubles(64).toArray();
    FloatMatrix narrow = floats(table);
    int stride = narrow.stride();
    for (Kernels kernels : List.of(KernelChoice.create(), new ScalarKernels())) {
      for (int count : new int[] {0, 1, 3, 4, 5, 17, 63, 64}) {
        double[] dots = new double[64];
        float[] floatDots = new float[64];
        kernels.dots(table.data(), table.stride(), table, index, 2, count, dots);
        kernels.dots(narrow.data(), stride, narrow, index, 2, count, floatDots);
        for (int e = 0; e < count; e++) {
          int row = index[2 + e];
          double expected =
              IntStream.range(0, width).mapToDouble(k -> table.get(1, k) * table.get(row, k)).sum();
          assertThat(dots[e]).isCloseTo(expected, within(1e-12));
          assertThat((double) floatDots[e]).isCloseTo(expected, within(1e-4));
        }
        double[] sum = new double[3 + table.stride()];
        float[] floatSum = new float[3 + stride];
        float[] moments = new float[3 + 3 * stride];
        Arrays.fill(sum, 1);
        Arrays.fill(floatSum, 1);
        Arrays.fill(moments, 1);
        kernels.combine(slopes, table, index, 2, count, sum, 3);
        kernels.combine(floats(slopes), narrow, index, 2, count, floatSum, 3);
        kernels.moments(
            floats(slopes), floats(weights), narrow, floats(variance), index, 2, count, moments, 3);
        for (int k = 0; k < width; k++) {
          double[] expected = {1, 1, 1};
          for (int e = 0; e < count; e++) {
            double y = table.get(index[2 + e], k);
            expected[0] += slopes[e] * y;
            expected[1] += weights[e] * y * y;
            expected[2] += weights[e] * variance.get(index[2 + e], k);
          }
          assertThat(sum[3 + k]).isCloseTo(expected[0], within(1e-12));
          assertThat((double) floatSum[3 + k]).isCloseTo(expected[0], within(1e-4));
          for (int part = 0; part < 3; part++) {
            assertThat((double) moments[3 + part * stride + k])
                .isCloseTo(expected[part], within(1e-4));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16, 17, 48, 130})
  void pairKernelsRoundAsTheOthersDo(int width) {
    SplittableRandom random = new SplittableRandom(width);
    FloatMatrix own = floats(Problems.random(5, width, random));
    FloatMatrix mean = floats(Problems.random(20, width, random));
    FloatMatrix variance = floats(Problems.random(20, width, random));
    int[] slots = random.ints(64, 0, 5).toArray();
    int[] index = random.ints(64, 0, 20).toArray();
    float[] weights = floats(random.doubles(64).toArray());
    int stride = own.stride();
    for (Kernels kernels : List.of(KernelChoice.create(), new ScalarKernels())) {
      float[] dots = new float[64];
      FloatMatrix sums = new FloatMatrix(5, stride);
      FloatMatrix moments = new FloatMatrix(5, 3 * stride);
      kernels.pairs().dots(own, slots, mean, index, 64, dots);
      kernels.pairs().combine(dots, mean, index, 64, sums, slots);
      kernels.pairs().moments(dots, weights, mean, variance, index, 64, moments, slots);
      float[] dot = new float[1];
      float[] expectedSums = new float[5 * stride];
      float[] expectedMoments = new float[15 * stride];
      for (int e = 0; e < 64; e++) {
        int at = slots[e] * stride;
        kernels.dots(own.data(), at, mean, index, e, 1, dot);
        assertThat(dots[e]).isEqualTo(dot[0]);
        kernels.combine(dot, mean, index, e, 1, expectedSums, at);
        kernels.moments(
            dot, new float[] {weights[e]}, mean, variance, index, e, 1, expectedMoments, 3 * at);
      }
      assertThat(sums.data()).isEqualTo(expectedSums);
      assertThat(moments.data()).isEqualTo(expectedMoments);
    }
  }

  @Test
  void tallProductsAgreeWithBlas() {
    SplittableRandom random = new SplittableRandom(1);
    Matrix tall = Problems.random(2500, 19, random);
    Matrix right = Problems.random(19, 35, random);
    try (Workers workers = new Workers(2)) {
      FloatMatrix product = TallProducts.times(floats(tall), right, workers);
      assertThat(Matrix.of(2500, 35, product::get).plus(-1, tall.times(right)).squaredNorm())
          .isLessThan(1e-6);
      assertThat(
              TallProducts.gram(floats(tall), 19, workers)
                  .plus(-1, tall.gram(workers))
                  .squaredNorm())
          .isLessThan(1e-3);
    }
  }

  private static FloatMatrix floats(Matrix matrix) {
    FloatMatrix narrow = new FloatMatrix(matrix.rows(), matrix.columns());
    for (int i = 0; i < matrix.rows(); i++) {
      for (int k = 0; k < matrix.columns(); k++) {
        narrow.set(i, k, matrix.get(i, k));
      }
    }
    return narrow;
  }

  private static float[] floats(double[] values) {
    float[] narrow = new float[values.length];
    IntStream.range(0, values.length).forEach(k -> narrow[k] = (float) values[k]);
    return narrow;
  }
}
