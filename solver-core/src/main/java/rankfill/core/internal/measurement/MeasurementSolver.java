package rankfill.core.internal.measurement;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.Words;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.Loss;
import rankfill.core.internal.loss.ResidualHistogram;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.paper.ChosenRun;
import rankfill.core.internal.paper.PaperSolver;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.paper.Runs;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.Solution;

/**
 * Fits linear measurements. The paper's strategy for λ often misses their rank, so held-out ones
 * choose it. Only a named solver that is given a preset, or plain cells, runs as it does on
 * entries.
 */
public final class MeasurementSolver {
  private MeasurementSolver() {}

  /**
   * A solution, and how its rank was found.
   *
   * @param heldOut the measurements that judged the trials; 0 if there were no trials
   * @param warnings the solution's, and more
   */
  public record MeasurementSolution(
      Solution solution, long heldOut, List<RankTrial> trials, List<String> warnings) {}

  /** {@code resumed} is a checkpoint of this very fit, or null. */
  public static MeasurementSolution solve(
      MeasurementEngine engine,
      MeasurementSummary summary,
      Settings settings,
      Monitor monitor,
      @Nullable Snapshot resumed) {
    int users = engine.size(Side.USERS);
    int items = engine.size(Side.ITEMS);
    double center = requireNonNullElse(settings.center(), 0.0);
    double quantile = requireNonNullElse(settings.quantile(), 0.5);
    double lossWidth =
        PaperSolver.lossWidth(
            settings,
            summary.centredDeviation(),
            unit -> histogram(engine, center, summary.centredMean(), unit, summary.meanWeight()));
    MeasurementLoss loss =
        new MeasurementLoss(
            engine, summary, Loss.of(settings.loss(), lossWidth, quantile), center, Subset.ALL);
    int width = PaperSolver.width(Math.min(users, items), settings);
    boolean published =
        settings.tuning() != null || (!Runs.isScaled(settings) && summary.couldBeEntries());
    Runs runs =
        published
            ? Runs.asPublished(settings, summary.data().ratingScale(), monitor)
            : Runs.thorough(settings, monitor);
    boolean open = !published && settings.rank() == null && settings.lambda() == null;
    boolean enough = summary.heldOut() >= HeldOutRank.LEAST_HELD_OUT;

    List<String> warnings = new ArrayList<>();
    HeldOutRank search = new HeldOutRank(loss, runs, width, settings.seed());
    ChosenRun choice;
    if (open && enough) {
      choice = search.choose(resumed);
      if (!search.learned()) {
        warnings.add(
            "No rank predicts the held-out measurements better than a constant matrix does. They may be too few or too noisy.");
      } else if (search.reachedWidth()
          && settings.maxRank() == null
          && width < Math.min(users, items)) {
        warnings.add(
            "The rank may be above "
                + width
                + ", the highest that was tried. Raise "
                + Options.MAX_RANK
                + ".");
      }
    } else {
      choice = runs.choose(new Problem(loss, width, settings.seed()), resumed);
      if (open) {
        warnings.add(
            "There are too few measurements to hold some out, so the rank is a guess. Set "
                + Options.RANK
                + " if you know it.");
      }
    }
    long unknowns = (long) choice.rank() * ((long) users + items - choice.rank());
    if (unknowns > summary.count()) {
      warnings.add(
          "A matrix of rank "
              + choice.rank()
              + " has "
              + Words.count(unknowns, "unknown")
              + ", which "
              + Words.count(summary.count(), "measurement")
              + " cannot determine.");
    }

    // The model's noise is a cell's, and so that of a measurement of norm 1.
    double squares = 2 * loss.squared().evaluate(Side.USERS, choice.x(), choice.y()).loss();
    double variance = choice.variance(squares, summary.count()) / summary.meanSquaredNorm();
    Solution solution =
        choice.solution(
            center,
            new Noise(
                variance,
                variance,
                summary.meanWeight(),
                settings.loss(),
                lossWidth / Math.sqrt(summary.meanSquaredNorm()),
                quantile),
            settings.rank());
    warnings.addAll(solution.warnings());
    return new MeasurementSolution(
        solution, open && enough ? summary.heldOut() : 0, search.trials(), warnings);
  }

  private static ResidualHistogram histogram(
      MeasurementEngine engine, double center, double mean, double unit, double meanWeight) {
    return new ResidualHistogram(
        engine.reduce(
            Engine.Nothing.NOTHING,
            0,
            (block, nothing) -> {
              long[] counts = ResidualHistogram.noCounts();
              for (int i = 0; i < block.size(); i++) {
                ResidualHistogram.count(
                    counts,
                    (float) ((block.centred(i, center) - mean) / unit),
                    (float) (block.weights()[i] / meanWeight));
              }
              return counts;
            },
            ResidualHistogram::merged));
  }
}
