package rankfill.core.internal.implicit;

import java.io.Serializable;
import rankfill.core.internal.Hashing;

/**
 * Which entries the search sets aside: a fifth of those of a sample of the users. A hash decides,
 * so that every block knows without being told.
 *
 * @param userShare the share of the users in the sample
 */
record HeldBack(long seed, double userShare) implements Serializable {
  static final HeldBack NONE = new HeldBack(0, 0);

  /**
   * Enough users to tell gains of a few tenths of a percent, since the same ones judge every
   * candidate.
   */
  private static final double USERS = 4000;

  private static final double ENTRY_SHARE = 0.2;

  static HeldBack of(long seed, int users) {
    return new HeldBack(Hashing.mix(seed, "held back"), Math.min(1, USERS / users));
  }

  boolean samples(int user) {
    return Hashing.uniform(Hashing.mix(seed, user)) < userShare;
  }

  boolean holds(int user, int item) {
    return holds(key(user), item);
  }

  /** What decides on a user's entries, or 0 if the user is not in the sample. */
  long key(int user) {
    return samples(user) ? Hashing.mix(seed, user) : 0;
  }

  /** Whether the user with this key has this item held back. */
  static boolean holds(long key, int item) {
    return key != 0 && Hashing.uniform(Hashing.mix(key, item)) < ENTRY_SHARE;
  }
}
