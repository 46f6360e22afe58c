package rankfill.core.internal.model;

/** Turns the factors' scores of all items into the scores that a user's list is ordered by. */
public interface Rescorer {
  /**
   * Changes one user's scores in place. They start at {@code scores[at]}, lack the mean and the
   * user's offset, and have been multiplied by some positive number.
   */
  void rescore(int user, float[] scores, int at);
}
