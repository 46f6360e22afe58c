package rankfill.internal.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;

/** Picks the report's examples from a model, or from one of its shards. */
public final class ExamplePicker {
  private static final int LENGTH = 5;

  /** Where the examples stand among the ids, from the fewest entries to the most. */
  private static final double[] USER_QUANTILES = {0.95, 0.65, 0.35, 0.05};

  private static final double[] ITEM_QUANTILES = {1, 0.99, 0.95, 0.8};

  private ExamplePicker() {}

  /** The users whose lists are shown. */
  public static Ids users(Model model) {
    return pick(model, Side.USERS, USER_QUANTILES);
  }

  /** The examples, given the training entries of {@link #users}, which their lists leave out. */
  public static Examples examples(Model model, List<Chunk> theirEntries) {
    return new Examples(
        sampleLists(model, users(model), Side.USERS, theirEntries),
        model.rank() == 0
            ? List.of()
            : sampleLists(model, pick(model, Side.ITEMS, ITEM_QUANTILES), Side.ITEMS, List.of()));
  }

  private static Ids pick(Model model, Side side, double[] quantiles) {
    Factors factors = model.factors(side);
    long[] byCount = new long[factors.count()];
    for (int index = 0; index < byCount.length; index++) {
      byCount[index] = (long) factors.entries(index) << 32 | index;
    }
    Arrays.sort(byCount);
    Ids picked = new Ids();
    for (double quantile : quantiles) {
      picked.addAny(model.ids(side).get((int) byCount[(int) (quantile * (byCount.length - 1))]));
    }
    return picked;
  }

  private static List<Examples.SampleList> sampleLists(
      Model model, Ids queries, Side side, List<Chunk> exclude) {
    Lister lister = new Lister(model, queries, LENGTH, side == Side.ITEMS, exclude);
    List<Examples.SampleList> sampleLists = new ArrayList<>();
    for (var lists = lister.lists(0); lists.hasNext(); ) {
      TopK.Best best = lists.next();
      List<String> items = new ArrayList<>();
      for (int item : best.candidates()) {
        items.add(model.ids(Side.ITEMS).get(item).toString());
      }
      sampleLists.add(
          new Examples.SampleList(
              queries.get(best.query()).toString(),
              model.factors(side).entries(lister.index(best.query())),
              List.copyOf(items),
              history(queries.get(best.query()), exclude, model.terms().isImplicit())));
    }
    return List.copyOf(sampleLists);
  }

  /** An entry of a user's history. */
  private record HistoryEntry(String item, double value, double time) {}

  /** A user's highest rated items, or for events the latest ones. Ties go by the items' ids. */
  private static List<String> history(Object user, List<Chunk> chunks, boolean implicit) {
    List<HistoryEntry> known = new ArrayList<>();
    for (Chunk chunk : chunks) {
      Triples entries = chunk.entries;
      int index = chunk.users.indexOf(user);
      for (int e = 0; e < entries.size(); e++) {
        if (entries.user(e) == index && !entries.disliked(e)) {
          double time = entries.timed() ? entries.time(e) : 0;
          String item = chunk.items.get(entries.item(e)).toString();
          known.add(new HistoryEntry(item, implicit ? 0 : entries.value(e), time));
        }
      }
    }
    known.sort(
        Comparator.comparingDouble(HistoryEntry::value)
            .thenComparingDouble(HistoryEntry::time)
            .reversed()
            .thenComparing(HistoryEntry::item, Ids.TEXT_ORDER));
    return known.stream().map(HistoryEntry::item).distinct().limit(LENGTH).toList();
  }
}
