package rankfill.internal.metrics;

import java.io.Serializable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.model.Ids;

/**
 * How a model and its simplest baseline did on each of a sample of test cases. With these, two
 * models can be compared case by case, which tells far smaller differences from chance than their
 * averages can.
 *
 * <p>For values, a case is an entry, its score is the squared error, and the baseline is the mean.
 * For implicit feedback, a case is a user with that user's test items, its score is the list's
 * NDCG, and the baseline lists the most popular items. A case's key changes if any part of it does.
 */
public record CaseScores(HashSample model, HashSample baseline) implements Serializable {
  public static final CaseScores NONE = new CaseScores(HashSample.EMPTY, HashSample.EMPTY);

  /**
   * The last bits of a key are those of its user's hash, so that one user's cases can be grouped.
   */
  public static final int USER_BUCKETS = 1 << 10;

  public static int bucket(long key) {
    return (int) (key & (USER_BUCKETS - 1));
  }

  /** The hashes of some test entries' ids, by their indices. */
  record IdKeys(long[] users, long[] items) {
    static IdKeys of(Ids users, Ids items) {
      return new IdKeys(EntrySample.keys(users), EntrySample.keys(items));
    }
  }

  /** Gathers scores on one thread. */
  static final class Collector {
    private final HashSample.Builder model = new HashSample.Builder();
    private final HashSample.Builder baseline = new HashSample.Builder();
    private final IdKeys ids;

    Collector(IdKeys ids) {
      this.ids = ids;
    }

    void addEntry(int user, int item, double value, double error, double baselineError) {
      long pair = Hashing.mix(ids.users[user], ids.items[item]);
      long key = key(user, Hashing.mix(pair, Double.doubleToLongBits(value)));
      model.add(key, error * error);
      baseline.add(key, baselineError * baselineError);
    }

    void addList(int user, int[] testItems, double ndcg, double baselineNdcg) {
      // A sum does not depend on the items' order.
      long items = 0;
      for (int item : testItems) {
        items += ids.items[item];
      }
      long key = key(user, Hashing.mix(ids.users[user], items));
      model.add(key, ndcg);
      baseline.add(key, baselineNdcg);
    }

    private long key(int user, long hash) {
      return (hash & -USER_BUCKETS) | bucket(ids.users[user]);
    }

    CaseScores scores() {
      return new CaseScores(model.build(), baseline.build());
    }
  }

  CaseScores merge(CaseScores other) {
    return new CaseScores(model.merge(other.model), baseline.merge(other.baseline));
  }
}
