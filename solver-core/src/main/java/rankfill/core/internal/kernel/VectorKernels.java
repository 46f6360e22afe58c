package rankfill.core.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Sweep;

/**
 * The kernels on the Vector API. Each method is one small loop, because a vector that crosses a
 * call which is not inlined gets allocated.
 *
 * <p>Entries are the inner loop and lanes the outer, which keeps sums in registers at any width.
 * Two vectors go at a time where they fit, sharing the index load. Dot products leave their lanes
 * in scratch space and add them up in a second loop: that is twice as fast as {@code reduceLanes},
 * whose order of addition is moreover unspecified.
 *
 * <p>A vector is cast to its exact class before a method is called on it. Otherwise JDK 17 goes by
 * type profiles that all users of the Vector API share, and depending on what ran first it
 * allocates a vector for every entry.
 */
final class VectorKernels implements Kernels {
  /** The species that netlib uses, so that this class does not spoil its type profiles. */
  static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_MAX.length() > FloatMatrix.PADDING
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_MAX;

  private static final VectorSpecies<Double> DOUBLES =
      FLOATS == FloatVector.SPECIES_MAX ? DoubleVector.SPECIES_MAX : DoubleVector.SPECIES_512;

  private static final VectorSpecies<Double> TWO = DoubleVector.SPECIES_128;
  static final Class<? extends FloatVector> FV = FLOATS.vectorType().asSubclass(FloatVector.class);
  private static final Class<? extends DoubleVector> DV =
      DOUBLES.vectorType().asSubclass(DoubleVector.class);

  private static final Class<? extends DoubleVector> D2 =
      TWO.vectorType().asSubclass(DoubleVector.class);
  private static final int F = FLOATS.length();
  private static final int D = DOUBLES.length();

  /**
   * From this stride on, rows are long enough to be walked four at a time, in the order of memory.
   */
  private static final int WIDE = 64;

  private final float[] single = new float[1];
  private final float[] floatLanes = new float[Sweep.RUN * F];
  private final double[] doubleLanes = new double[Sweep.RUN * D];

  VectorKernels() {
    if (F < 4) {
      throw new UnsupportedOperationException("this processor has no 128-bit vectors");
    }
  }

  @Override
  public Kernels fresh() {
    return new VectorKernels();
  }

  @Override
  public PairKernels pairs() {
    return new VectorPairKernels();
  }

  @Override
  public void dots(
      float[] x, int at, FloatMatrix table, int[] index, int from, int count, float[] out) {
    int stride = table.stride();
    if (stride >= WIDE) {
      VectorPanels.products(x, at, table.data(), stride, index, from, count, floatLanes);
      VectorPanels.fold(floatLanes, count, out);
      return;
    }
    int k = stride % (2 * F) == 0 ? 2 * F : F;
    if (k == F) {
      startOne(x, at, table.data(), stride, index, from, count);
    } else {
      startTwo(x, at, table.data(), stride, index, from, count);
    }
    for (; k < stride; k += 2 * F) {
      addTwo(x, at + k, table.data(), k, stride, index, from, count);
    }
    VectorPanels.fold(floatLanes, count, out);
  }

  @Override
  public void dots(
      double[] x, int at, Matrix table, int[] index, int from, int count, double[] out) {
    int stride = table.stride();
    int k = stride % (2 * D) == 0 ? 2 * D : D;
    if (k == D) {
      startOne(x, at, table.data(), stride, index, from, count);
    } else {
      startTwo(x, at, table.data(), stride, index, from, count);
    }
    for (; k < stride; k += 2 * D) {
      addTwo(x, at + k, table.data(), k, stride, index, from, count);
    }
    fold(count, out);
  }

