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
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DriverRows;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.NewUserSolver;

/**
 * Fold-in of implicit feedback: the {@link ImplicitHalfStep} from zero, with enough steps to
 * converge.
 */
public final class ImplicitFoldIn implements NewUserSolver {
  private static final long serialVersionUID = 1L;
  private static final int STEPS = 10;
  private static final int PROJECTED_STEPS = 40;

  private final int rank;
  private final boolean withHistories;
  private final ImplicitHalfStep step;

  /** The items in the basis of the half step, and the way back from it. */
  private final FloatMatrix items;

  private final @Nullable FloatMatrix back;

  public ImplicitFoldIn(Model model) {
    ImplicitWeights terms = model.terms().implicit().weights();
    rank = model.rank();
    withHistories = terms.blend() > 0;
    Factors known = model.items();
    FloatMatrix plain = unscaled(known, terms);
    Weighting users = new Weighting(Side.USERS, terms.unobservedScale(), terms.ridgeScale());
    try (Workers alone = new Workers(1)) {
      // Items that were placed by their attributes had no part in the fit.
      int[] fitted =
          IntStream.range(0, known.count()).filter(item -> known.entries(item) > 0).toArray();
      RowCounts counts = new RowCounts(Arrays.stream(fitted).map(known::entries).toArray());
      Weighting weighting =
          Weighting.of(
              new DriverRows<>(Side.ITEMS, new Span(0, fitted.length, alone), counts), 1, 1);
      Matrix gram =
          WeightedGram.of(
                  new CountedRows(
                      FloatMatrix.of(fitted.length, rank, (i, k) -> plain.get(fitted[i], k)),
                      counts),
                  rank,
                  weighting,
                  alone)
              .gram();
      if (model.terms().common().nonnegative()) {
        step =
            ImplicitHalfStep.nonnegative(
                users, terms.ridge(), gram, HeldBack.NONE, PROJECTED_STEPS);
        items = plain;
        back = null;
      } else {
        Decompositions.Eigen eigen = Decompositions.eigen(gram);
        step = ImplicitHalfStep.turned(users, terms.ridge(), eigen.values(), HeldBack.NONE, STEPS);
        items = TallProducts.times(plain, eigen.vectors(), alone);
        back = FloatMatrix.of(rank, rank, (i, k) -> eigen.vectors().get(k, i));
      }
    }
  }

  /** The items' features as the objective has them. */
  static FloatMatrix unscaled(Factors items, ImplicitWeights terms) {
    double[] itemScale =
        Weighting.relative(
            new RowCounts(IntStream.range(0, items.count()).map(items::entries).toArray()),
            terms.tilt());
    return FloatMatrix.of(
        items.count(), items.rank(), (i, k) -> items.feature(i, k) / itemScale[i]);
  }

  @Override
  public Factors solve(Block block, int[] modelItems, @Nullable Attributes attributes) {
    Triples events = new Triples(block.entries());
    for (int row = 0; row < block.rows(); row++) {
      for (int e = block.start(row); e < block.start(row + 1); e++) {
        int item = modelItems[block.index()[e]];
        if (item != Factors.UNKNOWN && block.values().value(e) > 0) {
          events.add(row, item, 1, 1);
        }
      }
    }
    Block known =
        BlockBuilder.byUser(
            List.of(events), Ranges.balance(new int[block.rows()], 1), 0, Duplicates.FIRST);
    FloatMatrix solved =
        step.solve(
                new CountedRows(new FloatMatrix(block.rows(), rank), RowCounts.of(known)),
                0,
                step.sums(known, items))
            .factor();
    FloatMatrix features = back == null ? solved : new FloatMatrix(block.rows(), rank);
    if (back != null) {
      TallProducts.addProduct(
          KernelChoice.create(),
          solved,
          0,
          block.rows(),
          back,
          features.data(),
          0,
          features.stride());
    }
    Factors users = Factors.exact(Matrix.of(block.rows(), rank, features::get));
    return withHistories ? users.with(Extra.LISTS, Histories.itemsOf(known)) : users;
  }
}
