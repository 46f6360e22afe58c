package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.SplittableRandom;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Rows;

/**
 * The adaptive solver's estimate, in standardised units.
 *
 * @param level the constant in every prediction
 * @param noise σ²
 * @param residualScale the robust scale of the residuals; 0 until it has been measured
 */
public record Posterior(
    Factor users, Factor items, double level, double noise, double residualScale) {
  /** A fit starts from the guess that half of the values' variance is noise. */
  private static final double START_NOISE = 0.5;

  /**
   * New columns have a prior variance of a tenth. Their random entries have a variance of a
   * hundredth, so the prior hardly shrinks them at first.
   */
  public static final double START_PRECISION = 10;

  private static final double START_SPREAD = 0.1;

  /** Returns the estimate before the first iteration, of rank 0. */
  public static Posterior empty(Setup setup) {
    return offsetsOnly(setup, START_PRECISION, 0, START_NOISE, 0);
  }

  private static Posterior offsetsOnly(
      Setup setup, double precision, double level, double noise, double scale) {
    return new Posterior(
        offsetsOnly(setup, Side.USERS, precision),
        offsetsOnly(setup, Side.ITEMS, precision),
        level,
        noise,
        scale);
  }

  private static Factor offsetsOnly(Setup setup, Side side, double offsetPrecision) {
    double[] precision = new double[FactorLayout.FEATURES];
    precision[FactorLayout.offset(side)] = setup.hasOffsets(side) ? offsetPrecision : 0;
    return Factor.of(
        setup,
        setup
            .counts(side)
            .map(
                (counts, span) -> {
                  FactorRows rows = new FactorRows(span.count(), FactorLayout.FEATURES);
                  for (int row = 0; row < span.count(); row++) {
                    rows.mean().set(row, FactorLayout.constant(side), 1);
                  }
                  return rows;
                }),
        precision);
  }

  public int rank() {
    return users.columns() - FactorLayout.FEATURES;
  }

  public Posterior with(Factor newUsers, Factor newItems) {
    return new Posterior(newUsers, newItems, level, noise, residualScale);
  }

  public Posterior withNoise(double newNoise) {
    return new Posterior(users, items, level, newNoise, residualScale);
  }

  /** With the leading features only. */
  public Posterior truncated(int rank) {
    return with(users.resized(rank), items.resized(rank));
  }

  /** With no features, and offsets held at zero by their prior. The level still moves. */
  public Posterior withoutOffsets(Setup setup) {
    return offsetsOnly(setup, Factor.MOST_PRECISION, level, noise, residualScale);
  }

  /**
   * Adds columns that are zero in X, so that no prediction changes, and random in Y. They are
   * scaled to the error that is still unexplained.
   */
  public Posterior seeded(int count, long seed) {
    int known = users.columns();
    Factor x = users.resized(rank() + count);
    Factor y = items.resized(rank() + count);
    double size = Math.sqrt(noise / START_NOISE);
    Arrays.fill(x.precision(), known, known + count, START_PRECISION / size);
    Arrays.fill(y.precision(), known, known + count, START_PRECISION / size);
    Rows<FactorRows> drawn =
        y.rows()
            .map(
                (piece, span) -> {
                  FloatMatrix mean = piece.mean().slice(0, span.count());
                  SplittableRandom random = new SplittableRandom(seed);
                  // One stream serves the whole side, so a piece passes over the draws of the rows
                  // before it.
                  for (int row = -span.first(); row < span.count(); row++) {
                    for (int k = known; k < known + count; k++) {
                      double draw = random.nextGaussian();
                      if (row >= 0) {
                        mean.set(row, k, START_SPREAD * Math.sqrt(size) * draw);
                      }
                    }
                  }
                  return new FactorRows(mean, piece.variance(), piece.weights());
                });
    return with(x, y.with(drawn.kept()));
  }
}
