package rankfill.core.internal.fit;

import static rankfill.core.internal.Checks.require;

import rankfill.core.Settings;
import rankfill.core.internal.adaptive.AdaptiveSolver;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.solver.Algorithm;

/** The memory that a fit's factors need on the driver, checked before any is taken. */
public final class Footprint {
  /** What the rest of the JVM is assumed to need. */
  private static final long RESERVE = Math.min(200L << 20, Runtime.getRuntime().maxMemory() / 4);

  private Footprint() {}

  /** Refuses a fit whose first iteration cannot fit this JVM. */
  public static void check(long users, long items, Settings settings) {
    check(users, items, settings, Runtime.getRuntime().maxMemory());
  }

  static void check(long users, long items, Settings settings, long heap) {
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
    long needed = RESERVE + (users + items) * stride * size.bytesPerCell();
    require(
        needed <= heap,
        "The factors of %,d × %,d with %d columns need about %,d MB on the driver, whose limit is %,d MB. Raise the driver's memory (--driver-memory), or lower maxRank (--max-rank).",
        users,
        items,
        width,
        needed >> 20,
        heap >> 20);
  }

  /**
   * Refuses to load a model that cannot fit this JVM, where it is held twice while it is sorted.
   */
  public static void checkModel(long users, long items, int rank) {
    long needed = (users + items) * Matrix.strideFor(rank) * 4 * Double.BYTES;
    long heap = Runtime.getRuntime().maxMemory();
    require(
        needed <= heap,
        "This model needs about %,d MB on the driver, whose limit is %,d MB. Raise the driver's memory (--driver-memory).",
        needed >> 20,
        heap >> 20);
  }

  /** Whether the driver has room for both factors of a fit's first iteration. */
  public static boolean fitsDriver(long users, long items, Settings settings) {
    Algorithm.StartSize size =
        Fitter.algorithm(settings).startSize((int) Math.min(users, items), settings);
    return size.stride() <= widestStride(users, items, size);
  }

  /** The most users and items together that any fit has room for in this JVM. */
  public static long mostIds() {
    return (Runtime.getRuntime().maxMemory() - RESERVE)
        / ((long) FloatMatrix.PADDING
            * new AdaptiveSolver()
                .startSize(1, Settings.defaults().withPriors(false))
                .bytesPerCell());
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
    long byHeap =
        (Runtime.getRuntime().maxMemory() - RESERVE) / size.bytesPerCell() / (users + items);
    long byArray = (Integer.MAX_VALUE - 8) / Math.max(users, items);
    return (int) (Math.min(byHeap, byArray) / FloatMatrix.PADDING * FloatMatrix.PADDING);
  }
}
