package rankfill.internal.backend;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.Duplicates;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.internal.ids.IdType;
import rankfill.internal.ids.Ids;
import rankfill.internal.ids.IndexedModel;

/** Adds ids to a model that the driver holds whole, with no refit. */
public final class NewIds {
  private NewIds() {}

  /**
   * The model with the engine's new users, and the tables' new ids. Fitted users stay as they are.
   */
  public static IndexedModel foldIn(
      IndexedModel model,
      AttributeTables tables,
      Engine engine,
      Ids users,
      Ids items,
      Duplicates duplicates,
      Messages messages) {
    IndexedModel known = tables.placeIn(model, Side.ITEMS, messages);
    boolean implicit = known.model().isImplicit();
    if (!implicit) {
      Fitter.noteRepeats(DataSummary.of(engine).repeats(), duplicates, messages::warn);
    }
    checkItems(items.size(), known.ids(Side.ITEMS).countKnown(items), implicit, messages);
    noteKnownUsers(countFitted(known, users), messages);
    Factors solved =
        FoldIn.of(known.model())
            .solve(engine, known.ids(Side.ITEMS).locate(items), tables.ofUsers(known, users));
    return tables.placeIn(add(known, Side.USERS, users, solved), Side.USERS, messages);
  }

  /** Refuses entries none of whose items the model knows, and warns if it lacks some. */
  public static void checkItems(long items, long known, boolean implicit, Messages messages) {
    require(
        known > 0,
        "The model knows none of the items in these entries. Check the item field and how its ids are written.");
    if (known < items) {
      messages.warn(
          "The entries of "
              + Words.count(items - known, "item")
              + " that the model does not know "
              + (implicit ? "are left out." : "inform only the users' offsets."));
    }
  }

  /** How many of these users the model has fitted to entries of theirs. */
  public static long countFitted(IndexedModel known, Ids users) {
    return Arrays.stream(known.ids(Side.USERS).locate(users))
        .filter(index -> index != Factors.UNKNOWN && !isPlaced(known.model().users(), index))
        .count();
  }

  /** Whether the model knows an id by its attributes alone. */
  private static boolean isPlaced(Factors factors, int index) {
    return factors.extras().counts() != null && factors.entries(index) == 0;
  }

  public static void noteKnownUsers(long known, Messages messages) {
    if (known > 0) {
      messages.warn(
          "The factors of "
              + Words.count(known, "user")
              + " already in the model stay as they are; a warm start would update them.");
    }
  }

  /** The model with those of these ids that it lacks, or had only placed. Its ids stay sorted. */
  public static IndexedModel add(IndexedModel known, Side side, Ids ids, Factors factors) {
    Ids old = known.ids(side);
    Factors own = known.model().factors(side);
    int[] found = old.locate(ids);
    int[] added =
        IntStream.range(0, found.length)
            .filter(
                i ->
                    found[i] == Factors.UNKNOWN
                        || (isPlaced(own, found[i]) && factors.entries(i) > 0))
            .toArray();
    if (added.length == 0) {
      return known;
    }
    Ids all = new Ids();
    all.addAll(old);
    // Where each of all ids has its row, among the model's rows followed by the added ones.
    int[] rows = IntStream.range(0, old.size() + added.length).toArray();
    for (int k = 0; k < added.length; k++) {
      rows[all.addAny(ids.get(added[k]))] = old.size() + k;
    }
    Ids sorted = all.sorted();
    IdType type = known.type(side).widen(sorted.narrowestType());
    boolean users = side == Side.USERS;
    return new IndexedModel(
        known
            .model()
            .plus(side, factors.select(added))
            .select(side, Arrays.stream(all.locate(sorted)).map(i -> rows[i]).toArray()),
        users ? sorted : known.ids(Side.USERS),
        users ? type : known.type(Side.USERS),
        users ? known.ids(Side.ITEMS) : sorted,
        users ? known.type(Side.ITEMS) : type);
  }
}
