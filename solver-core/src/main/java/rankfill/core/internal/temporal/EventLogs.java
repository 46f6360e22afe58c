package rankfill.core.internal.temporal;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import rankfill.core.Settings;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.FitInput;

/** What an engine's entries hold beyond the pairs that factors are fitted to. */
public enum EventLogs {
  NONE,
  /** There are dislikes, but no times. */
  DISLIKES,
  /** There are times, and perhaps dislikes. */
  TIMES;

  /** Looks at the blocks, and refuses settings that need times if there are none or too few. */
  public static EventLogs of(Engine engine, Settings settings) {
    List<EventLogs> blocks =
        !settings.implicitPrefs()
            ? List.of()
            : engine.run(
                engine.undividedSide(),
                Engine.Nothing.NOTHING,
                0,
                (block, own, shared) -> {
                  EventLog log = block.log();
                  return log == null ? NONE : log.timed() ? TIMES : DISLIKES;
                });
    require(
        engine.distributedSide() != Side.ITEMS || blocks.stream().allMatch(NONE::equals),
        "Times and dislikes need all items on the driver, and these are too many for it. Raise its memory (--driver-memory), or lower %s.",
        Options.MAX_RANK);
    if (blocks.contains(TIMES)) {
      if (settings.horizon() != null) {
        // A bad horizon is refused before any time is spent on the factors.
        TimeSample.of(rows(engine)::reduce, settings.seed()).share(settings.horizon());
      }
      return TIMES;
    }
    for (Option<?> option : List.of(Options.GOAL, Options.HORIZON)) {
      require(
          !settings.isSet(option),
          "%s needs the time of each event. Name its field with timeCol (--time-col).",
          option);
    }
    return blocks.contains(DISLIKES) ? DISLIKES : NONE;
  }

  private static Rows<EventLog> rows(Engine engine) {
    return engine.scan(
        Side.USERS,
        Engine.Nothing.NOTHING,
        bytesPerUser(engine),
        (block, own, shared) -> block.log() == null ? EventLog.empty(block.rows()) : block.log());
  }

  private static int bytesPerUser(Engine engine) {
    long events =
        engine
            .run(
                Side.USERS,
                Engine.Nothing.NOTHING,
                0,
                (block, own, shared) -> block.entries() + block.repeats())
            .stream()
            .mapToLong(count -> count)
            .sum();
    return (int) Math.min(Integer.MAX_VALUE, 16 * (events / engine.size(Side.USERS) + 1));
  }

  /** The input for the solver. A ranker takes the place of its neighbour term. */
  public FitInput forFactors(FitInput input) {
    return this != TIMES
        ? input
        : new FitInput(
            input.engine(),
            input.settings().with(Options.NEIGHBOURS, false),
            input.start(),
            input.startUse(),
            input.attributes(),
            input.monitor());
  }

  /** The solver's model, with a ranker or with the users' dislikes. It adds to the warnings. */
  public EngineModel addTo(EngineModel model, FitInput input, List<String> warnings) {
    return switch (this) {
      case NONE -> model;
      case TIMES -> RankerFit.of(input, model, rows(input.engine()), warnings);
      case DISLIKES ->
          new EngineModel(
              model
                  .users()
                  .zip(
                      rows(input.engine()),
                      (users, log, span) ->
                          users.with(Extra.EVENTS, log.filtered((row, time) -> false))),
              model.items(),
              model.terms());
    };
  }
}
