package rankfill.core.internal.implicit;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.Algorithm;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Solution;
import rankfill.core.internal.solver.SolverLoop;
import rankfill.core.internal.solver.StartUse;
import rankfill.core.internal.solver.StopReason;

/**
 * Fits implicit feedback: see {@link Events} for the problem, and {@link RidgeSearch} for the
 * course of a fit.
 */
public final class ImplicitSolver implements Algorithm {
  /**
   * A balanced ridge is a nuclear norm, so spare columns shrink to nothing, and a wide start does
   * no harm.
   */
  private static final int WIDTH = 256;

  /** Columns under this share of the strongest are dropped. */
  private static final double WEAK = 0.01;

  /**
   * The current and the best factors, their turned copies, the blocks' results, and at the end the
   * model in doubles.
   */
  private static final int BYTES_PER_CELL = 8 * Float.BYTES;

  /** Enough to take in a few percent more entries. */
  private static final int FINISHING_ITERATIONS = 2;

  /**
   * With fewer entries to hold back, a search would follow chance. Such data get a ridge typical of
   * the others, and more iterations.
   */
  private static final int LEAST_HELD_BACK = 50;

  private static final double TYPICAL_RIDGE = 0.3;
  private static final int UNSEARCHED_ITERATIONS = 12;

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
    int width =
        Math.min(
            shorterSide,
            requireNonNullElse(settings.rank(), requireNonNullElse(settings.maxRank(), WIDTH)));
    return new StartSize(width, FloatMatrix.strideFor(width), BYTES_PER_CELL);
  }

  @Override
  public Solution solve(
      FitInput input, DataSummary data, int widestStride, @Nullable Snapshot resumed) {
    require(
        input.engine().distributedSide() != Side.ITEMS,
        "Implicit feedback needs the items' factor on the driver. Raise its memory (--driver-memory), or lower %s.",
        Options.MAX_RANK);
    Settings settings = input.settings();
    ImplicitSetup setup = new ImplicitSetup(input, data.entries());
    int width = startSize(Math.min(data.users(), data.items()), settings).rank();
    FactorPair random =
        FactorPair.random(setup.engine(), width, settings.seed(), settings.nonnegative());
    List<String> warnings = new ArrayList<>();
    EngineModel start = input.start();
    RidgeSearch search =
        start == null
            ? coldSearch(setup, random, warnings)
            : warmSearch(setup, start, input.startUse(), random);
    SolverLoop.Outcome outcome =
        SolverLoop.run(search, setup.maxIterations(), input.monitor(), resumed, snapshot -> {});
    if (outcome.stopReason() == StopReason.MAX_ITERATIONS) {
      warnings.add(SolverLoop.Outcome.limitWarning(setup.maxIterations()));
    }
    WeakColumns kept =
        WeakColumns.dropped(
            search.factors(), settings.rank() == null ? WEAK : 0, settings.nonnegative());
    EngineModel model = toModel(setup, kept.factors(), search, outcome.last().error());
    return new Solution(
        model,
        outcome,
        search.ridge(),
        kept.strengths(),
        new double[0],
        new double[0],
        search.path(),
        null,
        warnings);
  }

  private static RidgeSearch coldSearch(
      ImplicitSetup setup, FactorPair start, List<String> warnings) {
    boolean few = setup.validation().entries() < LEAST_HELD_BACK;
    if (!few && setup.maxIterations() > RidgeSearch.LAST_ITERATIONS) {
      return RidgeSearch.from(setup, start);
    }
    if (setup.settings().lambda() == null) {
      warnings.add(
          "There are too few "
              + (few ? "entries" : "iterations")
              + " to choose the ridge by, so it is "
              + TYPICAL_RIDGE
              + ".");
    }
    return new RidgeSearch(
        setup,
        start,
        requireNonNullElse(setup.settings().lambda(), TYPICAL_RIDGE),
        Validation.ScoreAdjustment.PLAIN,
        UNSEARCHED_ITERATIONS);
  }

  /**
   * Takes the last iterations with the old model's ridge and adjustment. Wide factors remember
   * single entries for many iterations, so if the old model must be forgotten, they start at
   * random.
   */
  private static RidgeSearch warmSearch(
      ImplicitSetup setup, EngineModel old, StartUse use, FactorPair random) {
    ImplicitWeights terms = old.terms().implicit().weights();
    return new RidgeSearch(
        setup,
        use == StartUse.FORGET ? random : oldFactors(setup, old, random),
        requireNonNullElse(setup.settings().lambda(), terms.ridge()),
        new Validation.ScoreAdjustment(
            terms.tilt(), setup.settings().neighbours() ? terms.blend() : 0),
        use == StartUse.FINISH ? FINISHING_ITERATIONS : RidgeSearch.LAST_ITERATIONS);
  }

  /**
   * The old model's columns without their scaling by popularity, and small random ones beside them,
   * which grow if the data call for them.
   */
  private static FactorPair oldFactors(ImplicitSetup setup, EngineModel old, FactorPair random) {
    ImplicitWeights terms = old.terms().implicit().weights();
    int width = random.width();
    boolean nonnegative = setup.settings().nonnegative();
    Factors items = old.items().whole();
    FloatMatrix noise = random.items().whole();
    FloatMatrix unscaled = ImplicitFoldIn.unscaled(items, terms);
    require(
        !nonnegative || Arrays.stream(items.features().data()).allMatch(y -> y >= 0),
        "%s needs a warm start from a non-negative model.",
        Options.NONNEGATIVE);
    return new FactorPair(
        old.users()
            .map(
                (piece, span) ->
                    FloatMatrix.of(
                        piece.count(),
                        width,
                        (i, k) -> k < piece.rank() ? piece.feature(i, k) : 0)),
        setup
            .engine()
            .hold(
                Side.ITEMS,
                FloatMatrix.of(
                    items.count(),
                    width,
                    (i, k) -> k < items.rank() ? unscaled.get(i, k) : WEAK * noise.get(i, k))),
        width);
  }

  private static EngineModel toModel(
      ImplicitSetup setup, FactorPair factors, RidgeSearch search, double error) {
    Engine engine = setup.engine();
    int rank = factors.width();
    Validation.ScoreAdjustment adjustment = search.adjustment();
    double[] itemScale =
        Weighting.relative(
            setup.allEvents().counts(Side.ITEMS).whole(), adjustment.popularityExponent());
    FloatMatrix y = factors.items().whole();
    Factors items = Factors.exact(Matrix.of(y.rows(), rank, (i, k) -> itemScale[i] * y.get(i, k)));
    Rows<Factors> users =
        factors
            .users()
            .map((piece, span) -> Factors.exact(Matrix.of(piece.rows(), rank, piece::get)));
    if (adjustment.blend() > 0) {
      items =
          items.with(
              Extra.LISTS,
              Neighbours.of(engine, setup.entries(), HeldBack.NONE, setup.settings().seed()));
      users =
          users.zip(
              Histories.all(engine, setup.entries()),
              (piece, histories, span) -> piece.with(Extra.LISTS, histories));
    }
    Weighting weighting = setup.allEvents().weighting(Side.USERS);
    ImplicitWeights weights =
        new ImplicitWeights(
            search.ridge(),
            adjustment.popularityExponent(),
            adjustment.blend(),
            weighting.cellScale(),
            weighting.ridgeScale());
    return new EngineModel(
        users,
        engine.hold(Side.ITEMS, items),
        new ImplicitTerms(
            new CommonTerms(setup.entries(), setup.settings().nonnegative()),
            weights,
            error * error));
  }
}
