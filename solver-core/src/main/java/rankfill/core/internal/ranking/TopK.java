package rankfill.core.internal.ranking;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Terms;

/**
 * Finds the best items for each query, which is a user or, for similar items, an item. A query that
 * is {@link Factors#UNKNOWN} gets the model's fall-back list, such as the popular items.
 *
 * <p>An {@link ItemFilter} limits each list, and changes no score. An item that a user disliked is
 * never listed.
 *
 * <p>The items are found in single precision, and then scored and ordered in double precision. Ties
 * go to the lower index. Preparing the items takes a while, so make a search once and share it
 * between threads.
 */
public final class TopK {
  /** One query's items, best first. */
  public record Best(int query, int[] candidates, double[] scores) {}

  /** Scoring items one by one beats the product with all, if at most this share is allowed. */
  private static final double FEW_ALLOWED = 0.1;

  /** The most rows that the kernels take at a time. */
  private static final int RUN = 64;

  private final Terms terms;
  private final Factors items;
  private final boolean cosine;
  private final boolean hasOffsets;
  private final FixedRanking fallBack;

  /** Brings features to about unit size, so that floats hold scores of any scale. */
  private final double scale;

  /** What each item's features are multiplied by. */
  private final double[] scales;

  // These are made when they are first needed.
  private @Nullable PrunedSearch byNorm;
  private @Nullable Ranker ranker;

  /** One list that is asked for, at its place in a group of queries. */
  private record ListQuery(int place, int row, int count, ItemFilter filter) {}

  private TopK(Model model, boolean cosine) {
    this.cosine = cosine;
    terms = model.terms();
    items = model.items();
    fallBack = new FixedRanking(items.count(), items::popularity);
    double size =
        Arrays.stream(items.spread().features()).sum() + Math.sqrt(items.spread().offset());
    scale = size > 0 ? 1 / Math.sqrt(size) : 1;
    scales = IntStream.range(0, items.count()).mapToDouble(c -> scale(items, c)).toArray();
    hasOffsets = IntStream.range(0, items.count()).anyMatch(item -> scaledOffset(item) != 0);
  }

  /** Ranks the items for users, as the model's terms say. */
  public static TopK byScore(Model model) {
    return new TopK(model, false);
  }

  /** Ranks the items by the cosine of their features with a query's, such as an item's. */
  public static TopK byCosine(Model model) {
    return new TopK(model, true);
  }

  /**
   * The lists of some queries, lazily and in their order.
   *
   * @param queries the model's own factors, a shard of them, or users that were just folded in
   * @param rows each query's index among those factors
   * @param filters the items that may be listed, for each position in {@code rows}
   */
  public Iterator<Best> lists(
      Factors queries, int[] rows, int count, IntFunction<ItemFilter> filters) {
    EventLog log = cosine ? null : queries.get(Extra.EVENTS);
    IntFunction<ItemFilter> liked =
        log == null ? filters : q -> filters.apply(q).without(log.dislikes(rows[q]));
    Ranker byTime = ranker();
    return byTime != null
        ? byTime.lists(queries, rows, count, liked)
        : byFactors(queries, rows, count, liked);
  }

  /** What orders the lists if the model has times, and otherwise null. */
  public synchronized @Nullable Ranker ranker() {
    // To list users for an item, the model's two sides are swapped. It then lacks the signals of
    // time, and ranks by the factors alone.
    if (ranker == null
        && !cosine
        && terms instanceof RankerTerms timed
        && items.get(Extra.ACTIVITY) != null) {
      ranker = new Ranker(timed.weights(), items);
    }
    return ranker;
  }

