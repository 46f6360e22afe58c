package rankfill.core.internal.implicit;

import java.util.Arrays;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;

/** The sums over entries that an {@link ImplicitHalfStep} asks for, without those left out. */
final class EventSums implements EntrySums {
  /** For the start x: the vector Σ (x·y − 1)·y, and the scalar Σ (x·y − 1)². */
  static final int GRADIENT = 0;

  /** For a direction d: the vector Σ (d·y)·y, and the scalar Σ (d·y)². */
  static final int IMAGE = 1;

  /** For a direction d: only the scalar Σ (d·y)². */
  static final int CURVATURE = 2;

  /**
   * A group is small, so that the fixed rows of its first request are still cached for the next.
   */
  private static final int GROUP = 4;

  /** So many floats of fixed rows stay in the first-level cache between two kernels. */
  private static final int BATCH_FLOATS = 4096;

  private final FloatMatrix fixed;
  private final Kernels kernels = KernelChoice.create();
  private final float[] dots = new float[Sweep.RUN];
  private final int batch;

  // The entries that count, in compressed sparse form like a block's.
  private final int[] start;
  private final int[] index;

  /** The block's rows are of this side, and its indices count from {@code firstFixed}. */
  EventSums(Block block, FloatMatrix fixed, int firstFixed, Side side, LeftOut leftOut) {
    this.fixed = fixed;
    batch = Math.max(4, Math.min(Sweep.RUN, BATCH_FLOATS / fixed.stride() / 4 * 4));
    boolean whole = leftOut.isEmpty();
    start = new int[block.rows() + 1];
    index = whole ? block.index() : new int[block.entries()];
    int firstUser = side == Side.USERS ? block.firstRow() : firstFixed;
    long[] keys = new long[whole ? 0 : side == Side.USERS ? block.rows() : fixed.rows()];
    Arrays.setAll(keys, user -> leftOut.heldBack().key(firstUser + user));
    for (int row = 0; row < block.rows(); row++) {
      start[row + 1] =
          whole ? block.start(row + 1) : keep(block, row, firstFixed, side, leftOut, keys);
    }
  }

  /**
   * Appends a row's entries that are not left out, and returns where they end.
   *
   * @param keys the {@link HeldBack#key} of each user, counted as the block counts them
   */
  private int keep(Block block, int row, int firstFixed, Side side, LeftOut leftOut, long[] keys) {
    int own = block.firstRow() + row;
    int[] all = block.index();
    boolean anyAside = leftOut.setsAnyAside();
    int end = start[row];
    for (int e = block.start(row); e < block.start(row + 1); e++) {
      int other = firstFixed + all[e];
      boolean left =
          side == Side.USERS
              ? HeldBack.holds(keys[row], other) || (anyAside && leftOut.isSetAside(own, other))
              : HeldBack.holds(keys[all[e]], own) || (anyAside && leftOut.isSetAside(other, own));
      index[end] = all[e];
      end += left ? 0 : 1;
    }
    return end;
  }

  @Override
  public int group() {
    return GROUP;
  }

  @Override
  public void add(Request request, Answer answer) {
    for (int row = request.first(); row < request.end(); row++) {
      for (int from = start[row]; from < start[row + 1]; from += batch) {
        addBatch(
            request, row - request.first(), from, Math.min(batch, start[row + 1] - from), answer);
      }
    }
  }

  private void addBatch(Request request, int slot, int from, int count, Answer answer) {
    int at = slot * fixed.stride();
    kernels.dots(request.vectors()[0].data(), at, fixed, index, from, count, dots);
    float target = request.round() == GRADIENT ? 1 : 0;
    float squares = 0;
    for (int e = 0; e < count; e++) {
      dots[e] -= target;
      squares += dots[e] * dots[e];
    }
    answer.scalars()[slot] += squares;
    if (request.round() != CURVATURE) {
      kernels.combine(dots, fixed, index, from, count, answer.vectors().data(), at);
    }
  }
}
