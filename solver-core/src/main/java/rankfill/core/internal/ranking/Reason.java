package rankfill.core.internal.ranking;

import java.util.Locale;
import rankfill.core.internal.model.Factors;

/**
 * Why an item is in a user's list.
 *
 * @param kind the kind of signal that adds most to the item's score
 * @param because the item of the user's history that adds most, or {@link Factors#UNKNOWN} if no
 *     history is at hand or none of its items adds anything
 */
public record Reason(Reason.SignalKind kind, int because) {
  /** The kinds of signal that a score is made of, as users are told of them. */
  public enum SignalKind {
    /** The item is like the user's other items: the factors, and the neighbours. */
    TASTE,
    /** The item is in demand lately. */
    TREND,
    /** The item often follows those that the user had last. */
    SEQUENCE,
    /** The user has had the item, and is likely to come back to it. */
    REPEATS,
    /** The item does well with everyone: its offset, or its count of entries. */
    POPULARITY;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The item that adds most, or {@link Factors#UNKNOWN} if none adds anything. */
  public static int largest(int[] history, double[] added) {
    int best = Factors.UNKNOWN;
    double most = 0;
    for (int e = 0; e < history.length; e++) {
      if (added[e] > most) {
        most = added[e];
        best = history[e];
      }
    }
    return best;
  }
}