  private Iterator<Best> byFactors(
      Factors queries, int[] rows, int count, IntFunction<ItemFilter> filters) {
    BlendedLists blend = cosine ? null : blendOf(queries);
    int group = PrunedSearch.GROUP;
    Best[] lists = new Best[Math.min(group, rows.length)];
    return Iterators.range(
        0,
        rows.length,
        q -> {
          if (q % group == 0) {
            List<ListQuery> open = new ArrayList<>();
            for (int place = 0; place < Math.min(group, rows.length - q); place++) {
              ListQuery query =
                  new ListQuery(
                      place,
                      rows[q + place],
                      Math.min(count, items.count()),
                      filters.apply(q + place));
              lists[place] = withoutSearch(queries, query, blend == null);
              if (lists[place] == null) {
                open.add(query);
              }
            }
            if (blend != null) {
              blended(queries, open, blend, lists);
            } else {
              byProduct(queries, open, lists);
            }
          }
          return lists[q % group];
        });
  }

  /** One query's list. */
  public Best list(Factors queries, int row, int count, ItemFilter filter) {
    return lists(queries, new int[] {row}, count, any -> filter).next();
  }

  /**
   * For a search by cosine, a query for each basket of items. It is the sum of their directions, so
   * each item counts the same, and the list goes by the mean of the cosines with them.
   */
  public Factors basketQueries(List<int[]> baskets) {
    Matrix sums = new Matrix(baskets.size(), items.rank());
    for (int b = 0; b < baskets.size(); b++) {
      int[] basket = baskets.get(b);
      for (int item : basket) {
        // A single item stays as it is, so that its list is that of the item to the last bit.
        double weight = basket.length == 1 ? 1 : scales[item];
        for (int k = 0; k < items.rank(); k++) {
          sums.set(b, k, sums.get(b, k) + weight * items.feature(item, k));
        }
      }
    }
    return Factors.exact(sums);
  }

  private boolean allowsFew(ItemFilter filter) {
    int[] allowed = filter.allowed();
    return allowed != null && allowed.length <= FEW_ALLOWED * items.count();
  }

  /** Scores the items that pass a filter, and no others. */
  private Best amongFew(Factors queries, int row, int count, ItemFilter filter) {
    int[] passing = filter.passing(items.count());
    Matrix features = items.features();
    double[] query = Arrays.copyOf(queries.features(row), features.stride());
    double queryScale = scale(queries, row);
    Kernels kernels = KernelChoice.create();
    double[] dots = new double[RUN];
    float[] scores = new float[passing.length];
    for (int from = 0; from < passing.length; from += RUN) {
      int length = Math.min(RUN, passing.length - from);
      kernels.dots(query, 0, features, passing, from, length, dots);
      for (int e = 0; e < length; e++) {
        int item = passing[from + e];
        scores[from + e] = (float) (queryScale * scales[item] * dots[e] + scaledOffset(item));
      }
    }
    return inDoublePrecision(queries, row, BestScores.among(passing, scores, count));
  }

  /**
   * Returns the list of a query that needs no search among all items, or else null.
   *
   * @param plain whether lists go by the factors alone
   */
  private @Nullable Best withoutSearch(Factors queries, ListQuery query, boolean plain) {
    if (query.row == Factors.UNKNOWN || (!cosine && isBlank(queries, query.row, plain))) {
      return fallBack.list(query.count, query.filter);
    }
    if (cosine && queries.isZero(query.row)) {
      // A query without a direction is no more like one item than another.
      return new Best(query.row, new int[0], new double[0]);
    }
    return plain && allowsFew(query.filter)
        ? amongFew(queries, query.row, query.count, query.filter)
        : null;
  }

  /** Whether an implicit model knows this user, but has nothing by which to rank items for them. */
  private boolean isBlank(Factors users, int row, boolean plain) {
    ItemLists histories = users.get(Extra.LISTS);
    return terms.isImplicit()
        && !hasOffsets
        && users.isZero(row)
        && (plain || histories == null || histories.items(row).length == 0);
  }

  private @Nullable BlendedLists blendOf(Factors queries) {
    ItemLists neighbours = items.get(Extra.LISTS);
    double share = terms.isImplicit() ? terms.implicit().weights().blend() : 0;
    return share == 0 || neighbours == null || queries.get(Extra.LISTS) == null
        ? null
        : new BlendedLists(items, neighbours, share, scale);
  }

