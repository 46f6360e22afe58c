package rankfill.core.internal.adaptive.conversion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.LossKind;
import rankfill.core.internal.Workers;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.HalfStep;
import rankfill.core.internal.adaptive.inference.Residuals;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BlockBuilder;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;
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
import rankfill.core.internal.solver.HistoryShares;
import rankfill.core.internal.solver.NewUserSolver;
import rankfill.core.internal.solver.RowSystem;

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
  private static final int ITEMS_AT_A_TIME = 4096;

  private final int rank;
  private final double unit;
  private final double mean;
  private final Noise noise;
  private final RatingTerms terms;
  private final double[] precision;

  /** The model's items as the fit had them, and then an unknown one. */
  private final FactorRows items;

  private final @Nullable FloatMatrix projection;

  /** The mean square of each column of the items. */
  private final double[] itemSquares;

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
    items = itemRows(model.items());
    itemSquares = new double[precision.length];
    itemSquares[FactorLayout.offset(Side.USERS)] = 1;
    for (int k = 0; k < rank; k++) {
      itemSquares[FactorLayout.FEATURES + k] = others.features()[k] / unit;
    }
    FloatMatrix pattern = model.items().get(Extra.PATTERN);
    projection =
        pattern == null
            ? null
            : RowData.joined(List.of(pattern, new FloatMatrix(1, pattern.stride())));
  }

  /** Converts a few items at a time, so that the heap need not hold them all twice more. */
  private FactorRows itemRows(Factors known) {
    int count = known.count() + 1;
    FactorRows all = new FactorRows(count, precision.length);
    float[] weights = new float[known.noiseScales() == null ? 0 : count];
    PriorTerms priors = terms.priors();
    for (int item = 0; item < weights.length; item++) {
      double scale = item < known.count() ? known.noiseScale(item) : 1;
      weights[item] = (float) Math.pow(scale, priors == null ? -1 : -priors.itemNoisePower());
    }
    for (int from = 0; from < count; from += ITEMS_AT_A_TIME) {
      int[] some =
          IntStream.range(from, Math.min(count, from + ITEMS_AT_A_TIME))
              .map(item -> item < known.count() ? item : Factors.UNKNOWN)
              .toArray();
      FactorRows rows = asFitted(known.select(some), Side.ITEMS);
      int at = from * all.mean().stride();
      System.arraycopy(rows.mean().data(), 0, all.mean().data(), at, rows.mean().data().length);
      System.arraycopy(
          rows.variance().data(), 0, all.variance().data(), at, rows.variance().data().length);
    }
    return new FactorRows(all.mean(), all.variance(), weights);
  }

  /** Some of the model's rows, in the origin and the units that the fit worked in. */
  private FactorRows asFitted(Factors rows, Side side) {
    return ModelImport.toRows(origin().inverse().moved(rows, side), side, rank, unit, true);
  }

  @Override
  public Factors solve(Block block, int[] modelItems, @Nullable Attributes attributes) {
    Block known = block.renumbered(rowsOfItems(modelItems));
    FactorRows rows = new FactorRows(block.rows(), precision.length);
    for (int row = 0; row < block.rows(); row++) {
      rows.mean().set(row, FactorLayout.constant(Side.USERS), 1);
    }
    double noiseShape = terms.priors() == null ? 0 : terms.priors().noiseShape();
    FloatMatrix priorMean = priorMean(known, attributes);
    for (int round = 0; round < rounds(); round++) {
      HalfStep.NewRows result = step(round, precision, rows, priorMean, known);
      rows =
          new FactorRows(
              result.rows().mean(),
              result.rows().variance(),
              IdNoise.weights(RowCounts.of(known), result.errors(temperature()), noiseShape));
    }
    return inModelUnits(rows);
  }

  /**
   * The model holds no ratings, but it holds what they said of each user: a mean and a variance for
   * every column. That posterior is the prior for the user's new entries.
   */
  @Override
  public Factors update(Factors old, Block block, int[] modelItems) {
    int[] itemRows = rowsOfItems(modelItems);
    FactorRows all = posteriors(old);
    List<FactorRows> updated = new ArrayList<>();
    int[] counts = RowCounts.of(block).counts();
    for (int user = 0; user < block.rows(); user++) {
      Triples own = new Triples(counts[user]);
      for (int e = block.start(user); e < block.start(user + 1); e++) {
        own.add(0, block.index()[e], block.values().value(e), block.values().weight(e));
      }
      Block entries =
          BlockBuilder.byUser(List.of(own), 0, new int[] {counts[user]}, Duplicates.FIRST)
              .renumbered(itemRows);
      FactorRows prior = all.slice(user, user + 1);
      double[] precisions = precisions(prior, old.entries(user));
      FactorRows rows = prior;
      for (int round = 0; round < rounds(); round++) {
        rows = step(round, precisions, rows, prior.mean(), entries).rows();
      }
      updated.add(rows);
      counts[user] += old.entries(user);
    }
    return inModelUnits(RowData.joined(updated)).withCounts(counts);
  }

  /** Each entry's share is weighed by how far its value lies from what was expected before. */
  @Override
  public HistoryShares shares(Factors before, Factors after, int[] history, double[] values) {
    FactorRows prior = posteriors(before);
    double[] precisions = before.entries(0) > 0 ? precisions(prior, before.entries(0)) : precision;
    float[] weights = new float[history.length];
    double[] residuals = new double[history.length];
    float[] ridge = new float[items.mean().stride()];
    for (int e = 0; e < history.length; e++) {
      weights[e] = items.weight(history[e]);
      residuals[e] = values[e] - mean;
      for (int k = 0; k < precisions.length; k++) {
        residuals[e] -= unit * prior.mean().get(0, k) * items.mean().get(history[e], k);
        ridge[k] += weights[e] * items.variance().get(history[e], k);
      }
    }
    for (int k = 0; k < precisions.length; k++) {
      double ofPrior = temperature() * precisions[k] / prior.weight(0);
      ridge[k] = precisions[k] > 0 ? (float) (ridge[k] + ofPrior) : 0;
    }
    RowSystem system = new RowSystem(items.mean(), history, weights, ridge, null, 0);
    return features -> {
      float[] target = new float[ridge.length];
      for (int k = 0; k < rank; k++) {
        target[FactorLayout.FEATURES + k] = (float) (features[k] / Math.sqrt(unit));
      }
      float[] dots = system.weightedDots(system.solve(target));
      return IntStream.range(0, dots.length).mapToDouble(e -> dots[e] * residuals[e]).toArray();
    };
  }

  private int[] rowsOfItems(int[] modelItems) {
    return Arrays.stream(modelItems)
        .map(item -> item == Factors.UNKNOWN ? items.count() - 1 : item)
        .toArray();
  }

  private FactorRows posteriors(Factors users) {
    FactorRows rows = asFitted(users, Side.USERS);
    float[] weights = new float[users.noiseScales() == null ? 0 : users.count()];
    for (int user = 0; user < weights.length; user++) {
      weights[user] = (float) Math.pow(users.noiseScale(user), -userNoisePower());
    }
    return new FactorRows(rows.mean(), rows.variance(), weights);
  }

  /**
   * The precisions of one user's posterior. The paper's solvers keep no variances, so there they
   * are those that so many entries with typical items would give.
   */
  private double[] precisions(FactorRows user, int entries) {
    double[] own = new double[precision.length];
    for (int k = 0; k < own.length; k++) {
      float variance = user.variance().get(0, k);
      if (precision[k] > 0) {
        own[k] =
            variance > 0 ? 1 / variance : precision[k] + entries * itemSquares[k] / temperature();
      }
    }
    return own;
  }

  private boolean isRobust() {
    return noise.loss() != LossKind.SQUARED;
  }

  private int rounds() {
    return isRobust() || terms.common().nonnegative() ? SLOW_ROUNDS : ROUNDS;
  }

  private double temperature() {
    return Math.max(AdaptiveIteration.LEAST_NOISE, noise.temperature() / (unit * unit));
  }

  private double userNoisePower() {
    return terms.priors() == null ? 1 : terms.priors().userNoisePower();
  }

  /** The first round takes the squared loss, since a robust one needs residuals to go by. */
  private HalfStep.NewRows step(
      int round, double[] precisions, FactorRows rows, FloatMatrix priorMean, Block entries) {
    double[] caps = terms.valueCaps();
    Loss loss =
        isRobust() && round > 0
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
            temperature(),
            precisions,
            Math.min(MOST_STEPS, precisions.length),
            1,
            terms.common().nonnegative());
    return step.solve(
        new HalfStep.OldRows(rows.mean(), priorMean, rows.weights()), 0, step.sums(entries, items));
  }

  private Factors inModelUnits(FactorRows rows) {
    return origin()
        .moved(
            ModelExport.toFactors(rows, Side.USERS, rank, unit, 0, userNoisePower()), Side.USERS);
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
    CovariateRows raw =
        CovariateRows.of(
            Pattern.ofUsers(block, projection, new Span(0, block.rows(), Workers.ONE_THREAD)),
            priors.patternWidth(),
            RowCounts.of(block));
    CovariateRows covariates =
        new Standardisation(priors.patternWidth(), priors.centers(), priors.scales())
            .apply(
                attributes == null ? raw : raw.with(attributes, priors.patternWidth()),
                Workers.ONE_THREAD);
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
        Workers.ONE_THREAD);
  }
}
