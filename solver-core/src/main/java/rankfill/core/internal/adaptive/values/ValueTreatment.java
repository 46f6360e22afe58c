package rankfill.core.internal.adaptive.values;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.adaptive.conversion.ModelExport;
import rankfill.core.internal.adaptive.inference.Posterior;
import rankfill.core.internal.adaptive.inference.Setup;
import rankfill.core.internal.adaptive.inference.ValueMap;
import rankfill.core.internal.adaptive.search.AdaptiveMethod;
import rankfill.core.internal.adaptive.search.RankSearch;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.loss.ResidualHistogram;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.SolverLoop;

/**
 * Decides what to do with values that are not like ratings. Spreads that differ, or a heavy tail,
 * can also be true low-rank structure. So short trial fits, with and without the {@link ValueMap},
 * are judged on entries that they have not seen.
 *
 * @param warning what was done, or null
 * @param offsetsOnly whether the fit has no features. It then has no priors either: a noise for
 *     each id would discount the largest values
 */
public record ValueTreatment(Setup setup, @Nullable String warning, boolean offsetsOnly) {
  ValueTreatment(Setup setup, @Nullable String warning) {
    this(setup, warning, false);
  }

  private static final int TRIAL_ITERATIONS = 20;

  /**
   * Own units must lower the error to this share. Values stay uncapped only if that lowers it so
   * much.
   */
  private static final double CLEARLY_BETTER = 0.8;

  public static ValueTreatment of(Engine engine, Setup plain, int width) {
    Settings settings = plain.settings();
    // A setting in the values' own units would lose its meaning.
    boolean free =
        settings.priors()
            && plain.offsets()
            && settings.lambda() == null
            && settings.lossWidth() == null;
    ValueMap units = free ? ItemUnits.of(engine, plain.data()) : null;
    if (units != null) {
      Setup own = mapped(engine, plain, units);
      if (error(engine, own, width, units.itemUnits())
          < CLEARLY_BETTER * error(engine, plain, width, units.itemUnits())) {
        return new ValueTreatment(
            own,
            "The items (in a wide table, its columns) have very different spreads, as if their units differed, so each was fitted in its own units.");
      }
    }
    HeavyTails.Caps caps = plain.robust() ? null : HeavyTails.caps(engine, plain.data());
    if (caps == null || !settings.priors()) {
      return new ValueTreatment(
          plain, caps == null ? null : HeavyTails.warning(plain.data(), null, false));
    }
    boolean offsetsOnly =
        caps.stillHeavy() && plain.offsets() && !plain.fixedRank() && settings.lambda() == null;
    Setup capped = mapped(engine, offsetsOnly ? plain.offsetsOnly() : plain, caps.map());
    boolean structure =
        engine.distributedSide() == null
            && error(engine, plain, width, new double[0])
                < CLEARLY_BETTER * error(engine, capped, width, new double[0]);
    return structure
        ? new ValueTreatment(plain, null)
        : new ValueTreatment(
            capped, HeavyTails.warning(plain.data(), caps.map(), offsetsOnly), offsetsOnly);
  }

  /** The setup with the mapped values' mean and deviation. */
  private static Setup mapped(Engine engine, Setup plain, ValueMap map) {
    DataSummary data = plain.data();
    if (map.hasItemUnits()) {
      return plain.with(map, data.withMoments(data.entries(), 0, 1));
    }
    double middle = (map.least() + map.greatest()) / 2;
    double reach = (map.greatest() - map.least()) / 2;
    ResidualHistogram values = ResidualHistogram.ofValues(engine, middle, reach, data.meanWeight());
    double mean = values.mean(v -> Math.max(-1, Math.min(1, v)));
    double variance = values.mean(v -> Math.pow(Math.max(-1, Math.min(1, v)) - mean, 2));
    return plain.with(
        map, data.withMoments(data.entries(), middle + reach * mean, reach * Math.sqrt(variance)));
  }

  /**
   * The squared error of a short fit on the entries that it held back, in these units if any are
   * given.
   */
  private static double error(Engine engine, Setup setup, int width, double[] itemUnits) {
    DataSummary data = setup.data();
    Setup trial =
        new Setup(
            setup.settings().withNonnegative(false),
            data.withMoments(
                data.entries() - data.entries() / ValueMap.HELD_BACK_ONE_IN,
                data.mean(),
                data.deviation()),
            setup.counts(),
            setup.values().holdingBack(),
            setup.maxRank(),
            null);
    AdaptiveMethod method =
        new AdaptiveMethod(
            engine,
            trial,
            RankSearch.from(trial, Posterior.empty(trial), Math.min(width, trial.maxRank())));
    SolverLoop.run(method, TRIAL_ITERATIONS, Monitor.SILENT, null, snapshot -> {});
    Model model = ModelExport.toModel(method.search().result(), trial, 0).whole();
    List<double[]> errors =
        engine.run(
            Side.USERS,
            model,
            Double.BYTES,
            (block, own, shared) ->
                IntStream.range(0, block.rows())
                    .mapToDouble(
                        row -> {
                          int user = block.firstRow() + row;
                          return IntStream.range(block.start(row), block.start(row + 1))
                              .filter(e -> ValueMap.isHeldBack(user, block.index()[e]))
                              .mapToDouble(
                                  e -> {
                                    int item = block.index()[e];
                                    return block.values().weight(e)
                                        * Math.pow(
                                            (shared.predict(user, item) - block.values().value(e))
                                                / (itemUnits.length > 0 ? itemUnits[item] : 1),
                                            2);
                                  })
                              .sum();
                        })
                    .toArray());
    return errors.stream().flatMapToDouble(Arrays::stream).sum();
  }
}