  private void byProduct(Factors queries, List<ListQuery> open, Best[] lists) {
    FilteredBest[] found =
        open.stream()
            .map(query -> new FilteredBest(query.count, query.filter))
            .toArray(FilteredBest[]::new);
    search(queries, open, found);
    for (int q = 0; q < found.length; q++) {
      ListQuery query = open.get(q);
      lists[query.place] = inDoublePrecision(queries, query.row, found[q].best().items());
    }
  }

  private void blended(Factors queries, List<ListQuery> open, BlendedLists blend, Best[] lists) {
    ItemLists histories = requireNonNull(queries.get(Extra.LISTS));
    BlendedLists.BestProducts[] found =
        open.stream()
            .map(
                query ->
                    new BlendedLists.BestProducts(
                        allowsFew(query.filter) ? 0 : query.count,
                        query.filter,
                        histories.items(query.row)))
            .toArray(BlendedLists.BestProducts[]::new);
    search(queries, open, found);
    for (int q = 0; q < found.length; q++) {
      ListQuery query = open.get(q);
      int[] few = allowsFew(query.filter) ? query.filter.passing(items.count()) : null;
      BestScores list =
          blend.list(
              queries.features(query.row), histories.items(query.row), query.count, found[q], few);
      float[] scores = list.scores();
      lists[query.place] =
          new Best(
              query.row,
              list.items(),
              IntStream.range(0, scores.length).mapToDouble(k -> scores[k]).toArray());
    }
  }

  private void search(Factors queries, List<ListQuery> open, PrunedSearch.ScoreSink[] sinks) {
    if (!open.isEmpty()) {
      byNorm().search(scaled(queries, open), sinks);
    }
  }

  private synchronized PrunedSearch byNorm() {
    if (byNorm == null) {
      int rank = items.rank();
      FloatMatrix vectors = new FloatMatrix(items.count(), rank + 1);
      for (int item = 0; item < items.count(); item++) {
        setScaled(vectors, item, items, item, scales[item], scaledOffset(item));
      }
      byNorm = new PrunedSearch(vectors, rank + 1);
    }
    return byNorm;
  }

  /** The queries' vectors. Their last term multiplies the item's offset. */
  private FloatMatrix scaled(Factors queries, List<ListQuery> open) {
    FloatMatrix vectors = new FloatMatrix(open.size(), items.rank() + 1);
    // Without offsets that term would only lengthen the query, and so weaken the pruning.
    double ofOffset = hasOffsets ? 1 : 0;
    for (int q = 0; q < open.size(); q++) {
      int row = open.get(q).row;
      setScaled(vectors, q, queries, row, scale(queries, row), ofOffset);
    }
    return vectors;
  }

  private static void setScaled(
      FloatMatrix vectors, int to, Factors factors, int from, double scale, double last) {
    Matrix features = factors.features();
    for (int k = 0; k < factors.rank(); k++) {
      vectors.set(to, k, scale * features.get(from, k));
    }
    vectors.set(to, factors.rank(), last);
  }

  /** Sorts by insertion, because the order in single precision is nearly right. */
  private Best inDoublePrecision(Factors queries, int row, int[] found) {
    double[] scores = new double[found.length];
    for (int k = 0; k < found.length; k++) {
      int item = found[k];
      double score = cosine ? cosine(queries, row, item) : terms.score(queries, row, items, item);
      int at = k;
      for (;
          at > 0 && (scores[at - 1] < score || (scores[at - 1] == score && found[at - 1] > item));
          at--) {
        scores[at] = scores[at - 1];
        found[at] = found[at - 1];
      }
      scores[at] = score;
      found[at] = item;
    }
    return new Best(row, found, scores);
  }

  private double scaledOffset(int item) {
    return cosine ? 0 : scale * scale * items.offset(item);
  }

  private double cosine(Factors queries, int row, int item) {
    return queries.dot(row, items, item) * scale(queries, row) * scales[item];
  }

  /** What an id's features are multiplied by. For cosines, that gives them length 1. */
  private double scale(Factors factors, int index) {
    if (!cosine) {
      return scale;
    }
    double squares = factors.dot(index, factors, index);
    return squares > 0 ? 1 / Math.sqrt(squares) : 0;
  }
}
