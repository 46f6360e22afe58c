package rankfill.core.internal.ranking;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Ranking metrics at a length k, as sums over users that can be merged. Each metric is a mean over
 * the users.
 */
public final class RankingSums implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int k;
  private final BitSet listed = new BitSet();
  private long users;
  private double recall;
  private double ndcg;
  private double precision;
  private double averagePrecision;

  public RankingSums(int k) {
    this.k = k;
  }

  /**
   * Adds a user who has at least one test item.
   *
   * @param list at most k items, best first
   * @param wanted the test items that the model knows, sorted
   * @param allWanted the number of test items, unknown ones included
   * @return the NDCG of this user's list
   */
  public double add(int[] list, int[] wanted, int allWanted) {
    int hits = 0;
    double gain = 0;
    double precisions = 0;
    for (int place = 0; place < list.length; place++) {
      listed.set(list[place]);
      if (Arrays.binarySearch(wanted, list[place]) >= 0) {
        hits++;
        gain += discount(place);
        precisions += hits / (place + 1.0);
      }
    }
    int mostHits = Math.min(k, allWanted);
    double ideal = 0;
    for (int place = 0; place < mostHits; place++) {
      ideal += discount(place);
    }
    users++;
    recall += (double) hits / allWanted;
    ndcg += gain / ideal;
    precision += (double) hits / k;
    averagePrecision += precisions / mostHits;
    return gain / ideal;
  }

  /** Adds other users' sums to these. */
  public RankingSums merge(RankingSums other) {
    listed.or(other.listed);
    users += other.users;
    recall += other.recall;
    ndcg += other.ndcg;
    precision += other.precision;
    averagePrecision += other.averagePrecision;
    return this;
  }

  public int k() {
    return k;
  }

  public long users() {
    return users;
  }

  public double recall() {
    return recall / Math.max(1, users);
  }

  public double ndcg() {
    return ndcg / Math.max(1, users);
  }

  public double precision() {
    return precision / Math.max(1, users);
  }

  public double meanAveragePrecision() {
    return averagePrecision / Math.max(1, users);
  }

  /** The items that are in any list. */
  public int listedItems() {
    return listed.cardinality();
  }

  private static double discount(int place) {
    return 1 / Math.log(place + 2.0);
  }
}
