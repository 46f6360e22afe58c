package rankfill.core.internal.kernel;

import static rankfill.core.internal.kernel.VectorKernels.FLOATS;
import static rankfill.core.internal.kernel.VectorKernels.FV;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector kernels for contiguous memory. In {@link Kernels#multiply}, four rows of the product,
 * one or two vectors wide, stay in registers. Eight sums hide the latency of a multiply-add, and
 * still fit AVX2's sixteen registers.
 */
final class VectorPanels {
  private static final int F = FLOATS.length();
  private static final VectorSpecies<Float> FOUR = FloatVector.SPECIES_128;
  private static final Class<? extends FloatVector> F4 =
      FOUR.vectorType().asSubclass(FloatVector.class);

  private VectorPanels() {}

  static void two(
      float[] a,
      int aAt,
      int aRowStep,
      int aInnerStep,
      float[] b,
      int bAt,
      int bStride,
      int inner,
      float[] c,
      int cAt,
      int cStride) {
    FloatVector left0 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt));
    FloatVector right0 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + F));
    FloatVector left1 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride));
    FloatVector right1 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride + F));
    FloatVector left2 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride));
    FloatVector right2 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride + F));
    FloatVector left3 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride));
    FloatVector right3 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride + F));
    for (int k = 0; k < inner; k++) {
      int at = aAt + k * aInnerStep;
      FloatVector left = FV.cast(FloatVector.fromArray(FLOATS, b, bAt + k * bStride));
      FloatVector right = FV.cast(FloatVector.fromArray(FLOATS, b, bAt + k * bStride + F));
      FloatVector a0 = FloatVector.broadcast(FLOATS, a[at]);
      left0 = left.fma(a0, left0);
      right0 = right.fma(a0, right0);
      FloatVector a1 = FloatVector.broadcast(FLOATS, a[at + aRowStep]);
      left1 = left.fma(a1, left1);
      right1 = right.fma(a1, right1);
      FloatVector a2 = FloatVector.broadcast(FLOATS, a[at + 2 * aRowStep]);
      left2 = left.fma(a2, left2);
      right2 = right.fma(a2, right2);
      FloatVector a3 = FloatVector.broadcast(FLOATS, a[at + 3 * aRowStep]);
      left3 = left.fma(a3, left3);
      right3 = right.fma(a3, right3);
    }
    FV.cast(left0).intoArray(c, cAt);
    FV.cast(right0).intoArray(c, cAt + F);
    FV.cast(left1).intoArray(c, cAt + cStride);
    FV.cast(right1).intoArray(c, cAt + cStride + F);
    FV.cast(left2).intoArray(c, cAt + 2 * cStride);
    FV.cast(right2).intoArray(c, cAt + 2 * cStride + F);
    FV.cast(left3).intoArray(c, cAt + 3 * cStride);
    FV.cast(right3).intoArray(c, cAt + 3 * cStride + F);
  }

  static void one(
      float[] a,
      int aAt,
      int aRowStep,
      int aInnerStep,
      float[] b,
      int bAt,
      int bStride,
      int inner,
      float[] c,
      int cAt,
      int cStride) {
    FloatVector left0 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt));
    FloatVector left1 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride));
    FloatVector left2 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride));
    FloatVector left3 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride));
    for (int k = 0; k < inner; k++) {
      int at = aAt + k * aInnerStep;
      FloatVector left = FV.cast(FloatVector.fromArray(FLOATS, b, bAt + k * bStride));
      FloatVector a0 = FloatVector.broadcast(FLOATS, a[at]);
      left0 = left.fma(a0, left0);
      FloatVector a1 = FloatVector.broadcast(FLOATS, a[at + aRowStep]);
      left1 = left.fma(a1, left1);
      FloatVector a2 = FloatVector.broadcast(FLOATS, a[at + 2 * aRowStep]);
      left2 = left.fma(a2, left2);
      FloatVector a3 = FloatVector.broadcast(FLOATS, a[at + 3 * aRowStep]);
      left3 = left.fma(a3, left3);
    }
    FV.cast(left0).intoArray(c, cAt);
    FV.cast(left1).intoArray(c, cAt + cStride);
    FV.cast(left2).intoArray(c, cAt + 2 * cStride);
    FV.cast(left3).intoArray(c, cAt + 3 * cStride);
  }

  /** Leaves one vector whose lanes add up to the dot product. */
  static void products(float[] a, int aAt, float[] b, int bAt, int length, float[] lanes, int at) {
    FloatVector sum = FV.cast(FloatVector.zero(FLOATS));
    for (int k = 0; k < length; k += F) {
      sum =
          FV.cast(FloatVector.fromArray(FLOATS, a, aAt + k))
              .fma(FloatVector.fromArray(FLOATS, b, bAt + k), sum);
    }
    FV.cast(sum).intoArray(lanes, at);
  }

  /**
   * The same for a run of rows of a table. One that is no multiple of four repeats its last row.
   */
  static void products(
      float[] x,
      int at,
      float[] table,
      int stride,
      int[] index,
      int from,
      int count,
      float[] lanes) {
    int last = from + count - 1;
    for (int e = from; e <= last; e += 4) {
      fourProducts(
          x,
          at,
          table,
          index[e] * stride,
          index[Math.min(e + 1, last)] * stride,
          index[Math.min(e + 2, last)] * stride,
          index[Math.min(e + 3, last)] * stride,
          stride,
          lanes,
          (e - from) * F);
    }
  }

  /**
   * Takes four rows of {@code b} at once. Their sums do not wait for each other, and their cache
   * misses overlap, which makes this about 1.7 times as fast.
   */
  private static void fourProducts(
      float[] a,
      int aAt,
      float[] b,
      int row0,
      int row1,
      int row2,
      int row3,
      int length,
      float[] lanes,
      int at) {
    FloatVector sum0 = FV.cast(FloatVector.zero(FLOATS));
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    for (int k = 0; k < length; k += F) {
      FloatVector x = FV.cast(FloatVector.fromArray(FLOATS, a, aAt + k));
      sum0 = x.fma(FloatVector.fromArray(FLOATS, b, row0 + k), sum0);
      sum1 = x.fma(FloatVector.fromArray(FLOATS, b, row1 + k), sum1);
      sum2 = x.fma(FloatVector.fromArray(FLOATS, b, row2 + k), sum2);
      sum3 = x.fma(FloatVector.fromArray(FLOATS, b, row3 + k), sum3);
    }
    FV.cast(sum0).intoArray(lanes, at);
    FV.cast(sum1).intoArray(lanes, at + F);
    FV.cast(sum2).intoArray(lanes, at + 2 * F);
    FV.cast(sum3).intoArray(lanes, at + 3 * F);
  }

  /** Adds up the lanes of each of so many vectors, and overwrites them. */
  static void fold(float[] lanes, int count, float[] out) {
    for (int e = 0; e < count; e++) {
      FloatVector sum = F4.cast(FloatVector.fromArray(FOUR, lanes, e * F));
      if (F > 4) {
        sum = F4.cast(sum.add(FloatVector.fromArray(FOUR, lanes, e * F + 4)));
      }
      if (F > 8) {
        sum = F4.cast(sum.add(FloatVector.fromArray(FOUR, lanes, e * F + 8)));
        sum = F4.cast(sum.add(FloatVector.fromArray(FOUR, lanes, e * F + 12)));
      }
      sum.intoArray(lanes, e * 4);
    }
    // Reading the last four back from memory is faster than taking them out of a register.
    for (int e = 0; e < count; e++) {
      out[e] = (lanes[4 * e] + lanes[4 * e + 1]) + (lanes[4 * e + 2] + lanes[4 * e + 3]);
    }
  }
}
