package rankfill.core.internal.adaptive.conversion;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.PriorCovariates;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.PriorTerms;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.prior.IdNoise;
import rankfill.core.internal.prior.Standardisation;

/** Turns a {@link Posterior} into a model in the units of the values. */
public final class ModelExport {
  private ModelExport() {}

  public static EngineModel toModel(Iterate step, Setup setup, long searchedEntries) {
    Posterior posterior = step.posterior();
    double userPower = IdNoise.intervalPower(step.error() * step.error() / step.noise());
    // An item's unit counts in full in its weight, so its noise must too.
    double itemPower = setup.values().hasItemUnits() ? 1 : IdNoise.POWER;
    double unit = setup.unit();
    int rank = posterior.rank();
    // Under the squared loss the mean is the data's, and the item offsets carry the level.
    double carried = setup.robust() ? 0 : posterior.level();
    double temperature = posterior.noise() * unit * unit;
    Noise noise =
        new Noise(
            setup.robust() ? Math.pow(posterior.residualScale() * unit, 2) : temperature,
            temperature,
            setup.data().meanWeight(),
            setup.loss(),
            setup.robust() ? unit * setup.widthAt(posterior.residualScale()) : 0,
            setup.quantile());
    ValueMap values = setup.values();

    EngineModel model =
        new EngineModel(
            posterior
                .users()
                .rows()
                .map((piece, span) -> toFactors(piece, Side.USERS, rank, unit, 0, userPower)),
            posterior
                .items()
                .rows()
                .map(
                    (piece, span) ->
                        inItemUnits(
                            toFactors(piece, Side.ITEMS, rank, unit, carried, itemPower), values)),
            new RatingTerms(
                new CommonTerms(searchedEntries, setup.nonnegative()),
                setup.center() + unit * (posterior.level() - carried),
                noise,
                null,
                values.caps() ? new double[] {values.least(), values.greatest()} : null));
    return posterior.users().prior() == null
        ? model
        : withPriors(model, posterior, setup, userPower, itemPower);
  }

  static Factors toFactors(
      FactorRows rows, Side side, int rank, double unit, double level, double noisePower) {
    int offset = FactorLayout.offset(side);
    double root = Math.sqrt(unit);
    Matrix features = new Matrix(rows.count(), rank);
    Matrix variances = new Matrix(rows.count(), rank);
    double[] offsets = new double[rows.count()];
    double[] offsetVariances = new double[rows.count()];
    for (int i = 0; i < rows.count(); i++) {
      for (int k = 0; k < rank; k++) {
        features.set(i, k, root * rows.mean().get(i, FactorLayout.FEATURES + k));
        variances.set(i, k, unit * rows.variance().get(i, FactorLayout.FEATURES + k));
      }
      offsets[i] = unit * (level + rows.mean().get(i, offset));
      offsetVariances[i] = unit * unit * rows.variance().get(i, offset);
    }
    double[] noiseScales =
        rows.weights().length == 0
            ? null
            : IntStream.range(0, rows.count())
                .mapToDouble(i -> Math.pow(rows.weight(i), -1 / noisePower))
                .toArray();
    return new Factors(features, variances, offsets, offsetVariances).withNoiseScales(noiseScales);
  }

  /**
   * Where items have units of their own the users have no offsets, so scaling the items' side
   * undoes the map.
   */
  private static Factors inItemUnits(Factors items, ValueMap values) {
    return values.hasItemUnits() ? items.scaled(values.itemUnits(), values.itemCenters()) : items;
  }

  /** With the origin at an id without entries, and all that fold-in needs. */
  private static EngineModel withPriors(
      EngineModel plain, Posterior posterior, Setup setup, double userPower, double itemPower) {
    int rank = posterior.rank();
    Origin origin =
        setup.offsets() && !setup.values().hasItemUnits()
            ? Origin.of(plain, setup)
            : Origin.zero(rank);
    EngineModel moved = origin.moved(plain);
    PriorCovariates learning = requireNonNull(setup.learning());
    Factor users = posterior.users();
    Matrix weights = requireNonNull(users.prior()).weights();
    IntUnaryOperator column =
        k -> k < rank ? FactorLayout.FEATURES + k : FactorLayout.offset(Side.USERS);
    IntToDoubleFunction unit = k -> k < rank ? Math.sqrt(setup.unit()) : setup.unit();
    Standardisation covariates = learning.sides().users().standardisation();
    PriorTerms terms =
        new PriorTerms(
            Matrix.of(
                    weights.rows(),
                    rank + 1,
                    (p, k) -> unit.applyAsDouble(k) * weights.get(p, column.applyAsInt(k)))
                .toRows(),
            covariates.patternWidth(),
            covariates.centers(),
            covariates.scales(),
            IntStream.rangeClosed(0, rank)
                .mapToDouble(
                    k ->
                        users.precision()[column.applyAsInt(k)] > 0
                            ? Math.pow(unit.applyAsDouble(k), 2)
                                / users.precision()[column.applyAsInt(k)]
                            : 0)
                .toArray(),
            users.noiseShape(),
            userPower,
            itemPower,
            origin.user(),
            origin.item());
    return new EngineModel(
        unknownWhereEmpty(moved.users(), setup),
        unknownWhereEmpty(moved.items(), setup)
            .zip(
                learning.projection(),
                (piece, projection, span) -> piece.with(Extra.PATTERN, projection)),
        moved.terms().ratings().with(terms));
  }

  /**
   * The fit saw no pattern and no count of an id without entries, so it is taken for an unknown
   * one.
   */
  private static Rows<Factors> unknownWhereEmpty(Rows<Factors> factors, Setup setup) {
    return factors.zip(
        setup.counts(factors.side()),
        (piece, counts, span) ->
            Arrays.stream(counts.counts()).allMatch(count -> count > 0)
                ? piece
                : piece.select(
                    IntStream.range(0, piece.count())
                        .map(i -> counts.get(i) > 0 ? i : Factors.UNKNOWN)
                        .toArray()));
  }
}
