package rankfill.core.internal.adaptive.conversion;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.LossKind;
import rankfill.core.internal.Workers;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.HalfStep;
import rankfill.core.internal.adaptive.inference.Residuals;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.PriorTerms;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.prior.CovariateRows;
import rankfill.core.internal.prior.IdNoise;
import rankfill.core.internal.prior.Pattern;
import rankfill.core.internal.prior.Standardisation;
import rankfill.core.internal.solver.NewUserSolver;

/**
 * Fold-in of ratings: the {@link HalfStep}, repeated until the rows stand still. The prior is the
 * learned one, or else the spread of the model's own users.
 */
public final class AdaptiveFoldIn implements NewUserSolver {
  private static final long serialVersionUID = 1L;

  /** Each round sets the weights anew, and starts the conjugate gradients afresh. */
  private static final int ROUNDS = 3;

  /** For a robust loss, or non-negative features. */
  private static final int SLOW_ROUNDS = 30;

  private static final int MOST_STEPS = 24;

  private final int rank;
  private final double unit;
  private final double mean;
  private final Noise noise;
  private final RatingTerms terms;
  private final double[] precision;

  /** The model's items as the fit had them, and then an unknown one. */
  private final FactorRows items;

  private final @Nullable FloatMatrix projection;

  public AdaptiveFoldIn(Model model) {
    rank = model.rank();
    terms = model.terms().ratings();
    noise = terms.noise();
    PriorTerms priors = terms.priors();
    Origin back = origin().inverse();
    mean = back.movedMean(terms.mean());
    Spread users =
        priors == null
            ? model.users().spread()
            : new Spread(Arrays.copyOf(priors.variances(), rank), priors.variances()[rank]);
    Spread others = model.items().spread();
    double squares =
        noise.variance()
            + users.offset()
            + others.offset()
            + IntStream.range(0, rank)
                .mapToDouble(k -> users.features()[k] * others.features()[k])
                .sum();
    unit = squares > 0 ? Math.sqrt(squares) : 1;
    precision = ModelImport.precisions(users, Side.USERS, rank, unit);
    Factors all =
        back.moved(
            RowData.joined(
                List.of(model.items(), model.items().select(new int[] {Factors.UNKNOWN}))),
            Side.ITEMS);
    FactorRows rows = ModelImport.toRows(all, Side.ITEMS, rank, unit, true);
    float[] weights = new float[all.noiseScales() == null ? 0 : all.count()];
    for (int item = 0; item < weights.length; item++) {
      weights[item] =
          (float) Math.pow(all.noiseScale(item), priors == null ? -1 : -priors.itemNoisePower());
    }
    items = new FactorRows(rows.mean(), rows.variance(), weights);
    projection = all.get(Extra.PATTERN);
  }

  @Override
  public Factors solve(Block block, int[] modelItems, @Nullable Attributes attributes) {
    Block known =
        block.renumbered(
            Arrays.stream(modelItems)
                .map(item -> item == Factors.UNKNOWN ? items.count() - 1 : item)
                .toArray());
    FloatMatrix priorMean = priorMean(known, attributes);
    FactorRows rows = new FactorRows(block.rows(), precision.length);
    for (int row = 0; row < block.rows(); row++) {
      rows.mean().set(row, FactorLayout.constant(Side.USERS), 1);
    }
    boolean robust = noise.loss() != LossKind.SQUARED;
    double[] caps = terms.valueCaps();
    double temperature =
        Math.max(AdaptiveIteration.LEAST_NOISE, noise.temperature() / (unit * unit));
    for (int round = 0;
        round < (robust || terms.common().nonnegative() ? SLOW_ROUNDS : ROUNDS);
        round++) {
      Loss loss =
          robust && round > 0
              ? Loss.of(noise.loss(), noise.lossWidth() / unit, noise.quantile())
              : null;
      HalfStep step =
          new HalfStep(
              new Residuals(
                  Side.USERS,
                  caps == null ? ValueMap.NONE : ValueMap.capping(caps[0], caps[1]),
                  mean,
                  unit,
                  noise.meanWeight(),
                  loss,
                  false),
              temperature,
              precision,
              Math.min(MOST_STEPS, precision.length),
              1,
              terms.common().nonnegative());
      HalfStep.NewRows result =
          step.solve(
              new HalfStep.OldRows(rows.mean(), priorMean, rows.weights()),
              0,
              step.sums(known, items));
      rows =
          new FactorRows(
              result.rows().mean(),
              result.rows().variance(),
              IdNoise.weights(
                  RowCounts.of(known),
                  result.errors(temperature),
                  terms.priors() == null ? 0 : terms.priors().noiseShape()));
    }
    double power = terms.priors() == null ? 1 : terms.priors().userNoisePower();
    return origin()
        .moved(ModelExport.toFactors(rows, Side.USERS, rank, unit, 0, power), Side.USERS);
  }

  private Origin origin() {
    PriorTerms priors = terms.priors();
    return priors == null
        ? Origin.zero(rank)
        : new Origin(priors.userOrigin(), priors.itemOrigin());
  }

  private FloatMatrix priorMean(Block block, @Nullable Attributes attributes) {
    PriorTerms priors = terms.priors();
    if (priors == null || projection == null) {
      return new FloatMatrix(0, precision.length);
    }
    try (Workers alone = new Workers(1)) {
      CovariateRows raw =
          CovariateRows.of(
              Pattern.ofUsers(block, projection, new Span(0, block.rows(), alone)),
              priors.patternWidth(),
              RowCounts.of(block));
      CovariateRows covariates =
          new Standardisation(priors.patternWidth(), priors.centers(), priors.scales())
              .apply(attributes == null ? raw : raw.with(attributes, priors.patternWidth()), alone);
      double[][] weights = priors.weights();
      return TallProducts.times(
          covariates.values(),
          Matrix.of(
              weights.length,
              precision.length,
              (p, k) ->
                  k >= FactorLayout.FEATURES
                      ? weights[p][k - FactorLayout.FEATURES] / Math.sqrt(unit)
                      : k == FactorLayout.offset(Side.USERS) ? weights[p][rank] / unit : 0),
          alone);
    }
  }
}
