package rankfill.internal.lists;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.Lazy;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.fit.Explainer;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.FixedRanking;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.lists.ListOptions.ListKind;

/**
 * Makes the lists of many queries, which are users, items or baskets. The command line and Spark ML
 * both end here. A query is numbered by its place in the table of their ids. Threads may share a
 * lister.
 */
public final class Lister {
  /** The queries that one thread takes at a time. */
  public static final int BATCH = 512;

  private final ListOptions options;
  private final TopK search;
  private final Explainer explainer;
  private final FixedRanking popular;

  /** The queries' factors, and each query's row among them or {@link Factors#UNKNOWN}. */
  private final Factors factors;

  private final int[] rows;
  private final ItemFilter common;
  private final ItemSets excluded;
  private final ItemSets given;

  /**
   * Prepares plain lists, less some pairs.
   *
   * @param similar whether the queries are items, whose most similar ones are wanted
   */
  public Lister(Model model, Ids queries, int top, boolean similar, List<Chunk> exclude) {
    this(
        model,
        queries,
        ListOptions.plain(similar ? ListKind.SIMILAR : ListKind.BEST, top),
        new ListPairs(exclude, List.of()));
  }

  public Lister(Model model, Ids queries, ListOptions options, ListPairs pairs) {
    this.options = options;
    Ids items = model.ids(Side.ITEMS);
    search = options.kind().isForUsers() ? TopK.byScore(model) : TopK.byCosine(model);
    explainer = new Explainer(model, search, new Lazy<>(() -> FoldIn.of(model)));
    popular = new FixedRanking(items.size(), model.items()::popularity);
    Ids allowed = options.allowed();
    common = allowed == null ? ItemFilter.ALL : ItemFilter.ALL.only(items.locate(allowed));
    excluded = new ItemSets(queries, items, pairs.excluded());
    given = new ItemSets(queries, items, pairs.given());
    if (options.kind() == ListKind.BASKETS) {
      List<int[]> baskets = IntStream.range(0, queries.size()).mapToObj(given::of).toList();
      factors = search.basketQueries(baskets);
      rows = IntStream.range(0, queries.size()).toArray();
    } else {
      factors = model.factors(options.kind().querySide());
      rows = model.ids(options.kind().querySide()).locate(queries);
    }
  }

  public int batches() {
    return (rows.length + BATCH - 1) / BATCH;
  }

  /** A query's index in the model, or {@link Factors#UNKNOWN}. */
  public int index(int query) {
    return rows[query];
  }

  /** Makes something of each list of one batch and its query's number, lazily and in order. */
  public <R> Iterator<R> map(int batch, BiFunction<Integer, ItemList, R> result) {
    int from = batch * BATCH;
    int[] some = Arrays.copyOfRange(rows, from, Math.min(rows.length, from + BATCH));
    Iterator<TopK.Best> found = search.lists(factors, some, options.top(), q -> filter(from + q));
    return Iterators.range(
        from,
        from + some.length,
        query -> {
          TopK.Best best = found.next();
          return result.apply(
              query, ItemList.of(best, options.explain() ? explainer.reasons(best) : null));
        });
  }

  /** The same for the lists of all batches. */
  public <R> Iterator<R> map(BiFunction<Integer, ItemList, R> result) {
    return Iterators.flatMap(
        Iterators.range(0, batches(), batch -> batch), batch -> map(batch, result));
  }

  /** The items and scores of one batch's lists, each under its query's number. */
  public Iterator<TopK.Best> lists(int batch) {
    return map(batch, (query, list) -> new TopK.Best(query, list.items(), list.scores()));
  }

  private ItemFilter filter(int query) {
    ItemFilter filter = common.without(excluded.of(query));
    if (options.excludeKnown()) {
      filter = filter.without(KnownItems.of(factors, rows[query]));
    }
    return switch (options.kind()) {
      case BEST -> filter;
      case CANDIDATES -> filter.only(given.of(query));
      case SIMILAR ->
          rows[query] == Factors.UNKNOWN
              ? filter.only(new int[0])
              : filter.without(new int[] {rows[query]});
      case BASKETS -> filter.without(given.of(query));
    };
  }

  /** The baseline for a query's list: the most popular items that are not excluded for it. */
  public TopK.Best popular(int query) {
    return popular.list(options.top(), filter(query));
  }
}
