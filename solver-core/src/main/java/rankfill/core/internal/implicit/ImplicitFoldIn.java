package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DriverRows;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.HistoryShares;
import rankfill.core.internal.solver.NewUserSolver;

/** Fold-in of implicit feedback: each user is solved for against the model's items. */
public final class ImplicitFoldIn implements NewUserSolver {
  private static final long serialVersionUID = 1L;

  private final boolean withHistories;
  private final ImplicitRegression regression;

  /** Of the item of a random event, which stands for the events that the model does not hold. */
  private final float[] typicalSquares;

  public ImplicitFoldIn(Model model) {
    ImplicitWeights terms = model.terms().implicit().weights();
    withHistories = model.terms().holdsHistories();
    Factors known = model.items();
    FloatMatrix plain = unscaled(known, terms);
    int[] all = fittedCounts(known).counts();
    int[] fitted = IntStream.range(0, all.length).filter(item -> all[item] > 0).toArray();
    RowCounts counts = new RowCounts(Arrays.stream(fitted).map(known::entries).toArray());
    Weighting weighting =
        Weighting.of(
            new DriverRows<>(Side.ITEMS, new Span(0, fitted.length, Workers.ONE_THREAD), counts),
            1,
            1);
    Matrix gram =
        WeightedGram.of(
                new CountedRows(plain.select(fitted), counts),
                model.rank(),
                weighting,
                Workers.ONE_THREAD)
            .gram();
    regression = new ImplicitRegression(plain, gram, userWeighting(terms), model.terms());
    typicalSquares = regression.meanSquares(known::entries);
  }

  static Weighting userWeighting(ImplicitWeights terms) {
    return new Weighting(Side.USERS, terms.unobservedScale(), terms.ridgeScale());
  }

  /** What each item's features were multiplied by before they were stored. */
  static double[] popularityScales(Factors items, ImplicitWeights terms) {
    return Weighting.relative(fittedCounts(items), terms.tilt());
  }

  /**
   * The entries with which each item took part in the fit. That is none for an item that was placed
   * by its attributes, and for one that {@link DominantIds} set aside, which has no features.
   */
  static RowCounts fittedCounts(Factors items) {
    return new RowCounts(
        IntStream.range(0, items.count())
            .map(item -> items.isZero(item) ? 0 : items.entries(item))
            .toArray());
  }

  /** The items' features as the objective has them. */
  static FloatMatrix unscaled(Factors items, ImplicitWeights terms) {
    double[] scales = popularityScales(items, terms);
    return FloatMatrix.of(items.count(), items.rank(), (i, k) -> items.feature(i, k) / scales[i]);
  }

  @Override
  public Factors solve(Block block, int[] modelItems, @Nullable Attributes attributes) {
    return solve(events(block, modelItems, null));
  }

  private Factors solve(Block events) {
    Factors users = Factors.exact(regression.solve(events));
    return withHistories ? users.with(Extra.LISTS, Histories.itemsOf(events)) : users;
  }

  /** A user whose history the model holds is solved for anew, from the old events and the new. */
  @Override
  public Factors update(Factors old, Block block, int[] modelItems) {
    Block events = events(block, modelItems, withHistories ? old.get(Extra.LISTS) : null);
    RowCounts counts = RowCounts.of(events);
    if (withHistories) {
      return solve(events).withCounts(counts.counts());
    }
    ItemLists fresh = Histories.itemsOf(events);
    int[] rows = IntStream.range(0, old.count()).toArray();
    List<double[]> features =
        Arrays.stream(rows)
            .mapToObj(
                u ->
                    regression.extend(
                        old.features(u), old.entries(u), fresh.items(u), typicalSquares))
            .toList();
    return Factors.exact(Matrix.of(rows.length, old.rank(), (u, k) -> features.get(u)[k]))
        .withCounts(Arrays.stream(rows).map(u -> old.entries(u) + counts.get(u)).toArray());
  }

  @Override
  public HistoryShares shares(Factors before, Factors after, int[] history, double[] values) {
    return regression.shares(after.features(0), after.entries(0), history);
  }

  /** Each user's events with the model's items, and the earlier ones if any, each item once. */
  private static Block events(Block block, int[] modelItems, @Nullable ItemLists earlier) {
    Triples events = new Triples(block.entries());
    for (int row = 0; row < block.rows(); row++) {
      for (int item : earlier == null ? new int[0] : earlier.items(row)) {
        events.add(row, item, 1, 1);
      }
      for (int e = block.start(row); e < block.start(row + 1); e++) {
        int item = modelItems[block.index()[e]];
        if (item != Factors.UNKNOWN && block.values().value(e) > 0) {
          events.add(row, item, 1, 1);
        }
      }
    }
    return BlockBuilder.byUser(
        List.of(events), Ranges.balance(new int[block.rows()], 1), 0, Duplicates.FIRST);
  }
}
