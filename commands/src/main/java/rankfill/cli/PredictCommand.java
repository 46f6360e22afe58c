package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.metrics.Goal;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.rows.Predictions;

/** Writes a prediction for each pair. */
final class PredictCommand extends Command {
  private final Flag<String> model = flags.path("--model MODEL", "The model folder.").required();
  private final Flag<String> input = flags.path("--input PATH", InputOptions.PATH).required();
  private final OutputOptions output = new OutputOptions(flags);
  private final Flag<Boolean> deviation =
      flags.toggle("--stddev", "Add a field stddev: each prediction's standard deviation.");
  private final Flag<ColdStart> coldStart =
      flags
          .add(
              "--cold-start RULE",
              ColdStart.class,
              "What an unseen id gets: mean, nan or drop. Default: mean.")
          .byDefault(ColdStart.MEAN);
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "for users that the model has not seen.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    ReadOptions options = reading.toReadOptions(InputOptions.Needs.PAIRS);
    Output target = output.open(backend);
    M loaded = attributes.placedIn(backend.load(model.get()).model(), backend);

    require(
        !deviation.get() || !loaded.isImplicit(),
        "--stddev does not apply to a model of implicit feedback, whose scores have no noise model.");
    E pairs = read(backend, input.get(), options, console);
    backend.evaluate(loaded, Goal.IDS, pairs, null).unknownIds().ifPresent(console::warn);
    Predictions predictions =
        new Predictions(
            loaded.type(Side.USERS).widen(pairs.type(Side.USERS)),
            loaded.type(Side.ITEMS).widen(pairs.type(Side.ITEMS)),
            deviation.get(),
            coldStart.get());
    backend.predict(loaded, pairs, predictions, target);
  }
}
