package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Rescorer;
import rankfill.core.internal.model.Terms;

/**
 * Finds the best items for each query, which is a user or, for similar items, an item. A query that
 * is {@link Factors#UNKNOWN} gets the model's fall-back list, such as the popular items.
 *
 * <p>An {@link ItemFilter} limits each list, and changes no score.
 *
 * <p>The items are found in single precision, and then scored and ordered in double precision. Ties
 * go to the lower index. A search is immutable, so make it once and share it between threads.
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
  private final Candidates vectors;
  private final FixedRanking fallBack;

  /** Brings features to about unit size, so that floats hold scores of any scale. */
  private final double scale;

  /** What each item's features are multiplied by. */
  private final double[] scales;

  private TopK(Model model, boolean cosine) {
    this.cosine = cosine;
    terms = model.terms();
    items = model.items();
    fallBack = new FixedRanking(items.count(), item -> terms.fallBackScore(items, item));
    double size =
        Arrays.stream(items.spread().features()).sum() + Math.sqrt(items.spread().offset());
    scale = size > 0 ? 1 / Math.sqrt(size) : 1;
    scales = IntStream.range(0, items.count()).mapToDouble(c -> scale(items, c)).toArray();
    int rank = model.rank();
    vectors =
        new Candidates(
            items.count(),
            rank + 1,
            (c, k) -> k < rank ? scales[c] * items.feature(c, k) : scaledOffset(c));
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
    ItemFilter[] filter =
        IntStream.range(0, rows.length).mapToObj(filters).toArray(ItemFilter[]::new);
    Rescorer rescorer = cosine ? null : terms.rescorer(queries, items);
    IntPredicate few = q -> rescorer == null && allowsFew(filter[q]);
    int[] searched =
        IntStream.range(0, rows.length)
            .filter(q -> rows[q] != Factors.UNKNOWN && !few.test(q))
            .toArray();
    Iterator<Best> found =
        search(
            queries,
            Arrays.stream(searched).map(q -> rows[q]).toArray(),
            count,
            k -> filter[searched[k]],
            rescorer);
    return Iterators.range(
        0,
        rows.length,
        q -> {
          if (rows[q] == Factors.UNKNOWN) {
            return fallBack.list(count, filter[q]);
          }
          Best best = few.test(q) ? amongFew(queries, rows[q], count, filter[q]) : found.next();
          // A query without a direction is no more like one item than another.
          return cosine && queries.isZero(rows[q])
              ? new Best(rows[q], new int[0], new double[0])
              : best;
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

  /** Scores a group of queries against all items by one matrix product, and then the next group. */
  private Iterator<Best> search(
      Factors queries,
      int[] rows,
      int count,
      IntFunction<ItemFilter> filters,
      @Nullable Rescorer rescorer) {
    int group = Math.max(1, Math.min(vectors.group(), rows.length));
    FloatMatrix scores = vectors.newScores(Math.min(group, rows.length));
    return Iterators.range(
        0,
        rows.length,
        q -> {
          if (q % group == 0) {
            int[] some = Arrays.copyOfRange(rows, q, Math.min(rows.length, q + group));
            vectors.score(scaled(queries, some), 0, some.length, scores);
          }
          int at = q % group * scores.stride();
          if (rescorer != null) {
            rescorer.rescore(rows[q], scores.data(), at);
          }
          int[] found = select(scores.data(), at, count, filters.apply(q));
          return rescorer == null
              ? inDoublePrecision(queries, rows[q], found)
              : new Best(
                  rows[q],
                  found,
                  Arrays.stream(found).mapToDouble(c -> scores.data()[at + c]).toArray());
        });
  }

  private FloatMatrix scaled(Factors queries, int[] rows) {
    int rank = items.rank();
    double[] ofRows = Arrays.stream(rows).mapToDouble(row -> scale(queries, row)).toArray();
    return FloatMatrix.of(
        rows.length, rank + 1, (q, k) -> k < rank ? ofRows[q] * queries.feature(rows[q], k) : 1);
  }

  private int[] select(float[] scores, int at, int count, ItemFilter filter) {
    for (int item : filter.excluded()) {
      scores[at + item] = Float.NEGATIVE_INFINITY;
    }
    int[] allowed = filter.allowed();
    if (allowed == null) {
      return BestScores.of(scores, at, items.count(), count);
    }
    float[] ofAllowed = new float[allowed.length];
    for (int k = 0; k < allowed.length; k++) {
      ofAllowed[k] = scores[at + allowed[k]];
    }
    return BestScores.among(allowed, ofAllowed, count);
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
    double dot = 0;
    for (int k = 0; k < items.rank(); k++) {
      dot += queries.feature(row, k) * items.feature(item, k);
    }
    return dot * scale(queries, row) * scales[item];
  }

  /** What an id's features are multiplied by. For cosines, that gives them length 1. */
  private double scale(Factors factors, int index) {
    if (!cosine) {
      return scale;
    }
    double squares = 0;
    for (int k = 0; k < factors.rank(); k++) {
      squares += factors.feature(index, k) * factors.feature(index, k);
    }
    return squares > 0 ? 1 / Math.sqrt(squares) : 0;
  }
}
