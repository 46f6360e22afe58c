package rankfill.core.internal.ranking;

import java.util.Arrays;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.ItemLists;

/**
 * The signals of one user at a time, for any of the items. It holds several arrays as long as the
 * list of items, so a thread makes one and loads user after user into it.
 *
 * <p>A value depends on the user and the item alone, and never on which other items are asked for.
 * {@link #values} computes the signals of some items, and {@link #scoreAll} their weighted sum for
 * all items, in loops that the JIT vectorises.
 */
public final class UserSignals {
  /** The evidence at which the weak and the strong curve reach half their height. */
  private static final float WEAK = 0.05f;

  private static final float STRONG = 0.7f;

  /** A decayed count of a user's own events enters as log(1 + count / this). */
  private static final double OWN_FLOOR = 0.03;

  /** The most rows that the kernels take at a time. */
  private static final int RUN = 64;

  private static final int KNOWN = Signal.KNOWN.column();
  private static final int SIGNALS = Signal.ALL.size();

  private final ItemSignals items;
  private final double horizon;
  private final Kernels kernels = KernelChoice.create();

  /** For each {@link LinkSum}, the evidence for every item. */
  private final float[][] linked;

  /** For each item, 1 + its place among the user's distinct items, or 0. */
  private final int[] places;

  private final int[] scratch;
  private final float[] factors;
  private final float[] likeness;
  private UserProfile user;

  /** For each of the user's distinct items, the signals that its own events decide. */
  private float[][] own = new float[0][];

  UserSignals(ItemSignals items, double horizon, UserProfile nobody) {
    this.items = items;
    this.horizon = horizon;
    linked = new float[LinkSum.ALL.size()][items.count()];
    places = new int[items.count()];
    scratch = new int[items.count()];
    factors = new float[items.count()];
    likeness = new float[items.count()];
    user = nobody;
  }

  void load(UserProfile next) {
    for (int item : user.history().distinct) {
      places[item] = 0;
    }
    History history = next.history();
    for (int k = 0; k < history.distinct.length; k++) {
      places[history.distinct[k]] = k + 1;
    }
    for (int s = 0; s < linked.length; s++) {
      if (user.history().size() > 0) {
        Arrays.fill(linked[s], 0);
      }
      LinkSum sum = LinkSum.ALL.get(s);
      addLinks(items.links(sum.links()), sum.terms(history), items.linkUnits[s], linked[s]);
    }
    own =
        new float[][] {
          logs(history.decayedCounts(Double.POSITIVE_INFINITY), 1),
          logs(history.decayedCounts(0.05 * horizon), OWN_FLOOR),
          logs(history.decayedCounts(0.4 * horizon), OWN_FLOOR),
          logs(history.decayedCounts(3 * horizon), OWN_FLOOR),
          logs(history.countsAmong(history.recentItems(0.7)), OWN_FLOOR)
        };
    user = next;
  }

  /** The terms are scaled to length 1, so that short and long histories give sums of one size. */
  private static void addLinks(ItemLists links, WeightedItems terms, double unit, float[] sums) {
    int[] targets = links.items();
    float[] weights = links.weights();
    double norm = terms.norm() * unit;
    for (int t = 0; t < terms.items().length; t++) {
      float factor = (float) (terms.weights()[t] / norm);
      int end = links.start()[terms.items()[t] + 1];
      for (int link = links.start()[terms.items()[t]]; link < end; link++) {
        sums[targets[link]] += factor * weights[link];
      }
    }
  }

  private static float[] logs(double[] counts, double floor) {
    float[] logs = new float[counts.length];
    for (int k = 0; k < counts.length; k++) {
      logs[k] = counts[k] == 0 ? 0 : (float) Math.log(1 + counts[k] / floor);
    }
    return logs;
  }

  /** A zero for each item, which {@link History} borrows. */
  int[] scratch() {
    return scratch;
  }

  Kernels kernels() {
    return kernels;
  }

  UserProfile user() {
    return user;
  }

  /** The user's value of each {@link Trait}. */
  public double[] traits() {
    return user.traits();
  }

  /** The items that the user has had, each once. */
  public int[] knownItems() {
    return user.history().distinct;
  }

  /** A row for each of these items, with a column for each {@link Signal}. */
  public FloatMatrix values(int[] chosen) {
    FloatMatrix values = new FloatMatrix(chosen.length, SIGNALS);
    FloatMatrix features = items.features;
    float[] products = new float[RUN];
    float[] cosines = new float[RUN];
    for (int from = 0; from < chosen.length; from += RUN) {
      int count = Math.min(RUN, chosen.length - from);
      kernels.dots(user.taste(), 0, features, chosen, from, count, products);
      kernels.dots(user.direction(), 0, features, chosen, from, count, cosines);
      for (int k = 0; k < count; k++) {
        int item = chosen[from + k];
        int at = (from + k) * values.stride();
        float product = Math.max(0, products[k]);
        setCommon(item, product, cosines[k] * items.inverseNorms[item], values.data(), at);
        if (places[item] > 0) {
          setKnown(item, product, values.data(), at);
        }
      }
    }
    return values;
  }

