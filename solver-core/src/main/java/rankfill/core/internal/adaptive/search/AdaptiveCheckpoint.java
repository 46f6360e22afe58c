package rankfill.core.internal.adaptive.search;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.adaptive.inference.Factor;
import rankfill.core.internal.adaptive.inference.FactorRows;
import rankfill.core.internal.adaptive.inference.Iterate;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.prior.Prior;

/**
 * The adaptive solver's part of the checkpoint format. Released checkpoints hold these keys, so a
 * key must not change when a field is renamed.
 */
public record AdaptiveCheckpoint(Engine engine, Setup setup) {
  private static final String ON_TRIAL = "onTrial";
  private static final String RESTARTS = "shelteredSearches";
  private static final String AGE = "age";
  private static final String SEEDED_RANK = "seededRank";
  private static final String SEEDED_NOISE = "seededNoise";
  private static final String LEAST_CUT = "leastCut";
  private static final String DROPPED = "dropped";

  // Sections that each hold a step.
  private static final String LAST = "last";
  private static final String FALLBACK = "fallback";
  private static final String FIGURES = "figures";
  private static final String GAINS = "gains";
  private static final String SINGULAR_VALUES = "singularValues";

  // A posterior's section, with one for each factor.
  private static final String POSTERIOR = "posterior";
  private static final String LEVEL = "level";
  private static final String NOISE = "noise";
  private static final String RESIDUAL_SCALE = "residualScale";
  private static final String USERS = "rows";
  private static final String ITEMS = "columns";
  private static final String MEAN = "mean";
  private static final String VARIANCE = "variance";
  private static final String PRECISION = "precision";

  // Since format 2.
  private static final String PRIORS = "priors";
  private static final String CONSTRAINING = "constraining";
  private static final String WEIGHTS = "weights";
  private static final String NOISE_SHAPE = "noiseShape";
  private static final String PRIOR_WEIGHTS = "priorWeights";
  private static final String PRIOR_SPREADS = "priorSpreads";
  private static final String PRIOR_UNCERTAINTY = "priorUncertainty";
  private static final String PRIOR_DIVERGENCE = "priorDivergence";

  /**
   * Whether the fit that wrote this was asked to learn priors; null for format 1, which had none.
   */
  public static @Nullable Boolean askedForPriors(Snapshot from) {
    return from.has(PRIORS) ? Boolean.valueOf(from.integer(PRIORS) == 1) : null;
  }

  void save(RankSearch search, Snapshot to) {
    SearchState state = search.state();
    RankSearch.Fits fits = search.fits();
    to.put(ON_TRIAL, state.onTrial() ? 1 : 0);
    to.put(PRIORS, setup.settings().priors() ? 1 : 0);
    to.put(CONSTRAINING, state.phase() == SearchState.Phase.CONSTRAINING ? 1 : 0);
    to.put(RESTARTS, state.restarts());
    to.put(AGE, state.age());
    to.put(SEEDED_RANK, state.seededRank());
    to.put(SEEDED_NOISE, state.seededNoise());
    to.put(LEAST_CUT, state.leastCut());
    to.put(DROPPED, fits.dropped());
    if (fits.last() == null) {
      save(fits.next(), to.section(POSTERIOR));
    }
    save(fits.last(), to.section(LAST));
    save(fits.fallback(), to.section(FALLBACK));
  }

  RankSearch restore(Snapshot from) {
    // The format does not say which kind of trial is on. Only a restart in its first iterations is
    // treated differently from a lower rank, and the age tells that case.
    boolean restarting =
        from.integer(RESTARTS) > 0 && from.integer(AGE) < Thresholds.LEAST_ITERATIONS;
    SearchState.Phase phase = SearchState.Phase.DESCENDING;
    if (from.integer(ON_TRIAL) == 1) {
      phase = restarting ? SearchState.Phase.TRYING_RESTART : SearchState.Phase.TRYING_LOWER_RANK;
    } else if (from.has(CONSTRAINING) && from.integer(CONSTRAINING) == 1) {
      phase = SearchState.Phase.CONSTRAINING;
    }
    Iterate last = step(from.section(LAST));
    return new RankSearch(
        setup,
        new SearchState(
            phase,
            from.integer(AGE),
            from.integer(SEEDED_RANK),
            from.number(SEEDED_NOISE),
            from.integer(LEAST_CUT),
            from.integer(RESTARTS)),
        new RankSearch.Fits(
            last == null ? posterior(from.section(POSTERIOR)) : last.posterior(),
            last,
            step(from.section(FALLBACK)),
            from.doubles(DROPPED)));
  }

  private static void save(@Nullable Iterate step, Snapshot to) {
    if (step != null) {
      save(step.posterior(), to.section(POSTERIOR));
      to.put(
          FIGURES,
          step.objective(),
          step.lambda(),
          step.error(),
          step.userGradient(),
          step.itemGradient());
      to.put(GAINS, step.gains());
      to.put(DROPPED, step.dropped());
      to.put(SINGULAR_VALUES, step.singularValues());
    }
  }

  private @Nullable Iterate step(Snapshot from) {
    if (!from.has(FIGURES)) {
      return null;
    }
    double[] figures = from.doubles(FIGURES);
    return new Iterate(
        posterior(from.section(POSTERIOR)),
        figures[0],
        figures[1],
        figures[2],
        from.doubles(GAINS),
        from.doubles(DROPPED),
        from.doubles(SINGULAR_VALUES),
        figures[3],
        figures[4]);
  }

  private static void save(Posterior posterior, Snapshot to) {
    save(posterior.users(), to.section(USERS));
    save(posterior.items(), to.section(ITEMS));
    to.put(LEVEL, posterior.level());
    to.put(NOISE, posterior.noise());
    to.put(RESIDUAL_SCALE, posterior.residualScale());
  }

  private Posterior posterior(Snapshot from) {
    return new Posterior(
        factor(Side.USERS, from.section(USERS)),
        factor(Side.ITEMS, from.section(ITEMS)),
        from.number(LEVEL),
        from.number(NOISE),
        from.number(RESIDUAL_SCALE));
  }

  private static void save(Factor factor, Snapshot to) {
    to.put(PRECISION, factor.precision());
    factor
        .rows()
        .save(
            to,
            (piece, part) -> {
              part.put(MEAN, piece.mean());
              part.put(VARIANCE, piece.variance());
              part.put(WEIGHTS, new FloatMatrix(piece.weights(), 1));
            });
    Prior prior = factor.prior();
    if (prior != null) {
      to.put(NOISE_SHAPE, factor.noiseShape());
      to.put(PRIOR_WEIGHTS, prior.weights());
      to.put(PRIOR_SPREADS, prior.spreads());
      to.put(PRIOR_UNCERTAINTY, prior.uncertainty());
      to.put(PRIOR_DIVERGENCE, prior.divergence());
    }
  }

  private Factor factor(Side side, Snapshot from) {
    boolean priors = from.has(NOISE_SHAPE);
    return new Factor(
        engine.restore(
            side,
            from,
            part ->
                new FactorRows(
                    part.floatMatrix(MEAN),
                    part.floatMatrix(VARIANCE),
                    priors ? part.floatMatrix(WEIGHTS).data() : new float[0])),
        from.doubles(PRECISION),
        priors
            ? new Prior(
                from.matrix(PRIOR_WEIGHTS),
                from.matrix(PRIOR_SPREADS),
                from.doubles(PRIOR_UNCERTAINTY),
                from.doubles(PRIOR_DIVERGENCE))
            : null,
        priors ? from.number(NOISE_SHAPE) : 0);
  }
}
