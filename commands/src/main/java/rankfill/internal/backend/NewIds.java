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
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;

/** Adds ids to a model that the driver holds whole, with no refit. */
public final class NewIds {
  private NewIds() {}

  /**
   * The model with the engine's new users, and the tables' new ids. Fitted users stay as they are.
   */
  public static Model foldIn(
      Model model,
      AttributeTables tables,
      Engine engine,
      Ids users,
      Ids items,
      Duplicates duplicates,
      Messages messages) {
    Model known = tables.placeIn(model, Side.ITEMS, messages);
    boolean implicit = known.isImplicit();
    if (!implicit) {
      Fitter.noteRepeats(DataSummary.of(engine).repeats(), duplicates, messages::warn);
    }
    checkItems(items.size(), known.ids(Side.ITEMS).countKnown(items), implicit, messages);
    noteKnownUsers(countFitted(known, users), messages);
    Factors solved =
        FoldIn.of(known)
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
  public static long countFitted(Model known, Ids users) {
    return Arrays.stream(known.ids(Side.USERS).locate(users))
        .filter(index -> index != Factors.UNKNOWN && !isPlaced(known.users(), index))
        .count();
  }

  /** Whether the model knows an id by its attributes alone. */
  private static boolean isPlaced(Factors factors, int index) {
    return factors.counts() != null && factors.entries(index) == 0;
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
  public static Model add(Model known, Side side, Ids ids, Factors factors) {

    Factors own = known.factors(side);
    int[] found = known.ids(side).locate(ids);
    int[] added =
        IntStream.range(0, found.length)
            .filter(
                i ->
                    found[i] == Factors.UNKNOWN
                        || (isPlaced(own, found[i]) && factors.entries(i) > 0))
            .toArray();
    return known.plus(side, new ModelSide(ids, known.type(side), factors).select(added));
  }
}
