package rankfill.internal.backend;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.Duplicates;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Terms;
import rankfill.internal.ids.Chunk;

/**
 * Fold-in by ids: it finds factors for new users from their entries, while the items stay fixed. It
 * is immutable, and can be sent to Spark's tasks, each of which then solves for some of the users.
 */
public final class NewUsers implements Serializable {
  private static final long serialVersionUID = 1L;

  private final FoldIn foldIn;
  private final Ids modelItems;
  private final Terms terms;
  private final Duplicates duplicates;

  private final KnownUsers rule;

  /** What becomes of a user that the model was fitted on. */
  public enum KnownUsers {
    /** The user stays as fitted. */
    KEEP,
    /** The entries add to what the model knows of the user. */
    EXTEND,
    /** The entries are all that the user has, and what the model knew is dropped. */
    REPLACE
  }

  /** The rows to add to the model, with what there is to warn of. */
  public record Solved(ModelSide users, Doubts doubts) implements Serializable {}

  /** The entries that repeat a pair, and the users that were left as they were fitted. */
  public record Doubts(long repeats, long fitted) implements Serializable {
    public Doubts plus(Doubts other) {
      return new Doubts(repeats + other.repeats, fitted + other.fitted);
    }

    public void report(Duplicates duplicates, Messages messages) {
      Fitter.noteRepeats(repeats, duplicates, messages::warn);
      if (fitted > 0) {
        messages.warn(
            "The factors of "
                + Words.count(fitted, "user")
                + " already in the model stay as they are; fold-in --update or a warm start would update them.");
      }
    }
  }

  /**
   * Refuses entries none of whose items the model knows, and warns if it lacks some.
   *
   * @param model need not know any user
   * @param items the items of all entries
   */
  public NewUsers(
      Model model, Ids items, Duplicates duplicates, KnownUsers rule, Messages messages) {
    this.rule = rule;
    this.duplicates = duplicates;
    modelItems = model.ids(Side.ITEMS);
    terms = model.terms();
    int known = modelItems.countKnown(items);
    require(
        known > 0,
        "The model knows none of the items in these entries. Check the item field and how its ids are written.");
    if (known < items.size()) {
      messages.warn(
          "The entries of "
              + Words.count(items.size() - known, "item")
              + " that the model does not know "
              + (model.isImplicit() ? "are left out." : "inform only the users' offsets."));
    }
    foldIn = FoldIn.of(model);
  }

  /**
   * Solves for the users of some entries, which must be all that those users have.
   *
   * @param known the model's users, or at least those of them that are in the entries
   */
  public Solved solve(ModelSide known, List<Chunk> entries, AttributeTables tables, int threads) {
    Ids users = Chunk.idsInUse(entries, Side.USERS);
    if (users.size() == 0) {
      return new Solved(known.select(), new Doubts(0, 0));
    }
    Ids items = Chunk.idsInUse(entries, Side.ITEMS).sorted();
    List<Triples> indexed = entries.stream().map(chunk -> chunk.indexed(users, items)).toList();
    try (Engine engine =
        new DriverEngine(indexed, users.size(), items.size(), duplicates, threads, threads)) {
      Factors solved =
          foldIn.solve(
              engine,
              rule == KnownUsers.EXTEND ? known.factorsFor(users) : null,
              modelItems.locate(items),
              tables.ofUsers(terms, users));
      int[] old = known.ids().locate(users);
      int[] added =
          IntStream.range(0, old.length)
              .filter(i -> rule != KnownUsers.KEEP || !wasFitted(known.factors(), old[i]))
              .toArray();
      return new Solved(
          new ModelSide(users, known.type(), solved).select(added),
          new Doubts(
              terms.isImplicit() ? 0 : DataSummary.of(engine).repeats(),
              old.length - added.length));
    }
  }

  /** A user that is known by attributes alone has no entries, and was not fitted. */
  private static boolean wasFitted(Factors users, int index) {
    return index != Factors.UNKNOWN && (users.counts() == null || users.entries(index) > 0);
  }
}
