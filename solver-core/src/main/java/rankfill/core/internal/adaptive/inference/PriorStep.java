package rankfill.core.internal.adaptive.inference;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Arrays;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.prior.CovariateRows;
import rankfill.core.internal.prior.Covariates;
import rankfill.core.internal.prior.IdNoise;
import rankfill.core.internal.prior.Prior;

/**
 * Takes a half step under a learned prior mean, in three parts. The rows move, pulled toward their
 * prior means. The prior is then regressed anew on the moved rows. Last, each row follows the
 * change in its prior mean, the more so the fewer entries it has.
 */
public final class PriorStep {
  /** Both sides move at once, and a whole Newton step of each would overshoot. */
  private static final double NEWTON_SHARE = 0.5;

  private static final int WARM_START_ROUNDS = 3;

  /** Some rows after their half step, with their covariates. */
  private record MovedRows(HalfStep.NewRows result, CovariateRows covariates)
      implements Serializable {}

  /** Sums over some rows, and their {@link IdNoise#likelihoods}. */
  private record PriorEvidence<S>(S sums, double[] likelihoods) implements Serializable {}

  private record Totals(ColumnSums sums, Matrix cross) implements Serializable {
    static Totals of(MovedRows piece, int width, int columns, Workers workers) {
      return new Totals(
          ColumnSums.of(piece.result, columns, workers),
          TallProducts.cross(
              piece.covariates.values(), width, piece.result.rows().mean(), columns, workers));
    }

    Totals plus(Totals other) {
      return new Totals(sums.merge(other.sums), cross.plus(1, other.cross));
    }
  }

  private final Covariates covariates;
  private final Factor own;
  private final HalfStep step;
  private final boolean ownNoise;
  private final Prior prior;
  private final Rows<MovedRows> moved;

  /** Moves the rows. With {@code ownNoise}, each will get a weight from its errors. */
  PriorStep(
      Engine engine,
      Covariates covariates,
      Factor own,
      Factor fixed,
      HalfStep step,
      boolean ownNoise) {
    this.covariates = covariates;
    this.own = own;
    this.step = step;
    this.ownNoise = ownNoise;
    prior = requireNonNull(own.prior());
    Matrix weights = prior.weights();
    Rows<HalfStep.OldRows> start =
        own.rows()
            .zip(
                covariates.rows(),
                (piece, given, span) ->
                    new HalfStep.OldRows(
                        piece.mean(),
                        TallProducts.times(given.values(), weights, span.workers()),
                        piece.weights()));
    moved =
        engine
            .update(start, fixed.rows(), step.bytesPerRow(), step)
            .zip(covariates.rows(), (result, given, span) -> new MovedRows(result, given));
  }

  /** The moved rows, under the prior that they had. */
  UpdatedFactor keepingPrior() {
    int width = covariates.width();
    int columns = own.columns();
    double noise = step.noise();
    PriorEvidence<Totals> findings =
        find((piece, span) -> Totals.of(piece, width, columns, span.workers()), Totals::plus);
    double shape = shape(findings);
    Rows<FactorRows> rows =
        moved.map((piece, span) -> weighed(piece, piece.result.rows().mean(), noise, shape)).kept();
    return new UpdatedFactor(
        new Factor(rows, own.precision(), prior, shape), findings.sums.sums, findings.sums.cross);
  }

