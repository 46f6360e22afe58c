package rankfill.core.internal.implicit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.ranking.BestScores;
import rankfill.core.internal.ranking.NeighbourSums;
import rankfill.core.internal.ranking.PrunedSearch;
import rankfill.core.internal.ranking.RankingSums;

/**
 * Judges factors by how well they rank the entries that are held back, as NDCG@20. Only a bounded
 * sample of the users takes part, so their histories and features can travel to wherever the items
 * lie.
 */
final class Validation {
  private static final int TOP = 20;

  /**
   * Adjustments are compared on each user's so many best items by the factors, and as many by the
   * neighbours. They move too few other items into the top to change the choice.
   */
  private static final int SHORTLIST = 32;

  /** A popularity exponent moves items further. */
  private static final int LONG_SHORTLIST = 60;

  /** Beyond a user's so many best neighbour sums, a sum counts as 0. */
  private static final int KEPT_SUMS = 150;

  /** How lists are made from the factors: see {@link ImplicitWeights}. */
  record ScoreAdjustment(double popularityExponent, double blend) {
    static final ScoreAdjustment PLAIN = new ScoreAdjustment(0, 0);
  }

  private final Engine engine;
  private final Events rest;
  private final RowCounts itemCounts;

  /** The users with entries held back, those entries, and their others. */
  private final int[] users;

  private final ItemLists wanted;
  private final ItemLists known;

  /** Holds back some of the entries that a problem has. */
  Validation(Engine engine, Events all, long seed) {
    this.engine = engine;
    HeldBack heldBack = HeldBack.of(seed, all.activeUsers());
    Histories sample = Histories.ofSample(engine, heldBack);
    IntStream.Builder judging = IntStream.builder();
    List<int[]> held = new ArrayList<>();
    List<int[]> others = new ArrayList<>();
    for (int k = 0; k < sample.users().length; k++) {
      int user = sample.users()[k];
      int[] items = sample.items().items(k);
      int[] hidden = new int[items.length];
      int hiddenCount = 0;
      int kept = 0;
      for (int item : items) {
        if (heldBack.holds(user, item) && !all.leftOut().isSetAside(user, item)) {
          hidden[hiddenCount++] = item;
        } else {
          items[kept++] = item;
        }
      }
      if (hiddenCount > 0) {
        judging.add(user);
        held.add(Arrays.copyOf(hidden, hiddenCount));
        others.add(Arrays.copyOf(items, kept));
      }
    }
    users = judging.build().toArray();
    wanted = ItemLists.of(held);
    known = ItemLists.of(others);
    int[] ofEntries = new int[wanted.items().length];
    for (int k = 0; k < users.length; k++) {
      Arrays.fill(ofEntries, wanted.start()[k], wanted.start()[k + 1], users[k]);
    }
    rest = all.without(heldBack, new BySide<>(ofEntries, wanted.items()));
    itemCounts = RowCounts.whole(rest.counts(Side.ITEMS));
  }

  /** How many entries are held back. */
  int entries() {
    return wanted.items().length;
  }

  /** The problem without the entries that are held back. */
  Events rest() {
    return rest;
  }

  /**
   * For each user who judges, the new items with the best neighbour sums, which are their weights
   * and are divided by the best one. They do not depend on the factors, so all trials share them.
   */
  ItemLists bestNeighbourSums(ItemLists neighbours) {
    return RowData.<ItemLists>joined(
        engine
            .workers()
            .strips(
                users.length,
                (from, to) -> {
                  NeighbourSums sums = new NeighbourSums(neighbours);
                  List<ItemLists> rows = new ArrayList<>();
                  for (int k = from; k < to; k++) {
                    rows.add(bestSums(sums, known.items(k)));
                  }
                  return RowData.joined(rows);
                }));
  }

  private static ItemLists bestSums(NeighbourSums sums, int[] history) {
    sums.sumOver(history);
    sums.forget(history);
    int[] items = sums.best(KEPT_SUMS, item -> true);
    float[] weights = new float[items.length];
    for (int k = 0; k < items.length; k++) {
      weights[k] = sums.sum(items[k]) / sums.bestSum();
    }
    return new ItemLists(new int[] {0, items.length}, items, weights);
  }

