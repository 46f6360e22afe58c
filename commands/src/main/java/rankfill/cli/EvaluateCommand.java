package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.model.RankerTerms;
import rankfill.internal.backend.Backend;
import rankfill.internal.json.Records;
import rankfill.internal.metrics.Assessor;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.read.layout.NoValues;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.EvaluationResult;
import rankfill.internal.summary.FitFacts;

/** Measures a saved model. */
final class EvaluateCommand extends Command {
  private final Flag<String> model = flags.path("--model MODEL", "The model folder.").required();
  private final Flag<String> input = flags.path("--input PATH", InputOptions.PATH).required();
  private final Flag<Integer> top =
      flags.add(
          "--top K",
          Integer.class,
          "Measure lists of this length. Default: 20 for implicit feedback, else none.");
  private final Flag<String> exclude =
      flags.path(
          "--exclude PATH",
          "Pairs already known, such as the training entries, which lists leave out.");
  private final Flag<Boolean> json =
      flags.toggle("--json", "Print the figures as one JSON object.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    requirePositive(top);
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Backend.Saved<M> loaded = backend.load(model.get());
    FitFacts fit = loaded.summary().fit();
    Goal goal = Goal.of(fit.implicit(), top.orNull());
    require(goal.top() > 0 || !exclude.isGiven(), "--exclude applies to lists, so it needs --top.");
    InputOptions.Needs needs =
        fit.implicit() ? InputOptions.Needs.EVENTS : InputOptions.Needs.VALUES;
    E test;
    try {
      test = read(backend, input.get(), notForFit(reading.toReadOptions(needs)), console);
    } catch (InvalidInputException e) {
      // Lists can be judged on entries that have no values.
      if (goal.top() == 0 || !NoValues.isCauseOf(e)) {
        throw e;
      }
      console.note("No values were found in " + input.get() + ", so only lists are measured.");
      test = read(backend, input.get(), reading.toReadOptions(InputOptions.Needs.PAIRS), console);
      goal = new Goal(false, goal.top());
    }
    E known = null;
    if (exclude.isGiven()) {
      ReadOptions pairs = RecommendCommand.knownPairs(reading, fit).forSecondInput();
      known =
          RecommendCommand.readExclusions(backend, loaded.model(), exclude.get(), pairs, console);
      if (!(loaded.model().terms() instanceof RankerTerms)) {
        backend.sample(known).overlapWith(backend.sample(test)).forEach(console::warn);
      }
    } else if (goal.top() > 0) {
      console.warn(
          "Without --exclude, the items that users already have fill their lists and lower these figures.");
    }
    Evaluation sums = backend.evaluate(loaded.model(), goal, test, known);
    sums.unknownIds().ifPresent(console::warn);
    Assessment tested = Assessor.assess(fit, sums, null, null);
    Assessor.losses(tested, fit).forEach(console::warn);
    console.print(json.get() ? Records.write(EvaluationResult.of(tested)) : SummaryText.of(tested));
  }
}
