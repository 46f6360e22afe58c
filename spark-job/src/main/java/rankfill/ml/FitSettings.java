package rankfill.ml;

import rankfill.core.Duplicates;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;
import rankfill.core.internal.fit.Fitter;

/** Turns an estimator's params into the solver's settings. */
final class FitSettings {
  private FitSettings() {}

  static Settings of(FitParams<?> p) {
    Settings s =
        Settings.defaults()
            .withSolver(ParamKit.option(Solver.class, p.getSolver()))
            .withLoss(ParamKit.option(LossKind.class, p.getLoss()))
            .withDuplicates(ParamKit.option(Duplicates.class, p.getDuplicates()))
            .withSeed(p.getSeed())
            .withLineSearch(p.getLineSearch())
            .withDimensionReduction(p.getDimensionReduction())
            .withConsistency(p.getConsistency());
    s = p.isDefined(p.tuning()) ? s.withTuning(ParamKit.option(Tuning.class, p.getTuning())) : s;
    s = p.isDefined(p.rank()) ? s.withRank(p.getRank()) : s;
    s = p.isDefined(p.maxRank()) ? s.withMaxRank(p.getMaxRank()) : s;
    s = p.isDefined(p.maxIter()) ? s.withMaxIter(p.getMaxIter()) : s;
    s = p.isDefined(p.rankPenalty()) ? s.withLambda(p.getRankPenalty()) : s;
    s = p.isDefined(p.tol()) ? s.withTol(p.getTol()) : s;
    s = p.isDefined(p.center()) ? s.withCenter(p.getCenter()) : s;
    s = p.isDefined(p.quantile()) ? s.withQuantile(p.getQuantile()) : s;
    s = p.isDefined(p.lossWidth()) ? s.withLossWidth(p.getLossWidth()) : s;
    s = p.isDefined(p.offsets()) ? s.withOffsets(p.getOffsets()) : s;
    if (p.isDefined(p.clipMin()) || p.isDefined(p.clipMax())) {
      s =
          s.withClip(
              p.isDefined(p.clipMin()) ? p.getClipMin() : Double.NEGATIVE_INFINITY,
              p.isDefined(p.clipMax()) ? p.getClipMax() : Double.POSITIVE_INFINITY);
    }
    Fitter.check(s, p.isDefined(p.warmStart()));
    return s;
  }
}
