package rankfill.core.internal.paper;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.LossKind;
import rankfill.core.Settings;
import rankfill.core.Stationarity;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.ResidualHistogram;
import rankfill.core.internal.loss.SquaredLoss;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.Algorithm;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Solution;

/** Runs the paper's algorithms with its settings, and turns the chosen run into a model. */
public final class PaperSolver implements Algorithm {
  private static final int MAX_WIDTH = 100;

  /** The start, its gradient, the iterate, a trial, their gradients and serialised forms. */
  private static final int BYTES_PER_CELL = 10 * Double.BYTES;

  @Override
  public void check(Settings settings, boolean warmStart, boolean attributes) {
    require(
        !warmStart,
        "A warm start needs the adaptive solver; the paper's solvers start from an SVD.");
    require(!attributes, "Attributes need the adaptive solver, or implicit feedback.");
    require(
        !Objects.equals(settings.maxRank(), 0),
        "%s 0, for offsets only, needs the adaptive solver.",
        Options.MAX_RANK);
  }

  @Override
  public StartSize startSize(int shorterSide, Settings settings) {
    int width = width(shorterSide, settings);
    return new StartSize(width, Matrix.strideFor(width), BYTES_PER_CELL);
  }

  /** The paper's d, for a matrix whose shorter side has this length. */
  public static int width(int shorterSide, Settings settings) {
    int usual =
        Math.max(
            Math.min(MAX_WIDTH, (shorterSide + 1) / 2), requireNonNullElse(settings.rank(), 0));
    return Math.min(shorterSide, requireNonNullElse(settings.maxRank(), usual));
  }

  @Override
  public Solution solve(
      FitInput input, DataSummary data, int widestStride, @Nullable Snapshot resumed) {
    Engine engine = input.engine();
    Settings settings = input.settings();
    double center = requireNonNullElse(settings.center(), 0.0);
    double quantile = requireNonNullElse(settings.quantile(), 0.5);
    double lossWidth =
        lossWidth(
            settings,
            data.deviation(),
            unit -> ResidualHistogram.ofValues(engine, data.mean(), unit, data.meanWeight()));
    Problem problem =
        new Problem(
            new CellLoss(engine, data, Loss.of(settings.loss(), lossWidth, quantile), center),
            width(Math.min(data.users(), data.items()), settings),
            settings.seed());
    ChosenRun choice =
        Runs.asPublished(settings, data.ratingScale(), input.monitor()).choose(problem, resumed);
    double squares =
        2
            * new CellLoss(engine, data, new SquaredLoss(), center)
                .evaluate(Side.USERS, choice.x(), choice.y())
                .loss();
    double variance = choice.variance(squares, data.entries());
    return choice.solution(
        center,
        new Noise(variance, variance, data.meanWeight(), settings.loss(), lossWidth, quantile),
        settings.rank());
  }

  /**
   * A fixed objective needs a fixed width, so it follows the values' spread, not the residuals'.
   *
   * @param values gives their histogram about their mean, in a unit
   */
  public static double lossWidth(
      Settings settings, double deviation, DoubleFunction<ResidualHistogram> values) {
    if (settings.lossWidth() != null || settings.loss() == LossKind.SQUARED) {
      return requireNonNullElse(settings.lossWidth(), 0.0);
    }
    double unit = deviation > 0 ? deviation : 1;
    return Loss.widthFor(settings.loss(), unit * Math.max(values.apply(unit).scale(), 0.1));
  }

  /** How close a pair of factors is to a strong stationary point. Takes two passes. */
  public static Stationarity stationarity(
      Problem problem, Matrix fullX, Matrix fullY, double lambda) {
    int[] kept = shared(fullX, fullY);
    Matrix x = fullX.selectColumns(kept);
    Matrix y = fullY.selectColumns(kept);
    double bound = problem.limits().bound();
    return new Stationarity(
        ProximalMethod.nonzero(fullX).equals(ProximalMethod.nonzero(fullY)),
        Stream.of(fullX, fullY)
            .flatMapToDouble(m -> Arrays.stream(m.columnNorms()))
            .filter(norm -> norm > 0)
            .min()
            .orElse(0),
        problem.limits().threshold(lambda),
        projectedNorm(problem.evaluate(Side.USERS, x, y).gradient(), x, bound),
        projectedNorm(problem.evaluate(Side.ITEMS, y, x).gradient(), y, bound));
  }

  /** The gradient's norm, without the part that only pushes a column against its bound. */
  private static double projectedNorm(Matrix gradient, Matrix factor, double bound) {
    double[] norms = factor.columnNorms();
    double[] along = gradient.columnDots(factor);
    double[] blocked =
        IntStream.range(0, norms.length)
            .mapToDouble(
                k ->
                    norms[k] >= bound * (1 - ColumnPenalty.TIE) && along[k] < 0
                        ? along[k] / (norms[k] * norms[k])
                        : 0)
            .toArray();
    return Math.sqrt(gradient.plus(-1, factor.scaleColumns(blocked)).squaredNorm());
  }

  /** The columns that are nonzero in both factors. */
  public static int[] shared(Matrix x, Matrix y) {
    return ProximalMethod.nonzero(x).stream().filter(ProximalMethod.nonzero(y)::get).toArray();
  }
}