  @Override
  public void combine(
      float[] coefficients,
      FloatMatrix table,
      int[] index,
      int from,
      int count,
      float[] sum,
      int at) {
    int stride = table.stride();
    int k = 0;
    for (; k + 2 * F <= stride; k += 2 * F) {
      combineTwo(coefficients, table.data(), k, stride, index, from, count, sum, at + k);
    }
    if (k < stride) {
      combineOne(coefficients, table.data(), k, stride, index, from, count, sum, at + k);
    }
  }

  @Override
  public void combine(
      double[] coefficients, Matrix table, int[] index, int from, int count, double[] sum, int at) {
    int stride = table.stride();
    int k = 0;
    for (; k + 2 * D <= stride; k += 2 * D) {
      combineTwo(coefficients, table.data(), k, stride, index, from, count, sum, at + k);
    }
    if (k < stride) {
      combineOne(coefficients, table.data(), k, stride, index, from, count, sum, at + k);
    }
  }

  @Override
  public void moments(
      float[] slopes,
      float[] weights,
      FloatMatrix mean,
      @Nullable FloatMatrix variance,
      int[] index,
      int from,
      int count,
      float[] sums,
      int at) {
    int stride = mean.stride();
    int k = 0;
    for (; k + 2 * F <= stride; k += 2 * F) {
      momentsTwo(slopes, weights, mean.data(), k, stride, index, from, count, sums, at + k);
    }
    if (k < stride) {
      momentsOne(slopes, weights, mean.data(), k, stride, index, from, count, sums, at + k);
    }
    if (variance != null) {
      combine(weights, variance, index, from, count, sums, at + 2 * stride);
    }
  }

  @Override
  public void multiply(
      float[] a,
      int aAt,
      int aRowStep,
      int aInnerStep,
      FloatMatrix b,
      int bRow,
      int inner,
      int width,
      float[] c,
      int cAt,
      int cStride) {
    // For short sums the kernel for tiles gains less than a new JVM spends on compiling it.
    if (inner >= TILE && b.stride() == TILE && width == TILE && aInnerStep == 1 && 4 * F == TILE) {
      VectorTiles.multiply(a, aAt, aRowStep, b.data(), bRow * TILE, inner, c, cAt, cStride);
      return;
    }
    int j = 0;
    for (; j + 2 * F <= width; j += 2 * F) {
      VectorPanels.two(
          a,
          aAt,
          aRowStep,
          aInnerStep,
          b.data(),
          bRow * b.stride() + j,
          b.stride(),
          inner,
          c,
          cAt + j,
          cStride);
    }
    if (j < width) {
      VectorPanels.one(
          a,
          aAt,
          aRowStep,
          aInnerStep,
          b.data(),
          bRow * b.stride() + j,
          b.stride(),
          inner,
          c,
          cAt + j,
          cStride);
    }
  }

  @Override
  public boolean anyReaches(float[] values, int at, float threshold) {
    return VectorTiles.anyReaches(values, at, threshold);
  }

  @Override
  public float dot(float[] a, int aAt, float[] b, int bAt, int length) {
    VectorPanels.products(a, aAt, b, bAt, length, floatLanes, 0);
    VectorPanels.fold(floatLanes, 1, single);
    return single[0];
  }

