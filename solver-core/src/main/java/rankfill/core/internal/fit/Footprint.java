package rankfill.core.internal.fit;

import static rankfill.core.internal.Checks.require;

import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.adaptive.AdaptiveSolver;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.paper.PaperSolver;

/** The memory that a fit's factors need on the driver, checked before any is taken. */
public final class Footprint {
  /** Means and variances; the blocks' results; their serialised form; the rebalanced copy. */
  private static final int ADAPTIVE_BYTES_PER_CELL = 10 * Float.BYTES;

  /** The start, its gradient, the iterate, a trial, their gradients and serialised forms. */
  private static final int PAPER_BYTES_PER_CELL = 10 * Double.BYTES;

  /** What the rest of the JVM is assumed to need. */
  private static final long RESERVE = Math.min(200L << 20, Runtime.getRuntime().maxMemory() / 4);

  private Footprint() {}

  /** Refuses a fit whose first iteration cannot fit this JVM. */
  public static void check(long rows, long columns, Settings settings) {
    check(rows, columns, settings, Runtime.getRuntime().maxMemory());
  }

  static void check(long rows, long columns, Settings settings, long heap) {
    boolean adaptive = settings.solver() == Solver.ADAPTIVE;
    int smaller = (int) Math.min(rows, columns);
    int width =
        adaptive
            ? AdaptiveSolver.startWidth(smaller, settings)
            : PaperSolver.width(smaller, settings);
    long stride = adaptive ? AdaptiveSolver.stride(width) : Matrix.strideFor(width);
    require(
        Math.max(rows, columns) * stride < Integer.MAX_VALUE,
        "%,d × %,d with %d factor columns is over the limit of 2^31 numbers in one factor. Lower maxRank (--max-rank), or drop the rarest ids.",
        rows,
        columns,
        width);
    long needed =
        RESERVE
            + (rows + columns)
                * stride
                * (adaptive ? ADAPTIVE_BYTES_PER_CELL : PAPER_BYTES_PER_CELL);
    require(
        needed <= heap,
        "The factors of %,d × %,d with %d columns need about %,d MB on the driver, whose limit is %,d MB. Raise the driver's memory (--driver-memory), or lower maxRank (--max-rank).",
        rows,
        columns,
        width,
        needed >> 20,
        heap >> 20);
  }

  /**
   * Refuses to load a model that cannot fit this JVM, where it is held twice while it is sorted.
   */
  public static void checkModel(long rows, long columns, int rank) {
    long needed = (rows + columns) * Matrix.strideFor(rank) * 4 * Double.BYTES;
    long heap = Runtime.getRuntime().maxMemory();
    require(
        needed <= heap,
        "This model needs about %,d MB on the driver, whose limit is %,d MB. Raise the driver's memory (--driver-memory).",
        needed >> 20,
        heap >> 20);
  }

  /** The most rows and columns together that any fit has room for in this JVM. */
  public static long mostIds() {
    return (Runtime.getRuntime().maxMemory() - RESERVE)
        / (FloatMatrix.PADDING * ADAPTIVE_BYTES_PER_CELL);
  }

  /** The widest adaptive factors, offsets included, that this JVM has room for. */
  static int widestStride(long rows, long columns) {
    long byHeap =
        (Runtime.getRuntime().maxMemory() - RESERVE) / ADAPTIVE_BYTES_PER_CELL / (rows + columns);
    long byArray = (Integer.MAX_VALUE - 8) / Math.max(rows, columns);
    return (int) (Math.min(byHeap, byArray) / FloatMatrix.PADDING * FloatMatrix.PADDING);
  }
}
