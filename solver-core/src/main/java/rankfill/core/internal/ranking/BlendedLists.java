package rankfill.core.internal.ranking;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;

/**
 * Makes the lists of a model that mixes its factors with the items' neighbours. An item's score is
 *
 * <pre>(1 − γ) · product / best product  +  γ · neighbour sum / best neighbour sum</pre>
 *
 * where the best values are those outside the user's history, whatever the filter.
 *
 * <p>The lists are exact, but few items are scored. A search finds the items with the best
 * products. Any other item has a lower product than all of those, so it can enter the list only if
 * its neighbour sum makes up for that, and most items have none. For one thread.
 */
final class BlendedLists {
  private final Factors items;
  private final NeighbourSums neighbours;
  private final double share;
  private final Kernels kernels = KernelChoice.create();
  private final double[] products = new double[Sweep.RUN];

  /**
   * What a search keeps for one user: the best items that pass the filter, and the best new one.
   */
  record BestProducts(FilteredBest passing, FilteredBest unknown)
      implements PrunedSearch.ScoreSink {
    BestProducts(int count, ItemFilter filter, int[] history) {
      this(new FilteredBest(count, filter), new FilteredBest(1, ItemFilter.ALL.without(history)));
    }

    @Override
    public float threshold() {
      return Math.min(passing.threshold(), unknown.threshold());
    }

    @Override
    public void offer(int item, float score) {
      passing.offer(item, score);
      if (score >= unknown.threshold()) {
        unknown.offer(item, score);
      }
    }
  }

  BlendedLists(Factors items, ItemLists neighbours, double share) {
    this.items = items;
    this.neighbours = new NeighbourSums(neighbours);
    this.share = share;
  }

  /**
   * Returns a user's list.
   *
   * @param all every item that passes the filter, if they are so few that the search kept none of
   *     them; else null
   */
  BestScores list(
      double[] features, int[] history, int count, BestProducts found, int @Nullable [] all) {
    double[] query = Arrays.copyOf(features, items.features().stride());
    neighbours.sumOver(history);
    int[] top = found.unknown.best().items();
    double best = top.length == 0 ? 0 : product(query, top[0]);
    double ofProduct = (1 - share) / (best > 0 ? best : 1);
    double ofSum = share / neighbours.bestSum();

    int[] first = all != null ? all : found.passing.best().items();
    BestScores list = new BestScores(count);
    offer(query, first, ofProduct, ofSum, list);
    if (all == null && first.length >= count) {
      double ceiling = ofProduct * product(query, first[first.length - 1]);
      ItemFilter filter = found.passing.filter();
      neighbours.forget(first);
      neighbours.forget(filter.excluded());
      // The best sums go first. They raise the list's threshold, which spares most of the others.
      int[] next = neighbours.best(count, filter::allows);
      offer(query, next, ofProduct, ofSum, list);
      neighbours.forget(next);
      next = neighbours.reaching((list.cut().threshold() - ceiling) / ofSum, filter::allows);
      offer(query, next, ofProduct, ofSum, list);
    }
    return list;
  }

  private double product(double[] query, int item) {
    kernels.dots(query, 0, items.features(), new int[] {item}, 0, 1, products);
    return products[0] + items.offset(item);
  }

  private void offer(double[] query, int[] some, double ofProduct, double ofSum, BestScores list) {
    for (int from = 0; from < some.length; from += Sweep.RUN) {
      int length = Math.min(Sweep.RUN, some.length - from);
      kernels.dots(query, 0, items.features(), some, from, length, products);
      for (int e = 0; e < length; e++) {
        int item = some[from + e];
        list.offer(
            item,
            (float)
                (ofProduct * (products[e] + items.offset(item)) + ofSum * neighbours.sum(item)));
      }
    }
  }
}
