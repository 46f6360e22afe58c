package rankfill.core.internal.adaptive.inference;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.prior.Covariates;
import rankfill.core.internal.solver.ColumnLimits;
import rankfill.core.internal.solver.FitInput;

/**
 * What stays fixed during an adaptive fit. The solver sees (mapped value − center) / unit.
 *
 * @param data of the mapped values
 * @param maxRank the most columns; with a fixed rank, that rank
 * @param learning null without learned priors
 */
public record Setup(
    Settings settings,
    DataSummary data,
    BySide<Rows<RowCounts>> counts,
    ValueMap values,
    int maxRank,
    @Nullable PriorCovariates learning) {
  /** The default λ, in units of σ²·(m + n). */
  private static final double LAMBDA_SHARE = 0.01;

  /** The objective's change, in nats per entry, under which the fit has levelled off. */
  public static final double TOLERANCE = 1e-3;

  private static final int MAX_ITERATIONS = 300;

  /** Without priors, on the values as they are. */
  public static Setup of(FitInput input, DataSummary data, int maxRank) {

    return new Setup(
        input.settings(),
        data,
        BySide.of(side -> input.engine().counts(side).pinned()),
        ValueMap.NONE,
        maxRank,
        null);
  }

  public Setup with(ValueMap map, DataSummary mapped) {
    return new Setup(settings, mapped, counts, map, maxRank, learning);
  }

  public Setup offsetsOnly() {
    return new Setup(settings, data, counts, values, 0, null);
  }

  public Setup with(PriorCovariates covariates) {
    return new Setup(settings, data, counts, values, maxRank, covariates);
  }

  public Rows<RowCounts> counts(Side side) {
    return counts.get(side);
  }

  public @Nullable Covariates covariates(Side side) {
    return learning == null ? null : learning.sides().get(side);
  }

  /**
   * Whether the fit learns prior means. It needs more covariates for that than the two that are
   * always there, the count and the constant: from those alone, prior means make predictions worse.
   */
  public boolean learnsMeans() {
    return learning != null
        && Math.max(learning.sides().users().width(), learning.sides().items().width()) > 2;
  }

  public boolean offsets() {
    return !Boolean.FALSE.equals(settings.offsets());
  }

  /** A user's offset would have no unit where each item has its own. */
  public boolean hasOffsets(Side side) {
    return offsets() && (side == Side.ITEMS || !values.hasItemUnits());
  }

  public double center() {
    return offsets() ? data.mean() : requireNonNullElse(settings.center(), 0.0);
  }

  public double unit() {
    return data.spreadAbout(center()) > 0 ? data.spreadAbout(center()) : 1;
  }

  public LossKind loss() {
    return settings.loss();
  }

  public boolean robust() {
    return loss() != LossKind.SQUARED;
  }

  public double quantile() {
    return requireNonNullElse(settings.quantile(), 0.5);
  }

  public boolean fixedRank() {
    return settings.rank() != null;
  }

  public boolean nonnegative() {
    return settings.nonnegative();
  }

  public double tolerance() {
    return requireNonNullElse(settings.tol(), TOLERANCE);
  }

  public int maxIterations() {
    return requireNonNullElse(settings.maxIter(), MAX_ITERATIONS);
  }

  public long seed() {
    return settings.seed();
  }

  /** σ²·(m + n): about the gain of a column that fits nothing but noise. */
  public double noiseGain(double noise) {
    return noise * ((double) data.users() + data.items());
  }

  public double usualLambda(double noise) {
    return LAMBDA_SHARE * noiseGain(noise);
  }

  double lambdaAt(double noise) {
    Double given = settings.lambda();
    return fixedRank() ? 0 : given == null ? usualLambda(noise) : given / (unit() * unit());
  }

  public double widthAt(double residualScale) {
    Double given = settings.lossWidth();
    return given == null ? Loss.widthFor(loss(), residualScale) : given / unit();
  }

  public ColumnLimits limits() {
    return ColumnLimits.of(Math.sqrt((double) data.entries()), maxRank);
  }
}
