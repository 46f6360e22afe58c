package rankfill.core.internal.ranking;

import java.util.Arrays;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.RankerWeights;

/**
 * One user's events as the signals see them, earliest first. Each has an age, a weight whose mean
 * over all events is 1, and a number of <i>steps back</i>, which counts the user's later events.
 * Events at the same time share the mean of their steps, and the latest ones have none.
 */
final class History {
  /** An event is left out of a decayed sum once it counts less than this. */
  private static final double NEGLIGIBLE = 0.01;

  final int[] items;
  final double[] ages;
  final double[] weights;
  final double[] steps;

  /** The items, each once, in the order of their first events. */
  final int[] distinct;

  /** For each event, the place of its item in {@link #distinct}. */
  final int[] places;

  /**
   * Reads one row of a log.
   *
   * @param row may be {@link Factors#UNKNOWN}, which has no events
   * @param scratch a zero for each of the model's items. It is left so
   */
  History(EventLog log, int row, RankerWeights terms, int[] scratch) {
    int first = row == Factors.UNKNOWN ? 0 : log.start(row);
    int size = row == Factors.UNKNOWN ? 0 : log.start(row + 1) - first;
    items = new int[size];
    ages = new double[size];
    weights = new double[size];
    steps = new double[size];
    places = new int[size];
    int[] found = new int[size];
    int count = 0;
    for (int e = 0; e < size; e++) {
      items[e] = log.item(first + e);
      weights[e] = log.weight(first + e) / terms.meanWeight();
      if (scratch[items[e]] == 0) {
        found[count++] = items[e];
        scratch[items[e]] = count;
      }
      places[e] = scratch[items[e]] - 1;
    }
    distinct = Arrays.copyOf(found, count);
    for (int item : distinct) {
      scratch[item] = 0;
    }
    double latestMiddle = 0;
    for (int end = size, start = size; end > 0; end = start) {
      double time = log.time(first + end - 1);
      while (start > 0 && log.time(first + start - 1) == time) {
        start--;
      }
      double middle = (start + end) / 2.0;
      latestMiddle = Math.max(latestMiddle, middle);
      Arrays.fill(steps, start, end, latestMiddle - middle);
      Arrays.fill(ages, start, end, terms.ages().age(time));
    }
  }

  int size() {
    return items.length;
  }

  /** Each of the user's items once, with the weight 1. */
  WeightedItems distinctItems() {
    double[] ones = new double[distinct.length];
    Arrays.fill(ones, 1);
    return new WeightedItems(distinct, ones);
  }

  /** The latest events, each with its weight times the decay to the power of its steps back. */
  WeightedItems recentItems(double decay) {
    double rate = Math.log(decay);
    double mostSteps = Math.log(NEGLIGIBLE) / rate;
    int first = size();
    while (first > 0 && steps[first - 1] <= mostSteps) {
      first--;
    }
    double[] decayed = new double[size() - first];
    for (int e = first; e < size(); e++) {
      decayed[e - first] = weights[e] * Math.exp(rate * steps[e]);
    }
    return new WeightedItems(Arrays.copyOfRange(items, first, size()), decayed);
  }

  /** For each distinct item, the weights of its events, each halved for every half-life of age. */
  double[] decayedCounts(double halfLife) {
    double[] sums = new double[distinct.length];
    double rate = Math.log(0.5) / halfLife;
    double oldest = 2 * Math.log(NEGLIGIBLE) / rate;
    double factor = 1;
    for (int e = size() - 1; e >= 0 && (rate == 0 || ages[e] <= oldest); e--) {
      if (rate != 0 && (e == size() - 1 || ages[e] != ages[e + 1])) {
        factor = Math.exp(rate * ages[e]);
      }
      sums[places[e]] += weights[e] * factor;
    }
    return sums;
  }

  /** For each distinct item, the sum of its weights among some of the latest events. */
  double[] countsAmong(WeightedItems recent) {
    double[] sums = new double[distinct.length];
    int first = size() - recent.items().length;
    for (int e = first; e < size(); e++) {
      sums[places[e]] += recent.weights()[e - first];
    }
    return sums;
  }

  /** The logarithm of the odds that one of so many events repeats one of so many pairs. */
  static double repeatOdds(double events, double pairs) {
    return Math.log((Math.max(0, events - pairs) + 1) / (pairs + 3));
  }
}