  private void startOne(
      float[] x, int at, float[] data, int stride, int[] index, int from, int count) {
    FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, x, at));
    for (int e = 0; e < count; e++) {
      FV.cast(a.mul(FloatVector.fromArray(FLOATS, data, index[from + e] * stride)))
          .intoArray(floatLanes, e * F);
    }
  }

  private void startOne(
      double[] x, int at, double[] data, int stride, int[] index, int from, int count) {
    DoubleVector a = DV.cast(DoubleVector.fromArray(DOUBLES, x, at));
    for (int e = 0; e < count; e++) {
      DV.cast(a.mul(DoubleVector.fromArray(DOUBLES, data, index[from + e] * stride)))
          .intoArray(doubleLanes, e * D);
    }
  }

  private void startTwo(
      float[] x, int at, float[] data, int stride, int[] index, int from, int count) {
    FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, x, at));
    FloatVector b = FV.cast(FloatVector.fromArray(FLOATS, x, at + F));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride;
      FloatVector sum = a.mul(FloatVector.fromArray(FLOATS, data, cell));
      FV.cast(b.fma(FloatVector.fromArray(FLOATS, data, cell + F), sum))
          .intoArray(floatLanes, e * F);
    }
  }

  private void startTwo(
      double[] x, int at, double[] data, int stride, int[] index, int from, int count) {
    DoubleVector a = DV.cast(DoubleVector.fromArray(DOUBLES, x, at));
    DoubleVector b = DV.cast(DoubleVector.fromArray(DOUBLES, x, at + D));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride;
      DoubleVector sum = a.mul(DoubleVector.fromArray(DOUBLES, data, cell));
      DV.cast(b.fma(DoubleVector.fromArray(DOUBLES, data, cell + D), sum))
          .intoArray(doubleLanes, e * D);
    }
  }

  private void addTwo(
      float[] x, int at, float[] data, int k, int stride, int[] index, int from, int count) {
    FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, x, at));
    FloatVector b = FV.cast(FloatVector.fromArray(FLOATS, x, at + F));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride + k;
      FloatVector sum =
          a.fma(
              FloatVector.fromArray(FLOATS, data, cell),
              FloatVector.fromArray(FLOATS, floatLanes, e * F));
      FV.cast(b.fma(FloatVector.fromArray(FLOATS, data, cell + F), sum))
          .intoArray(floatLanes, e * F);
    }
  }

  private void addTwo(
      double[] x, int at, double[] data, int k, int stride, int[] index, int from, int count) {
    DoubleVector a = DV.cast(DoubleVector.fromArray(DOUBLES, x, at));
    DoubleVector b = DV.cast(DoubleVector.fromArray(DOUBLES, x, at + D));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride + k;
      DoubleVector sum =
          a.fma(
              DoubleVector.fromArray(DOUBLES, data, cell),
              DoubleVector.fromArray(DOUBLES, doubleLanes, e * D));
      DV.cast(b.fma(DoubleVector.fromArray(DOUBLES, data, cell + D), sum))
          .intoArray(doubleLanes, e * D);
    }
  }

  private void fold(int count, double[] out) {
    for (int e = 0; e < count; e++) {
      DoubleVector sum = D2.cast(DoubleVector.fromArray(TWO, doubleLanes, e * D));
      if (D > 2) {
        sum = D2.cast(sum.add(DoubleVector.fromArray(TWO, doubleLanes, e * D + 2)));
      }
      if (D > 4) {
        sum = D2.cast(sum.add(DoubleVector.fromArray(TWO, doubleLanes, e * D + 4)));
        sum = D2.cast(sum.add(DoubleVector.fromArray(TWO, doubleLanes, e * D + 6)));
      }
      out[e] = sum.lane(0) + sum.lane(1);
    }
  }

  private static void combineOne(
      float[] coefficients,
      float[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      float[] sum,
      int at) {
    FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, sum, at));
    for (int e = 0; e < count; e++) {
      a =
          FV.cast(FloatVector.fromArray(FLOATS, data, index[from + e] * stride + k))
              .fma(FloatVector.broadcast(FLOATS, coefficients[e]), a);
    }
    FV.cast(a).intoArray(sum, at);
  }

  private static void combineOne(
      double[] coefficients,
      double[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      double[] sum,
      int at) {
    DoubleVector a = DV.cast(DoubleVector.fromArray(DOUBLES, sum, at));
    for (int e = 0; e < count; e++) {
      a =
          DV.cast(DoubleVector.fromArray(DOUBLES, data, index[from + e] * stride + k))
              .fma(DoubleVector.broadcast(DOUBLES, coefficients[e]), a);
    }
    DV.cast(a).intoArray(sum, at);
  }

  private static void combineTwo(
      float[] coefficients,
      float[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      float[] sum,
      int at) {
    FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, sum, at));
    FloatVector b = FV.cast(FloatVector.fromArray(FLOATS, sum, at + F));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride + k;
      FloatVector coefficient = FloatVector.broadcast(FLOATS, coefficients[e]);
      a = FV.cast(FloatVector.fromArray(FLOATS, data, cell)).fma(coefficient, a);
      b = FV.cast(FloatVector.fromArray(FLOATS, data, cell + F)).fma(coefficient, b);
    }
    FV.cast(a).intoArray(sum, at);
    FV.cast(b).intoArray(sum, at + F);
  }

  private static void combineTwo(
      double[] coefficients,
      double[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      double[] sum,
      int at) {
    DoubleVector a = DV.cast(DoubleVector.fromArray(DOUBLES, sum, at));
    DoubleVector b = DV.cast(DoubleVector.fromArray(DOUBLES, sum, at + D));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride + k;
      DoubleVector coefficient = DoubleVector.broadcast(DOUBLES, coefficients[e]);
      a = DV.cast(DoubleVector.fromArray(DOUBLES, data, cell)).fma(coefficient, a);
      b = DV.cast(DoubleVector.fromArray(DOUBLES, data, cell + D)).fma(coefficient, b);
    }
    DV.cast(a).intoArray(sum, at);
    DV.cast(b).intoArray(sum, at + D);
  }

  private static void momentsOne(
      float[] slopes,
      float[] weights,
      float[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      float[] sums,
      int at) {
    FloatVector gradient = FV.cast(FloatVector.fromArray(FLOATS, sums, at));
    FloatVector energy = FV.cast(FloatVector.fromArray(FLOATS, sums, at + stride));
    for (int e = 0; e < count; e++) {
      FloatVector y = FV.cast(FloatVector.fromArray(FLOATS, data, index[from + e] * stride + k));
      gradient = y.fma(FloatVector.broadcast(FLOATS, slopes[e]), gradient);
      energy = FV.cast(y.mul(y)).fma(FloatVector.broadcast(FLOATS, weights[e]), energy);
    }
    FV.cast(gradient).intoArray(sums, at);
    FV.cast(energy).intoArray(sums, at + stride);
  }

  private static void momentsTwo(
      float[] slopes,
      float[] weights,
      float[] data,
      int k,
      int stride,
      int[] index,
      int from,
      int count,
      float[] sums,
      int at) {
    FloatVector gradientA = FV.cast(FloatVector.fromArray(FLOATS, sums, at));
    FloatVector gradientB = FV.cast(FloatVector.fromArray(FLOATS, sums, at + F));
    FloatVector energyA = FV.cast(FloatVector.fromArray(FLOATS, sums, at + stride));
    FloatVector energyB = FV.cast(FloatVector.fromArray(FLOATS, sums, at + stride + F));
    for (int e = 0; e < count; e++) {
      int cell = index[from + e] * stride + k;
      FloatVector a = FV.cast(FloatVector.fromArray(FLOATS, data, cell));
      FloatVector b = FV.cast(FloatVector.fromArray(FLOATS, data, cell + F));
      FloatVector slope = FloatVector.broadcast(FLOATS, slopes[e]);
      FloatVector weight = FloatVector.broadcast(FLOATS, weights[e]);
      gradientA = a.fma(slope, gradientA);
      gradientB = b.fma(slope, gradientB);
      energyA = FV.cast(a.mul(a)).fma(weight, energyA);
      energyB = FV.cast(b.mul(b)).fma(weight, energyB);
    }
    FV.cast(gradientA).intoArray(sums, at);
    FV.cast(gradientB).intoArray(sums, at + F);
    FV.cast(energyA).intoArray(sums, at + stride);
    FV.cast(energyB).intoArray(sums, at + stride + F);
  }
}
