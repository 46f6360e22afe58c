package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import rankfill.core.RankingGoal;
import rankfill.core.Settings;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.implicit.Validation.ScoreAdjustment;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.Algorithm;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.LimitWarnings;
import rankfill.core.internal.solver.Solution;
import rankfill.core.internal.solver.SolverLoop;
import rankfill.core.internal.solver.StartUse;
import rankfill.core.internal.solver.StopReason;

/**
 * Fits implicit feedback. {@link Events} states the problem, and {@link ImplicitMethod} is the
 * course of a fit. This class chooses where a fit starts, and turns its factors into a model.
 */
public final class ImplicitSolver implements Algorithm {
  private static final int MAX_RANK = 256;

  /**
   * A model with more features than this takes over half a gigabyte. For so many ids the limit on
   * the rank is halved, down to {@link #LEAST_LIMIT}, and a warning says if more would have gained.
   */
  private static final long MOST_FEATURES = 1 << 26;

  private static final int LEAST_LIMIT = 64;

  /** Columns under this share of the strongest are dropped. */
  private static final double WEAK = 0.01;

  /**
   * The current and the best factors, their turned copies, the blocks' results, and at the end the
   * model in doubles.
   */
  private static final int BYTES_PER_CELL = 8 * Float.BYTES;

  /** The iterations of a warm start, which are also enough for random factors. */
  private static final int WARM_ITERATIONS = 6;

  /** Enough to take in a few percent more entries. */
  private static final int FINISHING_ITERATIONS = 2;

  /**
   * With fewer entries to hold back, a search would follow chance. Such data get a ridge typical of
   * the others, and more iterations.
   */
  private static final int LEAST_HELD_BACK = 50;

  private static final double TYPICAL_RIDGE = 0.3;
  private static final int UNSEARCHED_ITERATIONS = 12;

  /**
   * Under a ranker, the search changed the NDCG of public logs by about 1%, and doubled the time.
   * More columns than these gained nothing there, except for the next event.
   */
  private static final int RANK_UNDER_RANKER = 64;

  private static final int RANK_FOR_NEXT_EVENT = 128;

  private static final double RIDGE_UNDER_RANKER = 0.35;

  private final boolean searches;

  public ImplicitSolver() {
    this(true);
  }

  private ImplicitSolver(boolean searches) {
    this.searches = searches;
  }

  /**
   * A solver for factors that are only one of a ranker's signals. It spares the search for the rank
   * and the ridge.
   */
  public static ImplicitSolver underRanker() {
    return new ImplicitSolver(false);
  }

  @Override
  public void check(Settings settings, boolean warmStart, boolean attributes) {
    require(
        !Objects.equals(settings.rank(), 0) && !Objects.equals(settings.maxRank(), 0),
        "Implicit feedback needs a rank of at least 1.");
    require(
        !Objects.equals(settings.lambda(), 0.0),
        "Implicit feedback needs a ridge, %s, above 0.",
        Options.LAMBDA);
  }

  @Override
  public StartSize startSize(int shorterSide, Settings settings) {
    int allowed = allowedRank(shorterSide, settings);
    int width = settings.rank() != null ? allowed : Math.min(allowed, SearchRules.START_RANK);
    return new StartSize(
        width, FloatMatrix.strideFor(width), BYTES_PER_CELL, FloatMatrix.strideFor(allowed));
  }

  /** The most columns for so many users and items together, unless the settings say otherwise. */
  int defaultLimit(long ids, RankingGoal goal) {
    int limit =
        searches ? MAX_RANK : goal == RankingGoal.NEXT ? RANK_FOR_NEXT_EVENT : RANK_UNDER_RANKER;
    while (limit > LEAST_LIMIT && ids * limit > MOST_FEATURES) {
      limit /= 2;
    }
    return limit;
  }

  private static int allowedRank(int shorterSide, Settings settings) {
    return Math.min(
        shorterSide,
        requireNonNullElse(settings.rank(), requireNonNullElse(settings.maxRank(), MAX_RANK)));
  }

  @Override
  public Solution solve(
      FitInput input, DataSummary data, int widestStride, @Nullable Snapshot resumed) {
    Settings settings = input.settings();
    int shorter = Math.min(data.users(), data.items());
    int allowed = allowedRank(shorter, settings);
    if (settings.rank() == null && settings.maxRank() == null) {
      // A warm start keeps its columns.
      int ofStart = input.start() == null ? 0 : input.start().rank();
      allowed =
          Math.min(
              allowed,
              Math.max(ofStart, defaultLimit((long) data.users() + data.items(), settings.goal())));
    }
    // Where the driver solves for a whole side at once, its work tables double the memory.
    int room = input.engine().distributedSide() == null ? widestStride : widestStride / 2;
    int maxRank = Math.max(startSize(shorter, settings).rank(), Math.min(allowed, room));
    DominantIds dominant = DominantIds.of(input.engine(), data.entries());
    ImplicitSetup setup = new ImplicitSetup(input, dominant, maxRank);
    List<String> warnings = new ArrayList<>(dominant.warnings());
    if (settings.neighbours() && !setup.mayUseNeighbours()) {
      warnings.add(
          "The items stay on the executors, so lists come from the factors alone, without the items' neighbours.");
    }
    EngineModel start = input.start();
    ImplicitMethod method =
        start == null ? cold(setup, warnings) : warm(setup, start, input.startUse());
    SolverLoop.Outcome outcome =
        SolverLoop.run(method, setup.maxIterations(), input.monitor(), resumed, snapshot -> {});
    WeakColumns kept =
        WeakColumns.dropped(
            method.factors(), settings.rank() == null ? WEAK : 0, settings.nonnegative());
    if (outcome.stopReason() == StopReason.MAX_ITERATIONS) {
      warnings.add(LimitWarnings.ofIterations(setup.maxIterations()));
    }
    boolean atLimit = kept.factors().width() == maxRank && maxRank < shorter;
    if (atLimit && method.isHeldDownByLimit()) {
      warnings.add(LimitWarnings.ofRank(maxRank, allowed));
    }
    EngineModel model =
        toModel(setup, kept.factors(), method, data.entries(), outcome.last().error());
    return new Solution(
        model,
        atLimit && settings.rank() == null,
        outcome,
        method.ridge(),
        kept.strengths(),
        new double[0],
        new double[0],
        method.path(),
        null,
        warnings);
  }

