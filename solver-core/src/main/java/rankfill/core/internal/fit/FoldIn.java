package rankfill.core.internal.fit;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.solver.HistoryShares;
import rankfill.core.internal.solver.NewUserSolver;
import rankfill.core.internal.temporal.FreshEvents;

/**
 * Factors for new users against a fixed model. Immutable, so make it once and share it between
 * threads.
 */
public final class FoldIn implements Serializable {
  private static final long serialVersionUID = 1L;

  private final NewUserSolver solver;
  private final Spread spread;
  private final Terms terms;

  private FoldIn(NewUserSolver solver, Spread spread, Terms terms) {
    this.terms = terms;
    this.solver = solver;
    this.spread = spread;
  }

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

  /** Factors for all of an engine's users. */
  public Factors solve(Engine engine, int[] items, @Nullable Attributes attributes) {
    int bytesPerRow = 2 * Double.BYTES * Matrix.strideFor(spread.features().length + 1);
    List<Factors> parts =
        attributes == null
            ? engine.run(
                Side.USERS,
                this,
                bytesPerRow,
                (block, none, foldIn) -> foldIn.solve(block, items, null))
            : engine.run(
                Side.USERS,
                attributes::slice,
                this,
                bytesPerRow,
                (block, own, foldIn) -> foldIn.solve(block, items, own));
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
}
