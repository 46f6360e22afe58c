package rankfill.core.internal.adaptive.conversion;

import java.util.Arrays;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.adaptive.inference.AdaptiveIteration;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorLayout;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.PriorStep;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.PriorTerms;
import rankfill.core.internal.model.Spread;
import rankfill.core.internal.prior.Covariates;

/**
 * Turns an earlier model into a {@link Posterior}. Its columns beyond the setup's limit are left
 * out, and its priors are learned anew.
 */
public final class ModelImport {
  private ModelImport() {}

  public static Posterior of(EngineModel earlier, Setup setup, Workers workers) {
    PriorTerms priors = earlier.terms().ratings().priors();
    EngineModel model =
        priors == null
            ? earlier
            : new Origin(priors.userOrigin(), priors.itemOrigin()).inverse().moved(earlier);
    ValueMap values = setup.values();
    double mean = model.terms().mean();
    Rows<Factors> items =
        !values.hasItemUnits()
            ? model.items()
            : model
                .items()
                .map(
                    (piece, span) ->
                        piece.scaled(
                            Arrays.stream(values.itemUnits()).map(unit -> 1 / unit).toArray(),
                            IntStream.range(0, piece.count())
                                .mapToDouble(
                                    i ->
                                        (mean - values.itemCenters()[i]) / values.itemUnits()[i]
                                            - mean)
                                .toArray()));
    double unit = setup.unit();
    int rank = Math.min(model.rank(), setup.maxRank());
    Noise noise = model.terms().ratings().noise();
    return new Posterior(
        toFactor(model.users(), rank, setup, workers),
        toFactor(items, rank, setup, workers),
        setup.offsets() ? (mean - setup.center()) / unit : 0,
        Math.min(1, Math.max(AdaptiveIteration.LEAST_NOISE, noise.temperature() / (unit * unit))),
        setup.robust() ? Math.sqrt(noise.variance()) / unit : 0);
  }

  private static Factor toFactor(Rows<Factors> source, int rank, Setup setup, Workers workers) {
    Side side = source.side();
    double unit = setup.unit();
    Spread spread = Spread.of(source.sum((piece, span) -> Spread.sums(piece)));
    double[] precision = precisions(spread, side, rank, unit);
    boolean offsets = setup.hasOffsets(side) && spread.offset() > 0;
    if (!offsets) {
      precision[FactorLayout.offset(side)] = setup.hasOffsets(side) ? Posterior.START_PRECISION : 0;
    }
    Factor factor =
        Factor.of(
            setup,
            source.map((piece, span) -> toRows(piece, side, rank, unit, offsets)).kept(),
            precision);
    Covariates covariates = setup.covariates(side);
    return covariates == null || !setup.learnsMeans()
        ? factor
        : PriorStep.regressed(covariates, factor, workers);
  }

  /** The precisions of a prior with this spread. Offsets without spread do not move. */
  static double[] precisions(Spread spread, Side side, int rank, double unit) {
    double[] precision = new double[FactorLayout.FEATURES + rank];
    precision[FactorLayout.offset(side)] =
        spread.offset() > 0 ? Factor.precisionFor(1, spread.offset() / (unit * unit)) : 0;
    for (int k = 0; k < rank; k++) {
      precision[FactorLayout.FEATURES + k] = Factor.precisionFor(1, spread.features()[k] / unit);
    }
    return precision;
  }

  static FactorRows toRows(Factors source, Side side, int rank, double unit, boolean offsets) {
    FactorRows rows = new FactorRows(source.count(), FactorLayout.FEATURES + rank);
    for (int i = 0; i < source.count(); i++) {
      rows.mean().set(i, FactorLayout.constant(side), 1);
      for (int k = 0; k < rank; k++) {
        rows.mean().set(i, FactorLayout.FEATURES + k, source.feature(i, k) / Math.sqrt(unit));
        rows.variance().set(i, FactorLayout.FEATURES + k, source.variance(i, k) / unit);
      }
      if (offsets) {
        rows.mean().set(i, FactorLayout.offset(side), source.offset(i) / unit);
        rows.variance().set(i, FactorLayout.offset(side), source.offsetVariance(i) / (unit * unit));
      }
    }
    return rows;
  }
}
