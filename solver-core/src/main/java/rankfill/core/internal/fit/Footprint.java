package rankfill.core.internal.fit;

import static rankfill.core.internal.Checks.require;

import rankfill.core.Settings;
import rankfill.core.internal.Heap;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.solver.Algorithm;

/** The memory that a fit's factors need on the driver, checked before any is taken. */
public final class Footprint {

  private Footprint() {}

  /** Refuses a fit whose first iteration cannot fit this JVM. */
  public static void check(long users, long items, Settings settings) {

    Algorithm.StartSize size =
        Fitter.algorithm(settings).startSize((int) Math.min(users, items), settings);
    int width = size.rank();
    long stride = size.stride();
    require(
        Math.max(users, items) * stride < Integer.MAX_VALUE,
        "%,d × %,d with %d factor columns is over the limit of 2^31 numbers in one factor. Lower maxRank (--max-rank), or drop the rarest ids.",
        users,
        items,
        width);
    long needed = Heap.RESERVE + (users + items) * stride * size.bytesPerCell();
    require(
        needed <= Heap.limit(),
        "The factors of %,d × %,d with %d columns need about %,d MB on the driver, whose limit is %,d MB. Raise the driver's memory (--driver-memory), or lower maxRank (--max-rank).",
        users,
        items,
        width,
        needed >> 20,
        Heap.limit() >> 20);
  }

  /** Whether the driver has room for both factors, as wide as they are likely to grow. */
  public static boolean fitsDriver(long users, long items, Settings settings) {
    Algorithm.StartSize size =
        Fitter.algorithm(settings).startSize((int) Math.min(users, items), settings);
    return size.expectedStride() <= widestStride(users, items, size);
  }

  /** Whether the driver has room for both factors of a fit's first iteration. */
  public static boolean canStart(long users, long items, Settings settings) {
    Algorithm.StartSize size =
        Fitter.algorithm(settings).startSize((int) Math.min(users, items), settings);
    return size.stride() <= widestStride(users, items, size);
  }

  /**
   * The most numbers in a factor's row that this JVM has room for, counting the sides that it
   * holds.
   */
  static int widestStride(Engine engine, Settings settings) {
    long users = engine.distributedSide() == Side.USERS ? 0 : engine.size(Side.USERS);
    long items = engine.distributedSide() == Side.ITEMS ? 0 : engine.size(Side.ITEMS);
    return widestStride(users, items, Fitter.algorithm(settings).startSize(1, settings));
  }

  private static int widestStride(long users, long items, Algorithm.StartSize size) {
    long byHeap = (Heap.limit() - Heap.RESERVE) / size.bytesPerCell() / (users + items);
    long byArray = (Integer.MAX_VALUE - 8) / Math.max(users, items);
    return (int) (Math.min(byHeap, byArray) / FloatMatrix.PADDING * FloatMatrix.PADDING);
  }
}
