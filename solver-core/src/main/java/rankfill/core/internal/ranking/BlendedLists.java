package rankfill.core.internal.ranking;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.kernel.KernelChoice;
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
  private static final boolean FUSED = KernelChoice.fallbackReason() == null;

  /** A best product below this is rounding. */
  private static final float LEAST_BEST = 1e-9f;

  private final Factors items;
  private final NeighbourSums neighbours;
  private final double share;

  /** What the search has multiplied all features by. */
  private final double scale;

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

  BlendedLists(Factors items, ItemLists neighbours, double share, double scale) {
    this.scale = scale;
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
    float[] query = FloatMatrix.of(1, features.length, (row, k) -> scale * features[k]).data();
    neighbours.sumOver(history);
    float[] top = found.unknown.best().scores();
    float ofProduct = (float) (1 - share) / (top.length > 0 && top[0] > LEAST_BEST ? top[0] : 1);
    float ofSum = (float) share / neighbours.bestSum();

    int[] first = all != null ? all : found.passing.best().items();
    float[] products = all != null ? products(query, all) : found.passing.best().scores();
    BestScores list = new BestScores(count);
    offer(first, products, ofProduct, ofSum, list);
    if (all == null && first.length >= count) {
      double ceiling = ofProduct * products[first.length - 1];
      ItemFilter filter = found.passing.filter();
      neighbours.forget(first);
      neighbours.forget(filter.excluded());
      // The best sums go first. They raise the list's threshold, which spares most of the others.
      int[] next = neighbours.best(count, filter::allows);
      offer(next, products(query, next), ofProduct, ofSum, list);
      neighbours.forget(next);
      double least = Math.nextDown(list.cut().threshold());
      next = neighbours.reaching((least - ceiling) / ofSum, filter::allows);
      offer(next, products(query, next), ofProduct, ofSum, list);
    }
    return list;
  }

  private void offer(int[] some, float[] products, float ofProduct, float ofSum, BestScores list) {
    for (int k = 0; k < some.length; k++) {
      list.offer(some[k], ofProduct * products[k] + ofSum * neighbours.sum(some[k]));
    }
  }

  /**
   * Some items' products, rounded step by step as the search rounds them. Items that have the same
   * users tie but for rounding, and so keep their order however they are found. Four sums run at a
   * time, so that none waits for the one before.
   */
  private float[] products(float[] query, int[] some) {
    double[] cells = items.features().data();
    int stride = items.features().stride();
    int last = some.length - 1;
    float[] products = new float[some.length + 3];
    for (int e = 0; e <= last; e += 4) {
      int row0 = some[e] * stride;
      int row1 = some[Math.min(e + 1, last)] * stride;
      int row2 = some[Math.min(e + 2, last)] * stride;
      int row3 = some[Math.min(e + 3, last)] * stride;
      float sum0 = 0;
      float sum1 = 0;
      float sum2 = 0;
      float sum3 = 0;
      for (int k = 0; k < items.rank(); k++) {
        sum0 = plusProduct(sum0, query[k], cells[row0 + k]);
        sum1 = plusProduct(sum1, query[k], cells[row1 + k]);
        sum2 = plusProduct(sum2, query[k], cells[row2 + k]);
        sum3 = plusProduct(sum3, query[k], cells[row3 + k]);
      }
      products[e] = sum0;
      products[e + 1] = sum1;
      products[e + 2] = sum2;
      products[e + 3] = sum3;
    }
    for (int e = 0; e <= last; e++) {
      products[e] += (float) (scale * scale * items.offset(some[e]));
    }
    return products;
  }

  private float plusProduct(float sum, float ofUser, double ofItem) {
    float scaled = (float) (scale * ofItem);
    return FUSED ? Math.fma(ofUser, scaled, sum) : sum + ofUser * scaled;
  }
}
