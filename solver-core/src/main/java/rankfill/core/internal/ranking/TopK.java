package rankfill.core.internal.ranking;

import java.util.Arrays;
import java.util.Iterator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Rescorer;
import rankfill.core.internal.model.Terms;

/**
 * Finds the best items for each query, which is a user or, for similar items, an item. A query that
 * is {@link Factors#UNKNOWN} gets the model's fall-back list, such as the popular items.
 *
 * <p>The items are found in single precision, and then scored and ordered in double precision. Ties
 * go to the lower index. A search is immutable, so make it once and share it between threads.
 */
public final class TopK {
  /** One query's items, best first. */
  public record Best(int query, int[] candidates, double[] scores) {}

  private final Terms terms;
  private final Factors items;
  private final boolean cosine;
  private final Candidates vectors;
  private final FixedRanking fallBack;

  /** Brings features to about unit size, so that floats hold scores of any scale. */
  private final double scale;

  private TopK(Model model, boolean cosine) {
    this.cosine = cosine;
    terms = model.terms();
    items = model.items();
    fallBack = new FixedRanking(items.count(), item -> terms.fallBackScore(items, item));
    double size =
        Arrays.stream(items.spread().features()).sum() + Math.sqrt(items.spread().offset());
    scale = size > 0 ? 1 / Math.sqrt(size) : 1;
    double[] scales = IntStream.range(0, items.count()).mapToDouble(c -> scale(items, c)).toArray();
    int rank = model.rank();
    vectors =
        new Candidates(
            items.count(),
            rank + 1,
            (c, k) ->
                k < rank
                    ? scales[c] * items.feature(c, k)
                    : cosine ? 0 : scale * scale * items.offset(c));
  }

  /** Ranks the items for users, as the model's terms say. */
  public static TopK byScore(Model model) {
    return new TopK(model, false);
  }

  /** Ranks the items by the cosine of their features with one item's, which is left out. */
  public static TopK byCosine(Model model) {
    return new TopK(model, true);
  }

  /**
   * The lists of some queries, lazily and in their order.
   *
   * @param queries the model's own factors, a shard of them, or users that were just folded in
   * @param rows each query's index among those factors
   * @param excluded the items never to list, for each position in {@code rows}
   */
  public Iterator<Best> lists(Factors queries, int[] rows, int count, IntFunction<int[]> excluded) {
    int[] known = IntStream.range(0, rows.length).filter(q -> rows[q] != Factors.UNKNOWN).toArray();
    Iterator<Best> found =
        search(
            queries,
            Arrays.stream(known).map(q -> rows[q]).toArray(),
            count,
            k -> excluded.apply(known[k]));
    return Iterators.range(
        0,
        rows.length,
        q -> rows[q] == Factors.UNKNOWN ? fallBack.list(count, excluded.apply(q)) : found.next());
  }

  /** One query's list. */
  public Best list(Factors queries, int row, int count, int[] excluded) {
    return lists(queries, new int[] {row}, count, any -> excluded).next();
  }

  /** Scores a group of queries against all items by one matrix product, and then the next group. */
  private Iterator<Best> search(
      Factors queries, int[] rows, int count, IntFunction<int[]> excluded) {
    int group = Math.max(1, Math.min(vectors.group(), rows.length));
    FloatMatrix scores = vectors.newScores(Math.min(group, rows.length));
    Rescorer rescorer = cosine || rows.length == 0 ? null : terms.rescorer(queries, items);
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
          int[] found = select(scores.data(), at, rows[q], count, excluded.apply(q));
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
    double[] scales = Arrays.stream(rows).mapToDouble(row -> scale(queries, row)).toArray();
    return FloatMatrix.of(
        rows.length, rank + 1, (q, k) -> k < rank ? scales[q] * queries.feature(rows[q], k) : 1);
  }

  private int[] select(float[] scores, int at, int row, int count, int[] excluded) {
    for (int item : excluded) {
      scores[at + item] = Float.NEGATIVE_INFINITY;
    }
    if (cosine) {
      scores[at + row] = Float.NEGATIVE_INFINITY;
    }
    return BestScores.of(scores, at, items.count(), count);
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

  private double cosine(Factors queries, int row, int item) {
    double dot = 0;
    for (int k = 0; k < items.rank(); k++) {
      dot += queries.feature(row, k) * items.feature(item, k);
    }
    return dot * scale(queries, row) * scale(items, item);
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
