package rankfill.core.internal.implicit;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DriverRows;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;

/**
 * Adds items to a model of implicit feedback, with no refit. Each is solved for against the users,
 * as the fit's last half step would have done, and is linked with its neighbours.
 */
public final class ImplicitNewItems {
  private ImplicitNewItems() {}

  /** The weighted Gram matrix of a model's users. Those of its shards add up to the whole one. */
  public static Matrix userGram(Model model) {
    Factors users = model.users();
    CountedRows rows =
        new CountedRows(
            FloatMatrix.of(users.count(), users.rank(), users::feature),
            new RowCounts(IntStream.range(0, users.count()).map(users::entries).toArray()));
    Weighting weighting = ImplicitFoldIn.userWeighting(model.terms().implicit().weights());
    return WeightedGram.of(rows, users.rank(), weighting, Workers.ONE_THREAD).gram();
  }

  /**
   * Returns the model with the new items.
   *
   * @param model has all items, and at least the users of the new items' events
   * @param events a row for each new item, whose entries are the model's users
   * @param userCount the number of users in the whole model
   * @param userGram see {@link #userGram}
   */
  public static Model add(Model model, Ids ids, Block events, long userCount, Matrix userGram) {
    ImplicitWeights terms = model.terms().implicit().weights();
    Factors users = model.users();
    ImplicitRegression regression =
        new ImplicitRegression(
            FloatMatrix.of(users.count(), users.rank(), users::feature),
            userGram,
            itemWeighting(model.items(), userCount),
            model.terms());
    Factors solved =
        Factors.exact(regression.solve(events)).withCounts(RowCounts.of(events).counts());
    Model grown = model.plus(Side.ITEMS, new ModelSide(ids, model.type(Side.ITEMS), solved));

    // Each item's scale is relative to the mean of all, which the new items have changed.
    int[] oldIndex = model.ids(Side.ITEMS).locate(grown.ids(Side.ITEMS));
    int[] added = grown.ids(Side.ITEMS).locate(ids);
    Arrays.stream(added).forEach(item -> oldIndex[item] = Factors.UNKNOWN);
    Factors items = grown.items();
    double[] before = ImplicitFoldIn.popularityScales(model.items(), terms);
    double[] scales = ImplicitFoldIn.popularityScales(items, terms);
    Arrays.setAll(
        scales, i -> scales[i] / (oldIndex[i] == Factors.UNKNOWN ? 1 : before[oldIndex[i]]));
    Factors scaled =
        items.withMeans(
            Matrix.of(items.count(), items.rank(), (i, k) -> scales[i] * items.feature(i, k)),
            new double[items.count()]);

    ItemLists histories = grown.users().get(Extra.LISTS);
    ItemLists neighbours = items.get(Extra.LISTS);
    if (histories != null && neighbours != null) {
      ItemLists usersOfAdded = Histories.itemsOf(events);
      scaled =
          scaled.with(
              Extra.LISTS,
              Neighbours.withNewItems(neighbours, items::entries, added, usersOfAdded, histories));
    }
    return grown.with(Side.ITEMS, grown.side(Side.ITEMS).with(scaled));
  }

  private static Weighting itemWeighting(Factors items, long userCount) {
    int[] counts =
        Arrays.stream(ImplicitFoldIn.fittedCounts(items).counts())
            .filter(count -> count > 0)
            .toArray();
    return Weighting.of(
        new DriverRows<>(
            Side.ITEMS, new Span(0, counts.length, Workers.ONE_THREAD), new RowCounts(counts)),
        Math.toIntExact(userCount),
        Arrays.stream(counts).asLongStream().sum());
  }
}
