package rankfill.core.internal.temporal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rankfill.core.RankingGoal;
import rankfill.core.Settings;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DataSummary;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.implicit.ImplicitSolver;
import rankfill.core.internal.implicit.Neighbours;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.EventAges;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.ranking.ItemActivity;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Monitor;
import rankfill.core.internal.solver.StartUse;

/**
 * Turns fitted factors into a model that ranks by time.
 *
 * <pre>
 *   events   ───────────── the past ─────────────┤── held back ──▶ time
 *   1.       factors and signals from these …      … must predict these: that gives the weights
 *   2.       signals from all events, with the same weights: that is the model
 * </pre>
 *
 * <p>The first step fits factors of its own, since the given ones have seen the held-back events
 * and would look better than they are. All passes over events run where the users' rows lie. The
 * driver gets sums for each item and bounded samples.
 */
final class RankerFit {
  /** The factors of the past only have to be as good a signal as the final ones, roughly. */
  private static final int PAST_ITERATIONS = 4;

  private final FitInput input;
  private final Engine engine;
  private final Settings settings;
  private final Rows<EventLog> logs;
  private final List<String> warnings;

  private RankerFit(FitInput input, Rows<EventLog> logs, List<String> warnings) {
    this.input = input;
    this.logs = logs;
    this.warnings = warnings;
    engine = input.engine();
    settings = input.settings();
  }

  /**
   * The model with a ranker.
   *
   * @param factors a model of the input's entries, without the neighbour term
   * @param logs the users' events
   * @param warnings is added to
   */
  static EngineModel of(
      FitInput input, EngineModel factors, Rows<EventLog> logs, List<String> warnings) {
    return new RankerFit(input, logs.pinned(), warnings).fit(factors);
  }

  private EngineModel fit(EngineModel given) {
    // The fit of the past gives back all rows but its own and the pinned ones.
    EngineModel factors = new EngineModel(given.sides().map(Rows::pinned), given.terms());
    if (!settings.neighbours()) {
      warnings.add(
          "Ranking by time needs the users' histories, so the model holds them although the neighbours are switched off.");
    }
    TimeSample times = TimeSample.of(logs::reduce, settings.seed());
    EngineModel start = input.start();
    RankerWeights learned =
        input.startUse() == StartUse.FINISH
                && start != null
                && start.terms() instanceof RankerTerms finished
            ? finished.weights()
            : learn(factors, times);
    RankerWeights weights = learned.on(times.meanWeight(), EventAges.of(times.times()));
    Factors items =
        withSignals(factors.items().whole(), engine, logs, times, activity(logs, weights));
    return new EngineModel(
        factors
            .users()
            .zip(
                logs,
                (users, log, span) ->
                    users.with(Extra.EVENTS, log).with(Extra.LISTS, distinctItems(log))),
        engine.hold(Side.ITEMS, items),
        new RankerTerms(factors.terms().implicit(), weights));
  }

  private RankerWeights learn(EngineModel factors, TimeSample times) {
    double horizon = times.share(settings.horizon());
    Cutoff cutoff =
        settings.goal() == RankingGoal.NEXT
            ? Cutoff.lastEvents(logs)
            : Cutoff.at(times.startOfLatest(horizon));
    Rows<EventLog> past =
        logs.map(
            (log, span) -> log.filtered((row, time) -> cutoff.isPast(span.first() + row, time)));
    TimeSample pastTimes = TimeSample.of(past::reduce, settings.seed());
    RankerWeights weights =
        new RankerWeights(
            settings.goal(),
            horizon,
            times.meanWeight(),
            EventAges.of(pastTimes.times()),
            ChoiceRegression.byName(ChoiceRegression.defaults()),
            Map.of(),
            0);
    if (pastTimes.events() > 0 && pastTimes.events() < times.events()) {
      ItemActivity activity = activity(past, weights);
      int[] counts = new int[engine.size(Side.ITEMS)];
      Arrays.setAll(counts, activity::users);
      Engine before = new PastEngine(engine, cutoff, new RowCounts(counts));
      EngineModel earlier = refit(before, factors);
      Factors items = withSignals(earlier.items().whole(), before, past, pastTimes, activity);
      weights =
          JudgedUsers.sample(earlier.users(), logs, cutoff, settings.seed())
              .learn(weights, items, counts, engine.workers());
    }
    if (weights.judgedUsers() == 0) {
      warnings.add(
          (settings.goal() == RankingGoal.NEXT
                  ? "No user's last event can be predicted from earlier ones"
                  : "None of the latest events can be predicted from earlier ones")
              + ", so the ranking has its default weights. Check that the field of times holds more than one time.");
    }
    return weights;
  }

  /**
   * Factors of the past, from a random start but with the ridge and the width of the given ones.
   */
  private EngineModel refit(Engine past, EngineModel factors) {
    FitInput quick =
        new FitInput(
            past,
            settings.with(Options.NEIGHBOURS, false).withMaxIter(PAST_ITERATIONS),
            factors,
            StartUse.FORGET,
            Map.of(),
            Monitor.SILENT);
    return ImplicitSolver.underRanker()
        .solve(quick, DataSummary.of(past), Integer.MAX_VALUE, null)
        .model();
  }

  private ItemActivity activity(Rows<EventLog> events, RankerWeights weights) {
    UserEvents all = events::reduce;
    return all.activity(engine.size(Side.ITEMS), weights);
  }

  /** The items with all that the signals need of them, from some of the events. */
  private Factors withSignals(
      Factors items, Engine pairs, Rows<EventLog> events, TimeSample times, ItemActivity activity) {
    int[] counts = new int[items.count()];
    Arrays.setAll(counts, activity::users);
    double share = Successors.MOST_EVENTS / times.events();
    ItemLists sequences =
        Successors.sequences(
            events, share < 1 ? times.startOfLatest(share) : Double.NEGATIVE_INFINITY);
    ItemLists neighbours =
        settings.neighbours()
            ? Neighbours.of(pairs, Arrays.stream(counts).asLongStream().sum(), settings.seed())
            : new ItemLists(new int[counts.length + 1], new int[0], new float[0]);
    return items
        .with(Extra.ACTIVITY, activity.rows())
        .with(Extra.LISTS, neighbours)
        .with(Extra.SUCCESSORS, Successors.NEARBY.of(engine, sequences, counts))
        .with(Extra.NEXT_ITEMS, Successors.NEXT.of(engine, sequences, counts));
  }

  private static ItemLists distinctItems(EventLog log) {
    return ItemLists.of(IntStream.range(0, log.rows()).mapToObj(log::distinctItems).toList());
  }
}
