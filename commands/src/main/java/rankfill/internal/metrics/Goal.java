package rankfill.internal.metrics;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Evaluation} measures.
 *
 * @param errors whether the test entries have values to predict
 * @param top the length of the lists to judge, or 0 for none
 * @param cases whether to keep the {@link CaseScores} too
 */
public record Goal(boolean errors, int top, boolean cases) implements Serializable {
  /** Only counts the ids that the model knows. */
  public static final Goal IDS = new Goal(false, 0);

  private static final int DEFAULT_TOP = 20;

  public Goal(boolean errors, int top) {
    this(errors, top, false);
  }

  public Goal withCases() {
    return new Goal(errors, top, true);
  }

  /**
   * The usual goal. Events are judged by their lists. Values are judged by their errors, and by
   * lists too if a length is given.
   */
  public static Goal of(boolean implicit, @Nullable Integer top) {
    return new Goal(!implicit, top != null ? top : implicit ? DEFAULT_TOP : 0);
  }
}
