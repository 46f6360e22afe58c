package rankfill.internal.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;

/** Picks the report's examples from a model, or from one of its shards. */
public final class Sampler {
  private static final int LENGTH = 5;

  /** Where the examples stand among the ids, from the fewest entries to the most. */
  private static final double[] USER_QUANTILES = {0.95, 0.65, 0.35, 0.05};

  private static final double[] ITEM_QUANTILES = {1, 0.99, 0.95, 0.8};

  private Sampler() {}

  /** The users whose lists are shown. */
  public static Ids users(Model model) {
    return pick(model, Side.USERS, USER_QUANTILES);
  }

  /** The examples, given the training entries of {@link #users}, which their lists leave out. */
  public static Examples examples(Model model, List<Chunk> theirEntries) {
    return new Examples(
        listings(model, users(model), Side.USERS, theirEntries),
        model.rank() == 0
            ? List.of()
            : listings(model, pick(model, Side.ITEMS, ITEM_QUANTILES), Side.ITEMS, List.of()));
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

  private static List<Examples.Listing> listings(
      Model model, Ids askers, Side side, List<Chunk> exclude) {
    Lister lister = new Lister(model, askers, LENGTH, side == Side.ITEMS, exclude);
    List<Examples.Listing> listings = new ArrayList<>();
    for (var lists = lister.lists(0); lists.hasNext(); ) {
      TopK.Best best = lists.next();
      List<String> items = new ArrayList<>();
      for (int item : best.candidates()) {
        items.add(model.ids(Side.ITEMS).get(item).toString());
      }
      listings.add(
          new Examples.Listing(
              askers.get(best.query()).toString(),
              model.factors(side).entries(lister.index(best.query())),
              List.copyOf(items)));
    }
    return List.copyOf(listings);
  }
}
