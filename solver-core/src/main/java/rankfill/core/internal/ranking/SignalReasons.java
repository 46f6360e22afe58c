package rankfill.core.internal.ranking;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.ranking.Reason.SignalKind;

/**
 * Explains the list of a model with times. A signal's part of a score is its weight times its
 * value. Where that value is a sum over the user's history, the part is split among the history's
 * items in proportion to their terms.
 */
final class SignalReasons {
  private final Ranker ranker;
  private final ItemSignals items;
  private final UserProfile user;
  private final FloatMatrix values;
  private final double[] weights;

  /** The user's items, ascending. */
  private final int[] history;

  private SignalReasons(Ranker ranker, ItemSignals items, UserSignals signals, int[] listed) {
    this.ranker = ranker;
    this.items = items;
    user = signals.user();
    values = signals.values(listed);
    weights = ranker.weightsFor(user.traits());
    history = Arrays.stream(signals.knownItems()).sorted().toArray();
  }

  /** See {@link Ranker#reasons}. The user is loaded into the signals. */
  static List<Reason> of(
      Ranker ranker,
      ItemSignals items,
      UserSignals signals,
      int[] listed,
      IntFunction<double[]> ofFactors) {
    SignalReasons parts = new SignalReasons(ranker, items, signals, listed);
    List<Reason> reasons = new ArrayList<>();
    for (int row = 0; row < listed.length; row++) {
      reasons.add(parts.reason(row, listed[row], ofFactors.apply(listed[row])));
    }
    return reasons;
  }

  private Reason reason(int row, int item, double[] ofFactors) {
    Map<SignalKind, Double> kinds = ranker.parts(values, row, user.traits());
    SignalKind kind = Collections.max(kinds.entrySet(), Map.Entry.comparingByValue()).getKey();
    int own = Arrays.binarySearch(history, item);
    if (kind == SignalKind.REPEATS && own >= 0) {
      return new Reason(kind, item);
    }
    double[] added = new double[history.length];
    split(curves(row, Signal.FACTORS_WEAK.column()), history, ofFactors, added);
    WeightedItems recent = user.history().recentItems(UserProfile.DIRECTION_DECAY);
    split(part(row, Signal.LIKENESS.column()), recent.items(), cosines(recent, item), added);
    for (LinkSum sum : LinkSum.ALL) {
      WeightedItems terms = sum.terms(user.history());
      split(
          curves(row, sum.column()),
          terms.items(),
          links(terms, items.links(sum.links()), item),
          added);
    }
    if (own >= 0) {
      for (int column = Signal.KNOWN.column(); column < weights.length; column++) {
        added[own] += part(row, column);
      }
    }
    return new Reason(kind, Reason.largest(history, added));
  }

  private double part(int row, int column) {
    return weights[column] * values.get(row, column);
  }

  /** The part of the weak signal in this column, and of the strong one after it. */
  private double curves(int row, int column) {
    return part(row, column) + part(row, column + 1);
  }

  private void split(double part, int[] from, double[] terms, double[] added) {
    double total = Arrays.stream(terms).sum();
    for (int e = 0; e < terms.length && total > 0; e++) {
      added[Arrays.binarySearch(history, from[e])] += part * terms[e] / total;
    }
  }

  private double[] cosines(WeightedItems recent, int item) {
    FloatMatrix features = items.features;
    double[] terms = new double[recent.items().length];
    for (int e = 0; e < terms.length; e++) {
      int own = recent.items()[e];
      for (int k = 0; k < items.rank(); k++) {
        terms[e] += features.get(own, k) * features.get(item, k);
      }
      terms[e] *= recent.weights()[e] * items.inverseNorms[own];
    }
    return terms;
  }

  private static double[] links(WeightedItems from, ItemLists links, int item) {
    double[] terms = new double[from.items().length];
    for (int e = 0; e < terms.length; e++) {
      int end = links.start()[from.items()[e] + 1];
      for (int link = links.start()[from.items()[e]]; link < end; link++) {
        terms[e] += links.items()[link] == item ? from.weights()[e] * links.weights()[link] : 0;
      }
    }
    return terms;
  }
}
