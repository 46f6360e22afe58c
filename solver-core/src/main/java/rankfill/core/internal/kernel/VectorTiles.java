package rankfill.core.internal.kernel;

import static rankfill.core.internal.kernel.Kernels.TILE;
import static rankfill.core.internal.kernel.VectorKernels.FLOATS;
import static rankfill.core.internal.kernel.VectorKernels.FV;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;

/** The vector kernels for a tile: a matrix whose rows have {@link Kernels#TILE} floats. */
final class VectorTiles {
  private static final int F = FLOATS.length();

  private VectorTiles() {}

  /**
   * C += A·tile for four rows, on a processor whose vectors are a quarter of a tile's row. Its 32
   * registers hold all 16 sums. The tile's stride is a constant, so the compiler checks the bounds
   * once and not in the loop.
   */
  static void multiply(
      float[] a,
      int aAt,
      int aStride,
      float[] tile,
      int tileAt,
      int inner,
      float[] c,
      int cAt,
      int cStride) {
    FloatVector sum00 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt));
    FloatVector sum01 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + F));
    FloatVector sum02 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * F));
    FloatVector sum03 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * F));
    FloatVector sum10 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride));
    FloatVector sum11 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride + F));
    FloatVector sum12 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride + 2 * F));
    FloatVector sum13 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + cStride + 3 * F));
    FloatVector sum20 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride));
    FloatVector sum21 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride + F));
    FloatVector sum22 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride + 2 * F));
    FloatVector sum23 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 2 * cStride + 3 * F));
    FloatVector sum30 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride));
    FloatVector sum31 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride + F));
    FloatVector sum32 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride + 2 * F));
    FloatVector sum33 = FV.cast(FloatVector.fromArray(FLOATS, c, cAt + 3 * cStride + 3 * F));
    for (int k = 0; k < inner; k++) {
      FloatVector b0 = FV.cast(FloatVector.fromArray(FLOATS, tile, tileAt + k * TILE));
      FloatVector b1 = FV.cast(FloatVector.fromArray(FLOATS, tile, tileAt + k * TILE + F));
      FloatVector b2 = FV.cast(FloatVector.fromArray(FLOATS, tile, tileAt + k * TILE + 2 * F));
      FloatVector b3 = FV.cast(FloatVector.fromArray(FLOATS, tile, tileAt + k * TILE + 3 * F));
      FloatVector a0 = FloatVector.broadcast(FLOATS, a[aAt + k]);
      sum00 = b0.fma(a0, sum00);
      sum01 = b1.fma(a0, sum01);
      sum02 = b2.fma(a0, sum02);
      sum03 = b3.fma(a0, sum03);
      FloatVector a1 = FloatVector.broadcast(FLOATS, a[aAt + aStride + k]);
      sum10 = b0.fma(a1, sum10);
      sum11 = b1.fma(a1, sum11);
      sum12 = b2.fma(a1, sum12);
      sum13 = b3.fma(a1, sum13);
      FloatVector a2 = FloatVector.broadcast(FLOATS, a[aAt + 2 * aStride + k]);
      sum20 = b0.fma(a2, sum20);
      sum21 = b1.fma(a2, sum21);
      sum22 = b2.fma(a2, sum22);
      sum23 = b3.fma(a2, sum23);
      FloatVector a3 = FloatVector.broadcast(FLOATS, a[aAt + 3 * aStride + k]);
      sum30 = b0.fma(a3, sum30);
      sum31 = b1.fma(a3, sum31);
      sum32 = b2.fma(a3, sum32);
      sum33 = b3.fma(a3, sum33);
    }
    FV.cast(sum00).intoArray(c, cAt);
    FV.cast(sum01).intoArray(c, cAt + F);
    FV.cast(sum02).intoArray(c, cAt + 2 * F);
    FV.cast(sum03).intoArray(c, cAt + 3 * F);
    FV.cast(sum10).intoArray(c, cAt + cStride);
    FV.cast(sum11).intoArray(c, cAt + cStride + F);
    FV.cast(sum12).intoArray(c, cAt + cStride + 2 * F);
    FV.cast(sum13).intoArray(c, cAt + cStride + 3 * F);
    FV.cast(sum20).intoArray(c, cAt + 2 * cStride);
    FV.cast(sum21).intoArray(c, cAt + 2 * cStride + F);
    FV.cast(sum22).intoArray(c, cAt + 2 * cStride + 2 * F);
    FV.cast(sum23).intoArray(c, cAt + 2 * cStride + 3 * F);
    FV.cast(sum30).intoArray(c, cAt + 3 * cStride);
    FV.cast(sum31).intoArray(c, cAt + 3 * cStride + F);
    FV.cast(sum32).intoArray(c, cAt + 3 * cStride + 2 * F);
    FV.cast(sum33).intoArray(c, cAt + 3 * cStride + 3 * F);
  }

  static boolean anyReaches(float[] values, int at, float threshold) {
    FloatVector least = FloatVector.broadcast(FLOATS, threshold);
    for (int k = 0; k < TILE; k += F) {
      if (FV.cast(FloatVector.fromArray(FLOATS, values, at + k))
          .compare(VectorOperators.GE, least)
          .anyTrue()) {
        return true;
      }
    }
    return false;
  }
}
