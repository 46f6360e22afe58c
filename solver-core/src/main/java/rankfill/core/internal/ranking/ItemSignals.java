package rankfill.core.internal.ranking;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;

/**
 * All that the signals need of a model's items, prepared once for all users. Threads may share it.
 */
final class ItemSignals {
  /** The column of the first signal that depends on the item alone. */
  static final int FIRST = Signal.OF_ITEMS.get(0).column();

  /** Added to a trend before its logarithm is taken. The higher floor ignores small trends. */
  private static final double FLOOR = 0.1;

  private static final double HIGH_FLOOR = 3;

  private final Factors factors;

  /** The features in single precision. */
  final FloatMatrix features;

  /** For each item, the values of {@link Signal#OF_ITEMS}. */
  final FloatMatrix values;

  /** The means of those values over all pairs of a user and an item that occurred. */
  final double[] typical = new double[Signal.OF_ITEMS.size()];

  /** One over the length of each item's features, or 0 if they are all zero. */
  final float[] inverseNorms;

  /** The squared length of each column of the items' factor. */
  final double[] columnSquares;

  /**
   * For each {@link LinkSum}, the typical weight of an item's best link, which sums are divided by.
   */
  final double[] linkUnits;

  private final FloatMatrix activity;
  private @Nullable Candidates vectors;

  ItemSignals(Factors factors, double horizon) {
    this.factors = factors;
    activity = requireNonNull(factors.get(Extra.ACTIVITY));
    values = new FloatMatrix(count(), typical.length);
    inverseNorms = new float[count()];
    columnSquares = new double[factors.rank()];
    Matrix exact = factors.features();
    features = new FloatMatrix(count(), factors.rank());
    double pairs = 0;
    for (int item = 0; item < count(); item++) {
      double squares = 0;
      for (int k = 0; k < columnSquares.length; k++) {
        features.set(item, k, exact.get(item, k));
        double square = exact.get(item, k) * exact.get(item, k);
        columnSquares[k] += square;
        squares += square;
      }
      inverseNorms[item] = squares > 1e-30 ? (float) (1 / Math.sqrt(squares)) : 0;
      pairs += users(item);
      for (int k = 0; k < typical.length; k++) {
        values.set(item, k, compute(Signal.OF_ITEMS.get(k), item, horizon));
        typical[k] += users(item) * values.get(item, k);
      }
    }
    for (int k = 0; k < typical.length; k++) {
      typical[k] /= Math.max(1, pairs);
    }
    linkUnits = LinkSum.ALL.stream().mapToDouble(sum -> linkUnit(links(sum.links()))).toArray();
  }

  /** The geometric mean of the items' best links, each counted once for every user of the item. */
  private double linkUnit(ItemLists links) {
    double sum = 0;
    double count = 0;
    for (int item = 0; item < count(); item++) {
      int first = links.start()[item];
      if (first < links.start()[item + 1] && links.weights()[first] > 0) {
        sum += users(item) * Math.log(links.weights()[first]);
        count += users(item);
      }
    }
    return Math.exp(sum / Math.max(1, count));
  }

  private double compute(Signal signal, int item, double horizon) {
    return switch (signal) {
      case TREND_SHORTEST -> logOf(item, ItemActivity.TREND_SHORTEST, FLOOR);
      case TREND_SHORT -> logOf(item, ItemActivity.TREND_SHORT, FLOOR);
      case TREND_MIDDLE -> logOf(item, ItemActivity.TREND_MIDDLE, FLOOR);
      case TREND_LONG -> logOf(item, ItemActivity.TREND_LONG, FLOOR);
      case HIGH_TREND_SHORT -> logOf(item, ItemActivity.TREND_SHORT, HIGH_FLOOR);
      case HIGH_TREND_MIDDLE -> logOf(item, ItemActivity.TREND_MIDDLE, HIGH_FLOOR);
      case HIGH_TREND_LONG -> logOf(item, ItemActivity.TREND_LONG, HIGH_FLOOR);
      case TREND_WITH_REPEATS -> logOf(item, ItemActivity.TREND_WITH_REPEATS, FLOOR);
      case AMONG_LAST_EVENTS -> logOf(item, ItemActivity.AMONG_LAST_EVENTS, 0.5);
      case POPULARITY -> Math.log(Math.max(1, users(item)));
      // An item without events counts as old, so that it is not mistaken for a rising one.
      case ITEM_AGE -> users(item) == 0 ? 0 : logOf(item, ItemActivity.AGE, horizon / 16);
      case ITEM_REPEATS -> History.repeatOdds(activity.get(item, ItemActivity.EVENTS), users(item));
      default -> throw new IllegalArgumentException(signal + " depends on the user.");
    };
  }

  private double logOf(int item, int column, double floor) {
    return Math.log(activity.get(item, column) + floor);
  }

  /** The features, laid out for products with all items. Explaining a list does not need them. */
  synchronized Candidates vectors() {
    if (vectors == null) {
      vectors = new Candidates(count(), rank(), features::get);
    }
    return vectors;
  }

  int rank() {
    return factors.rank();
  }

  int count() {
    return factors.count();
  }

  double users(int item) {
    return activity.get(item, ItemActivity.USERS);
  }

  /** The value of one of {@link Signal#OF_ITEMS}. */
  float value(int item, Signal signal) {
    return values.get(item, signal.column() - FIRST);
  }

  double typical(Signal signal) {
    return typical[signal.column() - FIRST];
  }

  ItemLists links(Extra<ItemLists> kind) {
    return requireNonNull(factors.get(kind));
  }
}
