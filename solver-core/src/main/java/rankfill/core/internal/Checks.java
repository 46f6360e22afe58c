package rankfill.core.internal;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;

/** Refusals of bad input. */
public final class Checks {
  private Checks() {}

  /** Throws {@link InvalidInputException} with the formatted message unless the condition holds. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  public static void require(boolean condition, String message, @Nullable Object... arguments) {
    if (!condition) {
      throw new InvalidInputException(String.format(Locale.ROOT, message, arguments));
    }
  }

  public static void requireCells(int rows, int columns) {
    require(
        rows > 0 && columns > 0,
        "A matrix needs at least one row and column, not %d × %d.",
        rows,
        columns);
  }

  /** Refuses a rank, if one is given, that a matrix of this shape cannot have. */
  public static void requireRank(@Nullable Integer rank, int rows, int columns) {
    require(
        rank == null || (rank >= 0 && rank <= Math.min(rows, columns)),
        "rank %d is impossible for a %d × %d matrix.",
        rank,
        rows,
        columns);
  }
}
