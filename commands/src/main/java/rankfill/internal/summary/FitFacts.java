package rankfill.internal.summary;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.Stationarity;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.option.SolverKind;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.PathPoint;
import rankfill.core.internal.solver.Solution;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelMetadata.Clip;

/**
 * The part of a summary that the fit itself determines.
 *
 * @param rankAtLimit whether the rank is only the most that was allowed; null in formats 1 and 2
 * @param noise the standard deviation of an entry's noise
 * @param clip null if predictions are not clipped
 * @param ranker null unless lists are ranked by time
 * @param measurements null unless linear measurements were fitted; they then count as the entries
 */
public record FitFacts(
    String solver,
    String engine,
    int rank,
    @Nullable Boolean rankAtLimit,
    double lambda,
    int iterations,
    String stopReason,
    int users,
    int items,
    long entries,
    String kernels,
    long duplicates,
    double noise,
    ValueRange values,
    @Nullable Clip clip,
    @Nullable Stationarity stationarity,
    Map<String, Object> settings,
    List<Attribute> attributes,
    @Nullable ListWeights listing,
    @Nullable RankerFacts ranker,
    MeasurementFitter.@Nullable Facts measurements,
    List<Double> singularValues,
    List<Double> gains,
    List<Double> droppedGains,
    List<PathPoint> lambdaPath,
    List<Step> history)
    implements Records.Inline, Records.WithNulls, Serializable {
  /** The training values. */
  public record ValueRange(double mean, double deviation, double min, double max)
      implements Serializable {}

  /**
   * An attribute of the {@code users} or the {@code items}.
   *
   * @param kind number, date, category, list or flags
   * @param share how much of the differences between that side's ids it explains
   */
  public record Attribute(String side, String name, String kind, double share)
      implements Serializable {}

  /**
   * How a model of implicit feedback ranks.
   *
   * @param neighbours the neighbour term's share in a list's score
   * @param tilt the popularity exponent: an item's features are scaled by its count to this power
   */
  public record ListWeights(double neighbours, double tilt) implements Serializable {}

  /** The state after one iteration. */
  public record Step(int iteration, int rank, double objective, double lambda, double trainingRmse)
      implements Serializable {}

  /**
   * Describes a fit.
   *
   * @param blocks the blocks for each side, if they were set
   * @param measurements the further facts that a fit of measurements has
   */
  public static FitFacts of(
      Fit fit,
      Settings settings,
      String engine,
      @Nullable Integer blocks,
      boolean warmStart,
      MeasurementFitter.@Nullable Facts measurements) {
    Solution solution = fit.solution();
    DataSummary data = fit.data();
    Terms model = fit.rows().terms();
    Map<String, Object> described = Options.describe(settings);
    if (blocks != null) {
      described.put("blocks", blocks);
    }
    described.put("warmStart", warmStart);

    List<Step> history = new ArrayList<>();
    for (Iteration at : solution.outcome().history()) {
      history.add(new Step(at.number(), at.rank(), at.objective(), at.lambda(), at.error()));
    }
    return new FitFacts(
        SolverKind.of(settings).label(),
        engine,
        fit.rows().rank(),
        solution.rankAtLimit(),
        solution.lambda(),
        history.size(),
        solution.outcome().stopReason().label(),
        data.users(),
        data.items(),
        data.entries(),
        KernelChoice.name(),
        data.repeats(),
        Math.sqrt(model.errorVariance()),
        new ValueRange(data.mean(), data.deviation(), data.min(), data.max()),
        Clip.of(model.common()),
        solution.stationarity(),
        Collections.unmodifiableMap(described),
        attributes(model),
        !model.isImplicit()
            ? null
            : new ListWeights(
                model.implicit().weights().blend(), model.implicit().weights().tilt()),
        RankerFacts.of(model),
        measurements,
        boxed(solution.singularValues()),
        boxed(solution.gains()),
        boxed(solution.droppedGains()),
        List.copyOf(solution.path()),
        List.copyOf(history));
  }

  /** The facts of a final fit's model, with the search and the iterations of this fit before it. */
  FitFacts continuedBy(FitFacts last) {
    List<Step> steps = new ArrayList<>(history);
    for (Step at : last.history) {
      steps.add(new Step(steps.size() + 1, at.rank, at.objective, at.lambda, at.trainingRmse));
    }
    return new FitFacts(
        last.solver,
        last.engine,
        last.rank,
        last.rankAtLimit,
        last.lambda,
        steps.size(),
        stopReason,
        last.users,
        last.items,
        last.entries,
        last.kernels,
        last.duplicates,
        last.noise,
        last.values,
        last.clip,
        last.stationarity,
        settings,
        last.attributes,
        last.listing,
        last.ranker,
        last.measurements,
        last.singularValues,
        last.gains,
        droppedGains,
        lambdaPath,
        List.copyOf(steps));
  }

  public boolean isRankAtLimit() {
    return Boolean.TRUE.equals(rankAtLimit);
  }

  /** Whether the entries were events, and not ratings. */
  public boolean implicit() {
    return solver.equals(SolverKind.IMPLICIT.label());
  }

  /** Each side's attributes, those that mattered most first. */
  private static List<Attribute> attributes(Terms model) {
    List<Attribute> attributes = new ArrayList<>();
    for (Side side : Side.values()) {
      Placement placement = model.common().placement(side);
      if (placement != null) {
        List<AttributeEncoding.AttributeGroup> groups = placement.encoding().groups();
        IntStream.range(0, groups.size())
            .mapToObj(
                g ->
                    new Attribute(
                        side.name().toLowerCase(Locale.ROOT),
                        groups.get(g).name(),
                        groups.get(g).kind().name().toLowerCase(Locale.ROOT),
                        placement.shares()[g]))
            .sorted(Comparator.comparingDouble(Attribute::share).reversed())
            .forEach(attributes::add);
      }
    }
    return List.copyOf(attributes);
  }

  private static List<Double> boxed(double[] values) {
    List<Double> list = new ArrayList<>();
    for (double value : values) {
      list.add(value);
    }
    return List.copyOf(list);
  }
}
