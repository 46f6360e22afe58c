package rankfill.core.internal.ranking;

import java.io.Serializable;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.RankerWeights;

/**
 * How much each item was in demand, and when. It holds {@link #WIDTH} numbers for each item, and
 * those of different users' events can be merged. The model folder stores them in this order.
 */
public record ItemActivity(double[] cells) implements Serializable {
  /**
   * The first four numbers are trends, with half-lives of 1/64, 1/16, 1/4 and 2 horizons. A user
   * counts only with the first event, so that one keen user makes no trend.
   */
  static final int TREND_SHORTEST = 0;

  static final int TREND_SHORT = 1;
  static final int TREND_MIDDLE = 2;
  static final int TREND_LONG = 3;

  /** A trend of all events, with a half-life of one horizon. */
  static final int TREND_WITH_REPEATS = 4;

  /** The item's events, each counting less for every later event of its user. */
  static final int AMONG_LAST_EVENTS = 5;

  static final int EVENTS = 6;
  static final int USERS = 7;

  /** The age of the item's first event. It is the only number that merges by the maximum. */
  static final int AGE = 8;

  private static final int WIDTH = 9;
  private static final double LAST_EVENTS_DECAY = 0.8;

  /** The size of the sums for so many items. */
  public static long bytes(int items) {
    return (long) items * WIDTH * Double.BYTES;
  }

  /** Sums over all events of a log, for a model with so many items. */
  public static ItemActivity of(EventLog log, int items, RankerWeights terms) {
    double[] cells = new double[Math.multiplyExact(items, WIDTH)];
    int[] scratch = new int[items];
    double rate = Math.log(0.5) / (2 * terms.horizon());
    for (int row = 0; row < log.rows(); row++) {
      History history = new History(log, row, terms, scratch);
      int seen = 0;
      for (int e = 0; e < history.size(); e++) {
        int at = history.items[e] * WIDTH;
        double weight = history.weights[e];
        double slowest = Math.exp(rate * history.ages[e]);
        cells[at + TREND_WITH_REPEATS] += weight * squared(slowest, 1);
        cells[at + EVENTS]++;
        if (history.places[e] == seen) {
          seen++;
          cells[at + TREND_LONG] += weight * slowest;
          cells[at + TREND_MIDDLE] += weight * squared(slowest, 3);
          cells[at + TREND_SHORT] += weight * squared(slowest, 5);
          cells[at + TREND_SHORTEST] += weight * squared(slowest, 7);
          cells[at + USERS]++;
          cells[at + AGE] = Math.max(cells[at + AGE], history.ages[e]);
        }
      }
      WeightedItems last = history.recentItems(LAST_EVENTS_DECAY);
      for (int e = 0; e < last.items().length; e++) {
        cells[last.items()[e] * WIDTH + AMONG_LAST_EVENTS] += last.weights()[e];
      }
    }
    return new ItemActivity(cells);
  }

  /** Squaring a decay halves its half-life. Tiny results become 0, since subnormals are slow. */
  private static double squared(double decay, int times) {
    double result = decay;
    for (int k = 0; k < times; k++) {
      result = result < 1e-8 ? 0 : result * result;
    }
    return result;
  }

  /** Adds other users' activity to this, and returns this. */
  public ItemActivity merge(ItemActivity other) {
    for (int k = 0; k < cells.length; k++) {
      cells[k] = k % WIDTH == AGE ? Math.max(cells[k], other.cells[k]) : cells[k] + other.cells[k];
    }
    return this;
  }

  /** The number of users who had an item. */
  public int users(int item) {
    return (int) cells[item * WIDTH + USERS];
  }

  /** The numbers as a model keeps them, with a row for each item. */
  public FloatMatrix rows() {
    return FloatMatrix.of(cells.length / WIDTH, WIDTH, (item, k) -> cells[item * WIDTH + k]);
  }
}
