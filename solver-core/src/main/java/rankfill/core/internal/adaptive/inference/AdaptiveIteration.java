package rankfill.core.internal.adaptive.inference;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.ResidualHistogram;
import rankfill.core.internal.prior.Covariates;

/**
 * One iteration of the adaptive solver. It lowers the variational free energy of
 *
 * <pre>value = level + user offset + item offset + X_i·Y_j + noise</pre>
 *
 * with a normal prior of estimated precision on each column of X and Y, and noise of estimated
 * variance σ². docs/method.md derives it.
 */
public final class AdaptiveIteration {
  /** Single precision cannot resolve a smaller σ². */
  public static final double LEAST_NOISE = 1e-14;

  /**
   * Below this σ², rows are solved closely. Spare columns would otherwise fit the errors of the
   * rows that converge slowly.
   */
  public static final double LOW_NOISE = 0.005;

  /** Keeps a robust σ² finite when nearly all residuals lie beyond the loss's width. */
  private static final double LEAST_SHARE_INSIDE = 0.02;

  /**
   * How to take an iteration.
   *
   * @param prune whether columns must have a gain above λ to stay
   * @param settled whether the fit has gone far enough for each id's errors to tell its noise
   * @param steps see {@link HalfStep}, also for the last two
   */
  public record IterationPlan(
      Posterior from,
      boolean prune,
      boolean settled,
      int steps,
      double relaxation,
      boolean nonnegative) {}

  private final Engine engine;
  private final Setup setup;
  private final IterationPlan plan;
  private final Posterior from;
  private final double entries;

  /** Null for the squared loss, and until the residuals' scale is known. */
  private final @Nullable Loss loss;

  private AdaptiveIteration(Engine engine, Setup setup, IterationPlan plan) {
    this.engine = engine;
    this.setup = setup;
    this.plan = plan;
    from = plan.from();
    entries = (double) setup.data().entries();
    loss =
        setup.robust() && from.residualScale() > 0
            ? Loss.of(setup.loss(), setup.widthAt(from.residualScale()), setup.quantile())
            : null;
  }

  public static Iterate take(Engine engine, Setup setup, IterationPlan plan) {
    return new AdaptiveIteration(engine, setup, plan).take();
  }

  private Iterate take() {
    UpdatedFactor x = halfStep(from.users(), from.items());
    UpdatedFactor y = halfStep(from.items(), x.factor());

    // The proximal step of the penalty on columns: one stays if it lowers the loss by more than λ.
    // The lesser of the two factors' gains counts, so both keep the same columns, which the paper
    // calls sparsity consistency.
    double lambda = setup.lambdaAt(from.noise());
    IntToDoubleFunction gain =
        k -> 0.5 * from.noise() * Math.min(x.sums().signal()[k], y.sums().signal()[k]);
    IntPredicate survives = k -> !plan.prune() || gain.applyAsDouble(k) > lambda;
    int[] kept = features().filter(survives).toArray();

    Rebalancing next = Rebalancing.of(setup, x, y, kept, plan.nonnegative());
    double noise = noise(y.sums());
    return new Iterate(
        new Posterior(next.users(), next.items(), level(next), noise, residualScale(y.sums())),
        0.5 * Math.log(noise) + (x.divergence(setup, kept) + y.divergence(setup, kept)) / entries,
        lambda,
        Math.sqrt(y.sums().misfit() / entries),
        Iterate.falling(Arrays.stream(kept).mapToDouble(gain)),
        Iterate.falling(features().filter(survives.negate()).mapToDouble(gain)),
        next.singularValues(),
        Math.sqrt(x.sums().gradientSquares()),
        Math.sqrt(y.sums().gradientSquares()));
  }

  private IntStream features() {
    return IntStream.range(FactorLayout.FEATURES, from.users().columns());
  }

  private UpdatedFactor halfStep(Factor own, Factor fixed) {
    Residuals residuals =
        new Residuals(
            own.side(),
            setup.values(),
            setup.center() + setup.unit() * from.level(),
            setup.unit(),
            setup.data().meanWeight(),
            loss,
            setup.robust() && own.side() == Side.ITEMS);
    HalfStep step =
        new HalfStep(
            residuals,
            from.noise(),
            own.precision(),
            plan.steps(),
            (float) plan.relaxation(),
            plan.nonnegative());
    Covariates covariates = setup.covariates(own.side());
    // An id's errors tell its own noise, except under a robust loss, where outliers make them, and
    // in a nearly exact fit, where they only show which rows converge slowly.
    boolean ownNoise = plan.settled() && !setup.robust() && from.noise() >= LOW_NOISE;
    if (covariates == null) {
      return UpdatedFactor.of(engine, own, fixed, step);
    }
    PriorStep moved = new PriorStep(engine, covariates, own, fixed, step, ownNoise);
    return setup.learnsMeans() ? moved.learningPrior(engine.workers()) : moved.keepingPrior();
  }

  /**
   * Estimates σ² as the expected squared error. For a robust loss with the slope ψ, E[ψ²] / E[ψ′]
   * takes the place of the mean squared residual. That makes the posterior as wide as the
   * estimate's true sampling error.
   */
  private double noise(ColumnSums sums) {
    double misfit = sums.misfit() / entries;
    Loss robust = loss;
    if (robust != null) {
      ResidualHistogram residuals = new ResidualHistogram(sums.histogram());
      double width = setup.widthAt(from.residualScale());
      double inside = residuals.mean(r -> Math.abs(r) <= width ? 1 : 0);
      misfit =
          residuals.mean(r -> robust.slope(r) * robust.slope(r))
              / Math.max(inside, LEAST_SHARE_INSIDE);
    }
    return Math.max(LEAST_NOISE, misfit + sums.uncertainty() / entries);
  }

  private double residualScale(ColumnSums sums) {
    return setup.robust()
        ? Math.sqrt(
            Math.pow(new ResidualHistogram(sums.histogram()).scale(), 2)
                + sums.uncertainty() / entries
                + LEAST_NOISE)
        : 0;
  }

  /**
   * Returns the new constant of every prediction, which takes over the means of both sides'
   * offsets. The ridge has kept the items' offsets from moving all the way, so the constant also
   * makes up the rest, unless a learned prior has a constant of its own for that.
   */
  private double level(Rebalancing next) {
    double shrunkAway =
        setup.learnsMeans()
            ? 0
            : from.noise()
                * from.items().precision()[FactorLayout.offset(Side.ITEMS)]
                * setup.data().items()
                / entries;
    return from.level()
        + next.userShift()
        + next.itemShift() * (1 + shrunkAway / plan.relaxation());
  }
}