  private ImplicitMethod cold(ImplicitSetup setup, List<String> warnings) {
    if (!searches) {
      return new ImplicitMethod(
          setup,
          setup.random(setup.maxRank()),
          requireNonNullElse(setup.settings().lambda(), RIDGE_UNDER_RANKER),
          ScoreAdjustment.PLAIN,
          WARM_ITERATIONS);
    }
    boolean few = setup.validation().entries() < LEAST_HELD_BACK;
    if (!few && setup.maxIterations() > WARM_ITERATIONS) {
      return ImplicitMethod.searching(setup);
    }
    Double ridge = setup.settings().lambda();
    if (ridge == null) {
      warnings.add(
          "There are too few "
              + (few ? "entries" : "iterations")
              + " to choose the ridge by, so it is "
              + TYPICAL_RIDGE
              + ".");
    }
    return new ImplicitMethod(
        setup,
        setup.random(setup.maxRank()),
        requireNonNullElse(ridge, TYPICAL_RIDGE),
        ScoreAdjustment.PLAIN,
        UNSEARCHED_ITERATIONS);
  }

  /**
   * Takes a few iterations with the old model's rank, ridge and adjustment. Wide factors remember
   * single entries for many iterations, so if the old model must be forgotten, they start at
   * random.
   */
  private static ImplicitMethod warm(ImplicitSetup setup, EngineModel old, StartUse use) {
    ImplicitWeights terms = old.terms().implicit().weights();
    int oldRank = Math.min(old.rank(), setup.maxRank());
    int width = setup.settings().rank() == null ? oldRank : setup.maxRank();
    return new ImplicitMethod(
        setup,
        use == StartUse.FORGET
            ? setup.random(width)
            : setup.widened(oldFactors(setup, old, oldRank), width),
        requireNonNullElse(setup.settings().lambda(), terms.ridge()),
        new ScoreAdjustment(terms.tilt(), setup.mayUseNeighbours() ? terms.blend() : 0),
        use == StartUse.FINISH ? FINISHING_ITERATIONS : WARM_ITERATIONS);
  }

  /** The old model's leading columns, without their scaling by popularity. */
  private static FactorPair oldFactors(ImplicitSetup setup, EngineModel old, int rank) {
    require(
        !setup.settings().nonnegative()
            || old.items()
                .<Boolean>reduce(
                    (piece, span) -> Arrays.stream(piece.features().data()).allMatch(y -> y >= 0),
                    Boolean::logicalAnd),
        "%s needs a warm start from a non-negative model.",
        Options.NONNEGATIVE);
    Rows<double[]> scales =
        Weighting.relative(
            old.items().map((piece, span) -> ImplicitFoldIn.fittedCounts(piece)),
            old.terms().implicit().weights().tilt());
    return new FactorPair(
        old.users().map((piece, span) -> FloatMatrix.of(piece.count(), rank, piece::feature)),
        old.items()
            .zip(
                scales,
                (piece, scale, span) ->
                    FloatMatrix.of(piece.count(), rank, (i, k) -> piece.feature(i, k) / scale[i])),
        rank);
  }

  private static EngineModel toModel(
      ImplicitSetup setup, FactorPair factors, ImplicitMethod method, long entries, double error) {
    int rank = factors.width();
    ScoreAdjustment adjustment = method.adjustment();
    Events events = setup.allEvents();
    Rows<Factors> users = factors.users().map((piece, span) -> inDoubles(piece, rank, row -> 1));
    Rows<Factors> items =
        factors
            .items()
            .zip(
                Weighting.relative(events.counts(Side.ITEMS), adjustment.popularityExponent()),
                (piece, scale, span) -> inDoubles(piece, rank, row -> scale[row]));
    if (adjustment.blend() > 0) {
      items =
          setup
              .engine()
              .hold(Side.ITEMS, items.whole().with(Extra.LISTS, setup.neighbours(events)));
    }
    // Lists can leave out a user's items, and name reasons, whether or not the neighbours helped.
    boolean histories = adjustment.blend() > 0 || setup.mayUseNeighbours();
    if (histories) {
      users =
          users.zip(
              Histories.all(setup.engine(), entries),
              (piece, own, span) -> piece.with(Extra.LISTS, own));
    }
    Weighting weighting = events.weighting(Side.USERS);
    ImplicitWeights weights =
        new ImplicitWeights(
            method.ridge(),
            adjustment.popularityExponent(),
            adjustment.blend(),
            weighting.cellScale(),
            weighting.ridgeScale(),
            histories);
    return new EngineModel(
        users,
        items,
        new ImplicitTerms(
            new CommonTerms(entries, setup.settings().nonnegative()), weights, error * error));
  }

  private static Factors inDoubles(FloatMatrix rows, int rank, IntToDoubleFunction scales) {
    Matrix features = new Matrix(rows.rows(), rank);
    for (int row = 0; row < features.rows(); row++) {
      double scale = scales.applyAsDouble(row);
      for (int k = 0; k < rank; k++) {
        features.set(row, k, scale * rows.get(row, k));
      }
    }
    return Factors.exact(features);
  }
}
