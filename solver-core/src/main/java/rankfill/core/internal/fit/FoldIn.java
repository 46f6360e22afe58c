package rankfill.core.internal.fit;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.adaptive.conversion.AdaptiveFoldIn;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.implicit.ImplicitFoldIn;
import rankfill.core.internal.implicit.ImplicitNewItems;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.solver.HistoryShares;
import rankfill.core.internal.solver.NewUserSolver;
import rankfill.core.internal.temporal.FreshEvents;

/**
 * Factors for new users against a fixed model. Immutable, so make it once and share it between
 * threads.
 */
public record FoldIn(NewUserSolver solver, Spread spread, Terms terms) implements Serializable {

  /** Of the model's users, only their spread is used. */
  public static FoldIn of(Model model) {
    return new FoldIn(
        model.isImplicit() ? new ImplicitFoldIn(model) : new AdaptiveFoldIn(model),
        model.users().spread(),
        model.terms());
  }

  /** See {@link NewUserSolver#solve}. */
  public Factors solve(Block block, int[] items, @Nullable Attributes attributes) {
    Factors solved =
        solver
            .solve(block, items, attributes)
            .withCounts(RowCounts.of(block).counts())
            .with(spread)
            .with(Extra.EVENTS, FreshEvents.added(terms, null, block, items));
    Placement placement = terms.common().placement(Side.USERS);
    return placement == null || attributes == null ? solved : placement.fill(solved, attributes);
  }

  /**
   * Factors for all users of an engine in this JVM.
   *
   * @param old for each user, the row that the entries add to; or null to take all users as new
   */
  public Factors solve(
      Engine engine, @Nullable Factors old, int[] items, @Nullable Attributes attributes) {
    int bytesPerRow = 2 * Double.BYTES * Matrix.strideFor(spread.features().length + 1);
    List<Factors> parts =
        engine.run(
            Side.USERS,
            this,
            bytesPerRow,
            (block, none, foldIn) -> {
              int from = block.firstRow();
              int to = from + block.rows();
              Attributes own = attributes == null ? null : attributes.slice(from, to);
              return old == null
                  ? foldIn.solve(block, items, own)
                  : foldIn.update(old.slice(from, to), block, items, own);
            });
    return RowData.joined(parts);
  }

  /**
   * Factors for a block's users, with the entries added to what the model knows of each. A user
   * that it has not fitted is solved for as a new one.
   *
   * @param old the model's row for each of the block's users, or an average row
   */
  public Factors update(Factors old, Block block, int[] items, @Nullable Attributes attributes) {
    int users = block.rows();
    long fitted = IntStream.range(0, users).filter(user -> isFitted(old, user)).count();
    if (fitted == 0) {
      return withEvents(solve(block, items, attributes), old, block, items);
    }
    Factors updated = solver.update(old, block, items).with(spread);
    Factors all =
        fitted == users
            ? updated
            : RowData.joined(List.of(updated, solve(block, items, attributes)))
                .select(
                    IntStream.range(0, users).map(u -> isFitted(old, u) ? u : users + u).toArray());
    return withEvents(all, old, block, items);
  }

  private Factors withEvents(Factors solved, Factors old, Block block, int[] items) {
    return solved.with(Extra.EVENTS, FreshEvents.added(terms, old.get(Extra.EVENTS), block, items));
  }

  /** Format 1 has no counts, so there any row but the average one has been fitted. */
  private static boolean isFitted(Factors users, int user) {
    return users.counts() == null
        ? !users.isZero(user) || users.offset(user) != 0
        : users.entries(user) > 0;
  }

  /**
   * Factors for one user, from the model's indices of the items and their values. Repeats are
   * averaged. For a model with times, the order of the items is that of time.
   *
   * @param old the model's row for the user, or an average row
   */
  public Factors update(Factors old, int[] items, double[] values) {
    Map<Integer, Integer> first = new HashMap<>();
    Triples entries = new Triples(items.length);
    for (int e = 0; e < items.length; e++) {
      entries.add(
          0,
          items[e] == Factors.UNKNOWN ? e : requireNonNullElse(first.putIfAbsent(items[e], e), e),
          values[e],
          1);
    }
    Factors user =
        update(
            old,
            BlockBuilder.byUser(
                List.of(entries), Ranges.balance(new int[1], 1), 0, Duplicates.MEAN),
            items,
            null);
    return terms instanceof RankerTerms timed
        ? user.with(Extra.EVENTS, FreshEvents.appended(timed, old.get(Extra.EVENTS), items))
        : user;
  }

  /** See {@link NewUserSolver#shares}. */
  public HistoryShares shares(Factors before, Factors after, int[] history, double[] values) {
    return solver.shares(before, after, history, values);
  }

  /**
   * Adds new items to a model, each solved for against its users, who stay as they are.
   *
   * @param model has at least the users of the entries, and all items if it is implicit
   * @param entries by the indices of the model's users, and of the new items
   * @param userCount the number of users in the whole model
   * @param userGram gives the {@link ImplicitNewItems#userGram} of the whole model, if that is
   *     needed
   */
  public static Model withNewItems(
      Model model,
      Ids items,
      List<Triples> entries,
      Duplicates duplicates,
      long userCount,
      Supplier<Matrix> userGram) {
    Triples swapped = new Triples(entries.stream().mapToInt(Triples::size).sum());
    int[] counts = new int[items.size()];
    for (Triples some : entries) {
      for (int e = 0; e < some.size(); e++) {
        swapped.copy(some, e, some.item(e), some.user(e));
        counts[some.item(e)]++;
      }
    }
    Block byItem = BlockBuilder.byUser(List.of(swapped), 0, counts, duplicates);
    if (model.isImplicit()) {
      return ImplicitNewItems.add(model, items, byItem, userCount, userGram.get());
    }
    // A new item is a new user of the transposed model, whose prior is the spread of the items.
    RatingTerms terms = model.terms().ratings();
    Terms plain =
        new RatingTerms(terms.common(), terms.mean(), terms.noise(), null, terms.valueCaps());
    int[] users = IntStream.range(0, model.users().count()).toArray();
    Factors solved = of(new Model(model.transposed().sides(), plain)).solve(byItem, users, null);
    return model.plus(Side.ITEMS, new ModelSide(items, model.type(Side.ITEMS), solved));
  }
}
