package rankfill.internal.metrics;

import static rankfill.internal.summary.Assessment.MODEL;
import static rankfill.internal.summary.Assessment.OWN_HISTORY;
import static rankfill.internal.summary.Assessment.POPULARITY;
import static rankfill.internal.summary.Assessment.TRENDING;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.FixedRanking;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TimedBaselines;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.lists.KnownItems;
import rankfill.internal.lists.Lister;

/**
 * Makes the lists by which a model with times is judged, for the model and for its baselines. Each
 * user gets a list of new items, and one that may hold known items too. Threads may share this.
 */
final class TimedLists {
  private final Factors factors;
  private final int[] rows;
  private final int top;
  private final ItemSets given;
  private final TopK search;
  private final FixedRanking popular;
  private final TimedBaselines baselines;

  /**
   * One user's lists, by the name of the model or the baseline.
   *
   * @param query the user's place among the ids that were asked for
   * @param row the user's index in the model
   * @param isNew lets the items pass that the user has not had
   */
  record UserLists(
      int query,
      int row,
      ItemFilter isNew,
      Map<String, int[]> ofNewItems,
      Map<String, int[]> withRepeats) {}

  /** Known items are those of the model's own histories, and these further pairs. */
  TimedLists(Model model, Ids users, int top, List<Chunk> known) {
    this.top = top;
    factors = model.users();
    rows = model.ids(Side.USERS).locate(users);
    given = new ItemSets(users, model.ids(Side.ITEMS), known);
    search = TopK.byScore(model);
    popular = new FixedRanking(model.items().count(), model.items()::popularity);
    baselines = new TimedBaselines(model.items());
  }

  List<UserLists> of(int batch) {
    int from = batch * Lister.BATCH;
    int[] some = Arrays.copyOfRange(rows, from, Math.min(rows.length, from + Lister.BATCH));
    ItemFilter[] isNew = new ItemFilter[some.length];
    Arrays.setAll(
        isNew,
        q -> ItemFilter.ALL.without(given.of(from + q)).without(KnownItems.of(factors, some[q])));
    // One search for a longer list gives both lists, unless known items fill too much of it.
    int[][] any = new int[some.length][];
    int[][] fresh = new int[some.length][];
    Iterator<TopK.Best> lists = search.lists(factors, some, 2 * top, q -> ItemFilter.ALL);
    for (int q = 0; q < some.length; q++) {
      int[] longer = lists.next().candidates();
      any[q] = Arrays.stream(longer).limit(top).toArray();
      fresh[q] = Arrays.stream(longer).filter(isNew[q]::allows).limit(top).toArray();
    }
    int[] again = IntStream.range(0, some.length).filter(q -> fresh[q].length < top).toArray();
    lists =
        search.lists(
            factors, Arrays.stream(again).map(q -> some[q]).toArray(), top, k -> isNew[again[k]]);
    for (int q : again) {
      fresh[q] = lists.next().candidates();
    }
    return IntStream.range(0, some.length)
        .mapToObj(q -> withBaselines(from + q, isNew[q], fresh[q], any[q]))
        .toList();
  }

  private UserLists withBaselines(int query, ItemFilter isNew, int[] fresh, int[] any) {
    int[] trending = baselines.trending(top, isNew);
    return new UserLists(
        query,
        rows[query],
        isNew,
        Map.of(
            MODEL, fresh,
            POPULARITY, popular.list(top, isNew).candidates(),
            TRENDING, trending,
            OWN_HISTORY, trending),
        Map.of(
            MODEL, any,
            POPULARITY, popular.list(top, ItemFilter.ALL).candidates(),
            TRENDING, baselines.trending(top, ItemFilter.ALL),
            OWN_HISTORY, baselines.ownHistory(factors, rows[query], top)));
  }
}
