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
}