  /** The prior regressed on the moved rows, and the rows after they have followed it. */
  UpdatedFactor learningPrior(Workers workers) {
    int width = covariates.width();
    int columns = own.columns();
    PriorEvidence<Prior.Evidence> findings =
        find(
            (piece, span) ->
                Prior.Evidence.of(
                    piece.covariates,
                    width,
                    piece.result.rows().mean(),
                    piece.result.rows().variance(),
                    columns,
                    span.workers()),
            Prior.Evidence::plus);
    Prior learned =
        prior.learned(covariates, findings.sums, own.precision(), NEWTON_SHARE, workers);
    double shape = shape(findings);

    Matrix change = learned.weights().plus(-1, prior.weights()).scaleColumns(own.precision());
    HalfStep taken = step;
    Rows<HalfStep.NewRows> followed =
        moved.map((piece, span) -> followed(piece, change, taken, shape, span.workers())).kept();
    Totals totals =
        followed
            .zip(covariates.rows(), (result, given, span) -> new MovedRows(result, given))
            .reduce(
                (piece, span) -> Totals.of(piece, width, columns, span.workers()), Totals::plus);
    return new UpdatedFactor(
        new Factor(followed.map((result, span) -> result.rows()), own.precision(), learned, shape),
        totals.sums,
        totals.cross);
  }

  /** Takes the likelihoods along with other sums, which spares a job. */
  private <S> PriorEvidence<S> find(Rows.Task<MovedRows, S> task, Rows.Merge<S> merge) {
    boolean wanted = ownNoise;
    double noise = step.noise();
    int allRows = moved.count();
    return moved.reduce(
        (piece, span) ->
            new PriorEvidence<>(
                task.run(piece, span),
                wanted
                    ? IdNoise.likelihoods(
                        piece.covariates.counts(), piece.result.errors(noise), span, allRows)
                    : new double[0]),
        (a, b) ->
            new PriorEvidence<>(
                merge.merge(a.sums, b.sums), Rows.add(a.likelihoods, b.likelihoods)));
  }

  private double shape(PriorEvidence<?> findings) {
    return ownNoise ? IdNoise.shape(findings.likelihoods) : 0;
  }

  /** The moved rows with these means, and with the weights that their errors give. */
  private static FactorRows weighed(MovedRows piece, FloatMatrix mean, double noise, double shape) {
    return new FactorRows(
        mean,
        piece.result.rows().variance(),
        IdNoise.weights(piece.covariates.counts(), piece.result.errors(noise), shape));
  }

  /** X += a·V∘ΔM, where a·V is the prior's share in a row's curvature. */
  private static HalfStep.NewRows followed(
      MovedRows piece, Matrix change, HalfStep step, double shape, Workers workers) {
    HalfStep.NewRows result = piece.result;
    FloatMatrix mean = TallProducts.times(piece.covariates.values(), change, workers);
    float[] cells = mean.data();
    float[] before = result.rows().mean().data();
    float[] variance = result.rows().variance().data();
    for (int at = 0; at < cells.length; at++) {
      cells[at] = before[at] + variance[at] * cells[at];
    }
    if (step.nonnegative()) {
      NonnegativeStart.clip(mean);
    }
    return new HalfStep.NewRows(
        weighed(piece, mean, step.noise(), shape),
        result.misfit(),
        result.uncertainty(),
        result.gradientSquares(),
        result.histogram());
  }

  /**
   * For a warm start: the prior that an earlier model's rows suggest, and the precisions about it.
   */
  public static Factor regressed(Covariates covariates, Factor own, Workers workers) {
    int columns = own.columns();
    int width = covariates.width();
    Matrix cross =
        own.rows()
            .zip(
                covariates.rows(),
                (piece, given, span) ->
                    TallProducts.cross(
                        given.values(), width, piece.mean(), columns, span.workers()))
            .reduce((part, span) -> part, (a, b) -> a.plus(1, b));
    double[] scatter = own.rows().sum((piece, span) -> piece.secondMoments(columns));
    Prior prior = requireNonNull(own.prior());
    double[] precision = own.precision().clone();
    for (int round = 0; round < WARM_START_ROUNDS; round++) {
      prior = prior.learned(covariates, Prior.Evidence.certain(cross), precision, 1, workers);
      double[] explained = prior.explained(covariates, cross);
      Arrays.setAll(
          precision,
          k ->
              precision[k] == 0
                  ? 0
                  : Factor.precisionFor(
                      own.rows().count(), Math.max(0, scatter[k] - explained[k])));
    }
    return new Factor(own.rows(), precision, prior, 0);
  }
}
