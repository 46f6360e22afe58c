package rankfill.core.internal.adaptive.inference;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.PriorTerms;
import rankfill.core.internal.prior.Covariates;
import rankfill.core.internal.prior.Pattern;
import rankfill.core.internal.solver.FitInput;

/**
 * Both sides' covariates, on which the prior means are regressed.
 *
 * @param projection see {@link Pattern#projection}
 */
public record PriorCovariates(BySide<Covariates> sides, Rows<FloatMatrix> projection) {
  public static PriorCovariates of(FitInput input, Setup setup) {
    Pattern pattern =
        Pattern.of(
            input.engine(),
            setup.counts(Side.USERS),
            setup.counts(Side.ITEMS),
            setup.data().entries(),
            setup.seed(),
            earlierProjection(input.start()));
    return new PriorCovariates(
        BySide.of(
            side ->
                Covariates.of(
                    pattern.sides().get(side),
                    pattern.width(),
                    setup.counts(side),
                    input.attributes().get(side))),
        pattern.projection());
  }

  /** The start's projection, if it has one of the full width. */
  private static @Nullable Rows<FloatMatrix> earlierProjection(@Nullable EngineModel start) {
    PriorTerms priors = start == null ? null : start.terms().ratings().priors();
    return start == null || priors == null || priors.patternWidth() < Pattern.WIDTH
        ? null
        : start.items().map((items, span) -> requireNonNull(items.get(Extra.PATTERN)));
  }
}
