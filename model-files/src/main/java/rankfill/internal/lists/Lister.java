package rankfill.internal.lists;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.FixedRanking;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;

/**
 * Makes the lists of some queries, which are the ids of users or, for similar items, of items. A
 * query is numbered by its place in the table of those ids. Threads may share a lister.
 */
public final class Lister {
  /** The queries that one thread takes at a time. */
  public static final int BATCH = 512;

  private final Factors factors;
  private final TopK search;
  private final int top;
  private final boolean similar;
  private final int[] indices;
  private final ItemSets excluded;
  private final FixedRanking popular;

  /**
   * Prepares the search.
   *
   * @param similar whether the queries are items, whose most similar ones are wanted
   * @param exclude pairs to leave out
   */
  public Lister(Model model, Ids queries, int top, boolean similar, List<Chunk> exclude) {
    Side side = similar ? Side.ITEMS : Side.USERS;
    this.similar = similar;
    this.top = top;
    factors = model.factors(side);
    search = similar ? TopK.byCosine(model) : TopK.byScore(model);
    indices = model.ids(side).locate(queries);
    excluded = new ItemSets(queries, model.ids(Side.ITEMS), exclude);
    popular = new FixedRanking(model.items().count(), model.items()::popularity);
  }

  public int batches() {
    return (indices.length + BATCH - 1) / BATCH;
  }

  /** A query's index in the model, or {@link Factors#UNKNOWN}. */
  public int index(int query) {
    return indices[query];
  }

  /** The lists of one batch of queries, in their order and under their numbers. */
  public Iterator<TopK.Best> lists(int batch) {
    int from = batch * BATCH;
    int[] rows = Arrays.copyOfRange(indices, from, Math.min(indices.length, from + BATCH));
    Iterator<TopK.Best> found =
        search.lists(
            factors,
            rows,
            top,
            q -> filter(from + q).without(similar ? new int[] {rows[q]} : new int[0]));
    return Iterators.range(
        0,
        rows.length,
        q -> {
          TopK.Best best = found.next();
          return new TopK.Best(from + q, best.candidates(), best.scores());
        });
  }

  private ItemFilter filter(int query) {
    return ItemFilter.ALL.without(excluded.of(query));
  }

  /** The baseline for a query's list: the most popular items that are not excluded for it. */
  public TopK.Best popular(int query) {
    return popular.list(top, filter(query));
  }
}
