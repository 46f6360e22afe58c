package rankfill.core.internal.prior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.TallProducts;

/**
 * The prior mean M = covariates · weights of a factor's columns. Each column is a Bayesian ridge
 * regression on the {@link Covariates}.
 *
 * @param weights a row for each covariate, and a column for each of the factor's
 * @param spreads the prior variance of a weight, for each group of covariates and each column
 * @param uncertainty for each column, what the weights' own uncertainty adds to Σ (X − M)²
 * @param divergence for each column, that of the weights from their prior, in nats
 */
public record Prior(Matrix weights, Matrix spreads, double[] uncertainty, double[] divergence) {
  /** A group starts out able to explain a fifth of a fresh column. */
  private static final double START_SPREAD = 0.02;

  /** A group that explains nothing keeps this spread, from which it can recover. */
  private static final double LEAST_SPREAD = 1e-5;

  /**
   * Rows that say next to nothing still count with this share of a, or a step would magnify their
   * rounding.
   */
  private static final double LEAST_TRUST = 0.01;

  /**
   * What a regression needs to know of the factor's rows.
   *
   * @param cross covariatesᵀ·X
   * @param bandVariances for each band of counts and each column, the sum of the rows' variances
   */
  public record Evidence(Matrix cross, Matrix bandVariances) implements Serializable {
    public static Evidence of(
        CovariateRows covariates,
        int width,
        FloatMatrix mean,
        FloatMatrix variance,
        int columns,
        Workers workers) {
      int stride = Matrix.strideFor(columns);
      double[] sums =
          workers.sum(
              mean.rows(),
              Covariates.BANDS * stride,
              (from, to) -> {
                double[] part = new double[Covariates.BANDS * stride];
                for (int row = from; row < to; row++) {
                  int at = covariates.band(row) * stride;
                  for (int k = 0; k < columns; k++) {
                    part[at + k] += variance.get(row, k);
                  }
                }
                return part;
              });
      return new Evidence(
          TallProducts.cross(covariates.values(), width, mean, columns, workers),
          new Matrix(Covariates.BANDS, columns, sums));
    }

    /** For rows without uncertainty. */
    public static Evidence certain(Matrix cross) {
      return new Evidence(cross, new Matrix(Covariates.BANDS, cross.columns()));
    }

    public Evidence plus(Evidence other) {
      return new Evidence(cross.plus(1, other.cross), bandVariances.plus(1, other.bandVariances));
    }
  }

  /** A mean of zero. */
  public static Prior initial(Covariates covariates, int columns) {
    return new Prior(
        new Matrix(covariates.width(), columns),
        Matrix.of(covariates.groupCount(), columns, (g, k) -> START_SPREAD),
        new double[columns],
        new double[columns]);
  }

  /** The prior of the factor times a matrix. A column that comes from none starts afresh. */
  public Prior times(Matrix map) {
    Matrix squared = map.squaredCells();
    Matrix mixed = spreads.times(squared);
    UnaryOperator<double[]> mix =
        values -> Matrix.of(1, values.length, (i, k) -> values[k]).times(squared).row(0);
    return new Prior(
        weights.times(map),
        Matrix.of(
            mixed.rows(),
            mixed.columns(),
            (g, k) -> mixed.get(g, k) > 0 ? mixed.get(g, k) : START_SPREAD),
        mix.apply(uncertainty),
        mix.apply(divergence));
  }

  /** For each column, by how much Σ (X − M)², uncertainty included, lies below Σ X². */
  public double[] explained(Covariates covariates, Matrix cross) {
    double[] explained =
        weights.columnDots(cross.plus(1, cross).plus(-1, covariates.gram().times(weights)));
    Arrays.setAll(explained, k -> explained[k] - uncertainty[k]);
    return explained;
  }

  /**
   * A share of a Newton step for the weights, then MacKay's update of the spreads. A row counts by
   * its trust a·(1 − a·V): how much its own entries say.
   *
   * @param precision a, for each column; a column with 0 stays
   */
  public Prior learned(
      Covariates covariates, Evidence evidence, double[] precision, double share, Workers workers) {
    Matrix pulls = evidence.cross.plus(-1, covariates.gram().times(weights));
    Prior next =
        new Prior(
            weights.slice(0, weights.rows()),
            spreads.slice(0, spreads.rows()),
            new double[precision.length],
            new double[precision.length]);
    workers.forEach(
        precision.length,
        k -> {
          if (precision[k] > 0) {
            learn(covariates, k, precision[k], pulls, evidence.bandVariances, share, next);
          }
        });
    return next;
  }

  private void learn(
      Covariates covariates,
      int k,
      double precision,
      Matrix pulls,
      Matrix bandVariances,
      double share,
      Prior next) {
    int width = covariates.width();
    int[] groups = covariates.groups();
    Matrix hessian = new Matrix(width, width);
    for (int band = 1; band < Covariates.BANDS; band++) {
      double rows = covariates.bandRows()[band];
      if (rows > 0) {
        hessian.add(
            precision * Math.max(LEAST_TRUST, 1 - precision * bandVariances.get(band, k) / rows),
            covariates.bandGrams()[band]);
      }
    }
    double[] descent = new double[width];
    double logSpreads = 0;
    for (int p = 0; p < width; p++) {
      // The Gram matrices were summed in single precision, and the ridge must outweigh their
      // rounding.
      double ridge = Math.max(1 / spreads.get(groups[p], k), 1e-5 * hessian.get(p, p));
      hessian.set(p, p, hessian.get(p, p) + ridge);
      descent[p] = precision * pulls.get(p, k) - ridge * weights.get(p, k);
      logSpreads -= Math.log(ridge);
    }
    Decompositions.Inverse inverse = Decompositions.inverse(hessian);
    double[] squares = new double[covariates.groupCount()];
    double[] freedom = new double[squares.length];
    double penalty = 0;
    for (int p = 0; p < width; p++) {
      double step = 0;
      for (int q = 0; q < width; q++) {
        step += inverse.matrix().get(p, q) * descent[q];
      }
      double spread = spreads.get(groups[p], k);
      double weight = weights.get(p, k) + share * step;
      squares[groups[p]] += (weights.get(p, k) + step) * (weights.get(p, k) + step);
      freedom[groups[p]] += Math.max(0, 1 - inverse.matrix().get(p, p) / spread);
      penalty += weight * weight / spread;
      next.weights.set(p, k, weight);
    }
    double allFreedom = 0;
    for (int group = 0; group < squares.length; group++) {
      next.spreads.set(
          group,
          k,
          Math.max(
              Math.min(LEAST_SPREAD, 1e-3 / precision),
              freedom[group] > 1e-9 ? squares[group] / freedom[group] : 0));
      allFreedom += freedom[group];
    }
    next.uncertainty[k] = allFreedom / precision;
    next.divergence[k] = 0.5 * (inverse.logDeterminant() + logSpreads + penalty - allFreedom);
  }
}
