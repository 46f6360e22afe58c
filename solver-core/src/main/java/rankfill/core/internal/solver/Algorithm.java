package rankfill.core.internal.solver;

import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.engine.DataSummary;

/**
 * A solver. A new one implements this in a package of its own, and gets a line in {@code
 * Fitter.algorithm}.
 */
public interface Algorithm {
  /**
   * The size of the factors in the first iteration.
   *
   * @param stride the numbers in a row, padding included
   * @param bytesPerCell the driver's memory for each of those, copies included
   * @param expectedStride the stride that the fit is likely to reach, for which a layout needs room
   */
  record StartSize(int rank, int stride, int bytesPerCell, int expectedStride) {
    public StartSize(int rank, int stride, int bytesPerCell) {
      this(rank, stride, bytesPerCell, stride);
    }
  }

  /**
   * Refuses what this solver cannot do, beyond the options that are declared not to apply to it.
   */
  default void check(Settings settings, boolean warmStart, boolean attributes) {}

  /** For a matrix whose shorter side has this length. */
  StartSize startSize(int shorterSide, Settings settings);

  /**
   * Fits the engine's entries.
   *
   * @param widestStride the most numbers in a factor's row that the driver has memory for
   * @param resumed a checkpoint of this very fit, or null
   */
  Solution solve(FitInput input, DataSummary data, int widestStride, @Nullable Snapshot resumed);
}
