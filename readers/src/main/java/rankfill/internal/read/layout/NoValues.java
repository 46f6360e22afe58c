package rankfill.internal.read.layout;

import java.util.Locale;
import rankfill.core.InvalidInputException;

/**
 * The cause of a refusal of entries that have no values at all. A caller that can do with pairs
 * alone looks for it, and must pass on any other refusal.
 */
public final class NoValues extends Exception {
  private static final long serialVersionUID = 1L;

  private NoValues() {}

  /** Returns a refusal with this cause and the formatted message. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would add a dependency.
  static InvalidInputException refusal(String message, Object... arguments) {
    return new InvalidInputException(
        String.format(Locale.ROOT, message, arguments), new NoValues());
  }

  public static boolean isCauseOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause instanceof NoValues || (cause != null && isCauseOf(cause));
  }
}
