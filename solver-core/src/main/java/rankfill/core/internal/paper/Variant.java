package rankfill.core.internal.paper;

import rankfill.core.Settings;
import rankfill.core.Solver;

/**
 * The choices that tell the paper's algorithms and ablations apart. Curvatures are given as shares
 * of the fixed factor's squared spectral norm.
 *
 * @param earlyCurvature the first trial's ι in the first ten iterations
 * @param lateCurvature the same from then on
 * @param decrease the line search's c
 */
public record Variant(
    ColumnPenalty penalty,
    double earlyCurvature,
    double lateCurvature,
    double decrease,
    boolean lineSearch,
    boolean dimensionReduction,
    boolean consistency) {

  /** PALM for a loss whose gradient is taken to have this Lipschitz constant. */
  public static Variant palm(double lipschitz) {
    return new Variant(new ColumnCount(), lipschitz, lipschitz, 0, true, true, false);
  }

  public static Variant of(Settings settings) {
    Variant variant =
        settings.solver() == Solver.PALM
            ? palm(1)
            : new Variant(
                settings.solver() == Solver.RELAXED ? new CappedL1() : new ColumnCount(),
                0.5,
                0.25,
                0.2,
                true,
                true,
                settings.consistency());
    return (settings.lineSearch() ? variant : variant.withFixedStep(variant.earlyCurvature))
        .withDimensionReduction(settings.dimensionReduction());
  }

  public Variant withFixedStep(double curvature) {
    return new Variant(penalty, curvature, curvature, 0, false, dimensionReduction, consistency);
  }

  public Variant withDimensionReduction(boolean on) {
    return new Variant(
        penalty, earlyCurvature, lateCurvature, decrease, lineSearch, on, consistency);
  }
}
