package rankfill.core.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.NeighbourSums;
import rankfill.core.internal.ranking.Ranker;
import rankfill.core.internal.ranking.Reason;
import rankfill.core.internal.ranking.Reason.SignalKind;
import rankfill.core.internal.ranking.TopK;
import rankfill.core.internal.solver.HistoryShares;

/**
 * Says why items are in a user's list, from the parts that their scores are made of. The reason is
 * the kind of signal with the largest part, and the item of the history that adds most to all parts
 * together. Threads may share one.
 *
 * @param search the search whose lists are explained
 * @param foldIn is asked for only if there is a history to split a score among
 */
public record Explainer(Model model, TopK search, Supplier<FoldIn> foldIn) {

  /** The reasons for the list of one of the model's own users, or for the fall-back list. */
  public List<Reason> reasons(TopK.Best list) {
    Factors user = model.users().select(new int[] {list.query()});
    return reasons(list, user, user, new int[0], new double[0]);
  }

  /**
   * The reasons for the list of a user who has had some entries since the fit.
   *
   * @param before one row: the model's for the user, or an average one
   * @param after one row: the user with these entries, for whom the list was made
   * @param items the entries' items, each with its value
   */
  public List<Reason> reasons(
      TopK.Best list, Factors before, Factors after, int[] items, double[] values) {
    int[] listed = list.candidates();
    if (list.query() == Factors.UNKNOWN) {
      SignalKind kind = search.ranker() != null ? SignalKind.TREND : SignalKind.POPULARITY;
      return Collections.nCopies(listed.length, new Reason(kind, Factors.UNKNOWN));
    }
    ItemLists held = after.get(Extra.LISTS);
    int[] history = held == null ? items : held.items(0);
    HistoryShares shares =
        history.length == 0
            ? none -> new double[0]
            : foldIn.get().shares(before, after, history, values);
    Ranker ranker = search.ranker();
    if (ranker != null) {
      return ranker.reasons(after, listed, item -> shares.of(model.items().features(item)));
    }
    double[] products =
        Arrays.stream(listed).mapToDouble(item -> after.dot(0, model.items(), item)).toArray();
    double[][] ofNeighbours = neighbourParts(history, listed);
    double slope = slope(list.scores(), products, ofNeighbours);
    List<Reason> reasons = new ArrayList<>();
    for (int k = 0; k < listed.length; k++) {
      double[] added = shares.of(model.items().features(listed[k]));
      for (int e = 0; e < added.length; e++) {
        added[e] = slope * added[e] + ofNeighbours[k][e];
      }
      boolean byOffset = !model.isImplicit() && model.items().offset(listed[k]) > products[k];
      reasons.add(
          new Reason(
              byOffset ? SignalKind.POPULARITY : SignalKind.TASTE, Reason.largest(history, added)));
    }
    return reasons;
  }

  /** For each listed item, what each item of the history adds by being its neighbour. */
  private double[][] neighbourParts(int[] history, int[] listed) {
    ItemLists neighbours = model.items().get(Extra.LISTS);
    return neighbours == null || !model.isImplicit()
        ? new double[listed.length][history.length]
        : new NeighbourSums(neighbours)
            .parts(history, listed, model.terms().implicit().weights().blend());
  }

  /**
   * What the product of the features was multiplied by in the scores. A blend scales it by the
   * user's best product of all. The listed scores give that away, which spares a second search.
   */
  private double slope(double[] scores, double[] products, double[][] ofNeighbours) {
    int clearest = 0;
    for (int k = 0; k < products.length; k++) {
      clearest = Math.abs(products[k]) > Math.abs(products[clearest]) ? k : clearest;
    }
    return !model.isImplicit() || products.length == 0 || products[clearest] == 0
        ? 1
        : (scores[clearest] - Arrays.stream(ofNeighbours[clearest]).sum()) / products[clearest];
  }
}