  private void setCommon(int item, float product, float cosine, float[] row, int at) {
    row[at + Signal.FACTORS_WEAK.column()] = weak(product);
    row[at + Signal.FACTORS_STRONG.column()] = strong(product);
    row[at + Signal.LIKENESS.column()] = cosine;
    for (int s = 0; s < linked.length; s++) {
      row[at + LinkSum.ALL.get(s).column()] = weak(linked[s][item]);
      row[at + LinkSum.ALL.get(s).column() + 1] = strong(linked[s][item]);
    }
    float next = row[at + Signal.NEXT_SHORT_WEAK.column()];
    float successors = row[at + Signal.SUCCESSORS_LONG_WEAK.column()];
    row[at + Signal.FACTORS_AND_NEXT.column()] = weak(product) * next;
    row[at + Signal.FACTORS_AND_SUCCESSORS.column()] = weak(product) * successors;
    row[at + Signal.SUCCESSORS_AND_NEXT.column()] = successors * next;
    row[at + Signal.LIKENESS_AND_SUCCESSORS.column()] =
        cosine * row[at + Signal.SUCCESSORS_SHORT_WEAK.column()];
    System.arraycopy(
        items.values.data(),
        item * items.values.stride(),
        row,
        at + ItemSignals.FIRST,
        Signal.OF_ITEMS.size());
  }

  private void setKnown(int item, float product, float[] row, int at) {
    row[at + KNOWN] = 1;
    for (int k = 0; k < own.length; k++) {
      row[at + Signal.OWN_COUNT.column() + k] = own[k][places[item] - 1];
    }
    row[at + Signal.KNOWN_AND_USER_REPEATS.column()] = (float) user.repeatOdds();
    row[at + Signal.KNOWN_AND_ITEM_REPEATS.column()] = items.value(item, Signal.ITEM_REPEATS);
    row[at + Signal.KNOWN_AND_TREND.column()] = items.value(item, Signal.TREND_MIDDLE);
    row[at + Signal.KNOWN_AND_POPULARITY.column()] = items.value(item, Signal.POPULARITY);
    row[at + Signal.KNOWN_AND_FACTORS.column()] = weak(product) + strong(product);
    row[at + Signal.KNOWN_AND_NEIGHBOURS.column()] = strong(sums(LinkSum.NEIGHBOURS)[item]);
    row[at + Signal.KNOWN_AND_SUCCESSORS.column()] = strong(sums(LinkSum.SUCCESSORS_LONG)[item]);
  }

  /**
   * Adds the weighted sum of the signals that depend on the user to every item's score.
   *
   * @param products in one row, all items' products with the user's taste, and in the next row
   *     those with the user's direction
   */
  void scoreAll(FloatMatrix products, int row, float[] weights, float[] scores) {
    System.arraycopy(products.data(), row * products.stride(), factors, 0, factors.length);
    System.arraycopy(products.data(), (row + 1) * products.stride(), likeness, 0, likeness.length);
    clampAndScale(factors, likeness, items.inverseNorms);
    addCurves(factors, weights, Signal.FACTORS_WEAK.column(), scores);
    for (int s = 0; s < linked.length; s++) {
      addCurves(linked[s], weights, LinkSum.ALL.get(s).column(), scores);
    }
    float[] next = sums(LinkSum.NEXT_SHORT);
    float[] successors = sums(LinkSum.SUCCESSORS_LONG);
    addProduct(factors, next, weights[Signal.FACTORS_AND_NEXT.column()], scores);
    addProduct(factors, successors, weights[Signal.FACTORS_AND_SUCCESSORS.column()], scores);
    addProduct(successors, next, weights[Signal.SUCCESSORS_AND_NEXT.column()], scores);
    addLikeness(likeness, sums(LinkSum.SUCCESSORS_SHORT), weights, scores);
    float[] values = new float[SIGNALS];
    for (int item : knownItems()) {
      setKnown(item, factors[item], values, 0);
      for (int k = KNOWN; k < SIGNALS; k++) {
        scores[item] += weights[k] * values[k];
      }
    }
  }

  private static void clampAndScale(float[] products, float[] cosines, float[] inverseNorms) {
    for (int item = 0; item < products.length; item++) {
      products[item] = (products[item] + Math.abs(products[item])) * 0.5f;
      cosines[item] *= inverseNorms[item];
    }
  }

  private static void addCurves(float[] evidence, float[] weights, int column, float[] scores) {
    // The JIT vectorises a loop with one curve, but not a loop with both, which is 15 times slower.
    addCurve(evidence, weights[column], WEAK, scores);
    addCurve(evidence, weights[column + 1], STRONG, scores);
  }

  private static void addCurve(float[] evidence, float weight, float half, float[] scores) {
    for (int item = 0; item < scores.length; item++) {
      scores[item] += weight * evidence[item] / (evidence[item] + half);
    }
  }

  private static void addProduct(float[] first, float[] second, float weight, float[] scores) {
    for (int item = 0; item < scores.length; item++) {
      float x = first[item];
      float y = second[item];
      scores[item] += weight * x * y / ((x + WEAK) * (y + WEAK));
    }
  }

  private static void addLikeness(
      float[] cosines, float[] successors, float[] weights, float[] scores) {
    float alone = weights[Signal.LIKENESS.column()];
    float together = weights[Signal.LIKENESS_AND_SUCCESSORS.column()];
    for (int item = 0; item < scores.length; item++) {
      float x = successors[item];
      scores[item] += cosines[item] * (alone + together * (x / (x + WEAK)));
    }
  }

  private float[] sums(LinkSum sum) {
    return linked[(sum.column() - LinkSum.NEIGHBOURS.column()) / 2];
  }

  private static float weak(float evidence) {
    return evidence / (evidence + WEAK);
  }

  private static float strong(float evidence) {
    return evidence / (evidence + STRONG);
  }
}
