package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Method;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.StopReason;

/**
 * The course of an implicit fit. With some entries held back, it lowers the ridge λ while they are
 * ranked better, or raises it if the first step down ranks them much worse. At the best λ it
 * chooses how lists are made. Then it finishes on all entries.
 */
final class RidgeSearch implements Method {
  /**
   * Large, so that the iterations converge quickly. A larger one lets columns die that two
   * iterations cannot revive.
   */
  static final double FIRST_RIDGE = 0.5;

  private static final double LEAST_RIDGE = 0.05;
  private static final double GREATEST_RIDGE = 5;
  private static final double RIDGE_STEP = 0.75;

  /** The gain in NDCG that a smaller ridge must bring. */
  private static final double LEAST_GAIN = 1.003;

  /** A larger one must bring more: with entries held back, the best ridge is larger than on all. */
  private static final double LEAST_GAIN_TO_RISE = 1.05;

  /** A larger ridge is tried if the first fall leaves less than this share of the NDCG. */
  private static final double CLEAR_LOSS = 0.9;

  private static final int FIRST_ITERATIONS = 4;
  private static final int ITERATIONS_PER_RIDGE = 2;
  static final int LAST_ITERATIONS = 6;

  // The checkpoint format.
  private static final String FACTORS = "factors";
  private static final String BEST = "best";
  private static final String PROGRESS = "progress";
  private static final String PATH = "path";

  private final ImplicitSetup setup;
  private final List<PathPoint> path = new ArrayList<>();
  private FactorPair factors;

  /** The factors at the last ridge that gained, while the search goes on. */
  private @Nullable FactorPair best;

  private double ridge;
  private Validation.ScoreAdjustment adjustment;
  private boolean searching;

  /** Whether the limit on iterations ended the search. */
  private boolean cutShort;

  /** Iterations left at this ridge. */
  private int left;

  /** A search that starts at this ridge, or with an adjustment only the last iterations. */
  RidgeSearch(
      ImplicitSetup setup,
      FactorPair start,
      double ridge,
      Validation.@Nullable ScoreAdjustment adjustment,
      int iterations) {
    this.setup = setup;
    this.ridge = ridge;
    this.adjustment = requireNonNullElse(adjustment, Validation.ScoreAdjustment.PLAIN);
    factors = start;
    searching = adjustment == null;
    left = iterations;
  }

  static RidgeSearch from(ImplicitSetup setup, FactorPair start) {
    Double given = setup.settings().lambda();
    return new RidgeSearch(
        setup,
        start,
        requireNonNullElse(given, FIRST_RIDGE),
        null,
        (given == null ? 1 : 2) * FIRST_ITERATIONS);
  }

  FactorPair factors() {
    return factors;
  }

  double ridge() {
    return ridge;
  }

  Validation.ScoreAdjustment adjustment() {
    return adjustment;
  }

  List<PathPoint> path() {
    return List.copyOf(path);
  }

  @Override
  public Iteration step(int number) {
    Events.AfterIteration next =
        (searching ? setup.someEvents() : setup.allEvents()).iterate(factors, ridge);
    Iteration taken = new Iteration(number, ridge, factors.width(), next.objective(), next.error());
    factors = next.factors();
    left--;
    boolean outOfTime = setup.maxIterations() - number <= LAST_ITERATIONS;
    if (searching && (left == 0 || outOfTime)) {
      judge(next.objective(), number, outOfTime);
    }
    setup
        .engine()
        .releaseAllBut(
            Stream.of(factors, requireNonNullElse(best, factors))
                .<Rows<?>>flatMap(pair -> Stream.of(pair.users(), pair.items()))
                .toList());
    return taken;
  }

  private void judge(double objective, int number, boolean outOfTime) {
    double ndcg = setup.validation().ndcg(factors);
    boolean rising = ridge > FIRST_RIDGE;
    // The point of the best factors. A rise starts from the first, after one fall that lost.
    PathPoint before =
        path.isEmpty() ? null : path.get(rising && path.size() == 2 ? 0 : path.size() - 1);
    path.add(
        new PathPoint(
            ridge,
            factors.width(),
            objective,
            0,
            number - path.stream().mapToInt(PathPoint::iterations).sum(),
            ndcg));
    if (before != null && path.size() == 2 && ndcg < CLEAR_LOSS * before.ndcg() && !outOfTime) {
      tryNext(requireNonNull(best), before.lambda() / RIDGE_STEP);
    } else if (before != null
        && ndcg <= (rising ? LEAST_GAIN_TO_RISE : LEAST_GAIN) * before.ndcg()) {
      finish(requireNonNull(best), before.lambda());
    } else if (outOfTime
        || ridge <= LEAST_RIDGE
        || ridge >= GREATEST_RIDGE
        || setup.settings().lambda() != null) {
      cutShort = outOfTime;
      finish(factors, ridge);
    } else {
      tryNext(factors, rising ? ridge / RIDGE_STEP : ridge * RIDGE_STEP);
    }
  }

  private void tryNext(FactorPair from, double nextRidge) {
    best = from;
    factors = from;
    ridge = nextRidge;
    left = ITERATIONS_PER_RIDGE;
  }

  private void finish(FactorPair chosen, double chosenRidge) {
    adjustment = AdjustmentSearch.of(setup, chosen);
    factors = chosen;
    // A ridge that had to rise holds down noise, and all entries have less of that than some.
    boolean rose = chosenRidge > FIRST_RIDGE && setup.settings().lambda() == null;
    double keptShare = 1 - (double) setup.validation().entries() / setup.entries();
    ridge = rose ? chosenRidge * keptShare : chosenRidge;
    best = null;
    searching = false;
    left = LAST_ITERATIONS;
  }

  @Override
  public @Nullable StopReason verdict() {
    return searching || left > 0
        ? null
        : cutShort ? StopReason.MAX_ITERATIONS : StopReason.CONVERGED;
  }

  @Override
  public void save(Snapshot to) {
    factors.save(to.section(FACTORS));
    if (best != null) {
      best.save(to.section(BEST));
    }
    to.put(
        PROGRESS,
        ridge,
        adjustment.popularityExponent(),
        adjustment.blend(),
        searching ? 1 : 0,
        left,
        cutShort ? 1 : 0);
    to.put(
        PATH,
        path.stream()
            .flatMapToDouble(
                p -> DoubleStream.of(p.lambda(), p.rank(), p.loss(), p.iterations(), p.ndcg()))
            .toArray());
  }

  @Override
  public void restore(Snapshot from) {
    factors = requireNonNull(FactorPair.restore(setup.engine(), from.section(FACTORS)));
    best = FactorPair.restore(setup.engine(), from.section(BEST));
    double[] progress = from.doubles(PROGRESS);
    ridge = progress[0];
    adjustment = new Validation.ScoreAdjustment(progress[1], progress[2]);
    searching = progress[3] == 1;
    left = (int) progress[4];
    cutShort = progress.length > 5 && progress[5] == 1;
    double[] flat = from.doubles(PATH);
    for (int at = 0; at < flat.length; at += 5) {
      path.add(
          new PathPoint(
              flat[at], (int) flat[at + 1], flat[at + 2], 0, (int) flat[at + 3], flat[at + 4]));
    }
  }
}