  /**
   * The NDCG under each adjustment.
   *
   * @param sums see {@link #bestNeighbourSums}; null if no adjustment has a blend. Otherwise the
   *     driver must hold the items
   */
  double[] ndcg(FactorPair factors, List<ScoreAdjustment> adjustments, @Nullable ItemLists sums) {
    FloatMatrix queries = queries(factors);
    // The shortlists are made at the mean exponent, so that they favour neither a low nor a high
    // one.
    double middle =
        adjustments.stream()
            .mapToDouble(ScoreAdjustment::popularityExponent)
            .average()
            .orElseThrow();
    FactorPair scaled = middle == 0 ? factors : scaledByPopularity(factors, middle);
    int length = middle != 0 ? LONG_SHORTLIST : sums != null ? SHORTLIST : TOP;
    ItemLists byFactors = shortlists(queries, scaled, length);
    Map<Double, double[]> byExponent = new HashMap<>();
    List<double[]> itemScales =
        adjustments.stream()
            .map(
                some ->
                    byExponent.computeIfAbsent(
                        some.popularityExponent(),
                        power -> Weighting.relative(itemCounts, power - middle)))
            .toList();
    List<double[]> parts =
        engine
            .workers()
            .strips(
                users.length,
                (from, to) -> {
                  Shortlist list = new Shortlist(itemCounts.counts().length, length);
                  RankingSums[] figures = new RankingSums[adjustments.size()];
                  Arrays.setAll(figures, a -> new RankingSums(TOP));
                  for (int k = from; k < to; k++) {
                    list.start(byFactors, k);
                    if (sums != null) {
                      list.addNeighbours(sums, queries, k, scaled.items().whole());
                    }
                    int[] hits = wanted.items(k);
                    for (int a = 0; a < figures.length; a++) {
                      figures[a].add(
                          list.top(TOP, itemScales.get(a), adjustments.get(a).blend()),
                          hits,
                          hits.length);
                    }
                  }
                  return Arrays.stream(figures)
                      .mapToDouble(sum -> sum.ndcg() * (to - from) / users.length)
                      .toArray();
                });
    return parts.stream().reduce(new double[adjustments.size()], Rows::add);
  }

  /**
   * The standard error of the difference between two factors' NDCGs. It is small if their lists are
   * alike, since the same users judge both.
   */
  double pairedError(FactorPair first, FactorPair second) {
    ItemLists ofFirst = shortlists(queries(first), first, TOP);
    ItemLists ofSecond = shortlists(queries(second), second, TOP);
    RankingSums sums = new RankingSums(TOP);
    double squares = 0;
    for (int k = 0; k < users.length; k++) {
      int[] hits = wanted.items(k);
      double difference =
          sums.add(ofFirst.items(k), hits, hits.length)
              - sums.add(ofSecond.items(k), hits, hits.length);
      squares += difference * difference;
    }
    return Math.sqrt(squares) / users.length;
  }

  private FactorPair scaledByPopularity(FactorPair factors, double exponent) {
    return factors.with(
        Side.ITEMS,
        factors
            .items()
            .zip(
                Weighting.relative(rest.counts(Side.ITEMS), exponent),
                (piece, scales, span) -> {
                  FloatMatrix scaled = piece.slice(0, piece.rows());
                  for (int row = 0; row < scales.length; row++) {
                    scaled.scaleRow(row, (float) scales[row]);
                  }
                  return scaled;
                }));
  }

  /** The features of the users who judge. */
  private FloatMatrix queries(FactorPair factors) {
    int[] sampled = users;
    return factors
        .users()
        .reduce(
            (piece, span) ->
                piece.select(
                    Arrays.stream(sampled)
                        .map(user -> user - span.first())
                        .filter(row -> row >= 0 && row < span.count())
                        .toArray()),
            (earlier, later) -> RowData.joined(List.of(earlier, later)));
  }

  /** Each user's best new items, with their products as the weights. */
  private ItemLists shortlists(FloatMatrix queries, FactorPair factors, int length) {
    ItemLists histories = known;
    int width = factors.width();
    return factors
        .items()
        .reduce(
            (piece, span) ->
                bestOf(new PrunedSearch(piece, width), span, queries, histories, length),
            (earlier, later) -> merged(earlier, later, length));
  }

  private static ItemLists bestOf(
      PrunedSearch search, Span span, FloatMatrix queries, ItemLists histories, int length) {
    BestScores[] best = new BestScores[queries.rows()];
    Arrays.setAll(best, k -> new BestScores(length));
    span.workers()
        .forEach(
            (best.length + PrunedSearch.GROUP - 1) / PrunedSearch.GROUP,
            group -> {
              int from = group * PrunedSearch.GROUP;
              int to = Math.min(best.length, from + PrunedSearch.GROUP);
              NewItems[] sinks = new NewItems[to - from];
              Arrays.setAll(
                  sinks,
                  q -> new NewItems(best[from + q], histories.items(from + q), span.first()));
              search.search(queries.slice(from, to), sinks);
            });
    return BestScores.asLists(best);
  }

  /** Keeps the best of a piece's items that are not in a sorted history. */
  private record NewItems(BestScores best, int[] history, int firstItem)
      implements PrunedSearch.ScoreSink {
    @Override
    public float threshold() {
      return best.threshold();
    }

    @Override
    public void offer(int row, float score) {
      if (Arrays.binarySearch(history, firstItem + row) < 0) {
        best.offer(firstItem + row, score);
      }
    }
  }

  private static ItemLists merged(ItemLists earlier, ItemLists later, int length) {
    BestScores[] best = new BestScores[earlier.rows()];
    for (int k = 0; k < best.length; k++) {
      best[k] = new BestScores(length);
      for (ItemLists part : List.of(earlier, later)) {
        for (int e = part.start()[k]; e < part.start()[k + 1]; e++) {
          best[k].offer(part.items()[e], part.weights()[e]);
        }
      }
    }
    return BestScores.asLists(best);
  }
}
