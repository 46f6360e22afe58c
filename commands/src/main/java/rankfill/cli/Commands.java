package rankfill.cli;

import java.util.Locale;
import java.util.StringJoiner;
import rankfill.core.InvalidInputException;

/** The commands, in the order of the help. */
enum Commands {
  FIT("Fit a model and save it, with a summary and a report."),
  PREDICT("Predict the value of each (user, item) pair in the input."),
  EVALUATE("Measure a model's errors, or its lists, on known entries."),
  RECOMMEND("List each user's best items, or each item's most similar ones."),
  FOLD_IN("Add new users to a model, or update it from fresh entries, with no refit."),
  EXPORT("Write the users' or the items' vectors, for a vector index."),
  ROLLBACK("Put back the model that the nightly job last replaced."),
  SERVE("Answer requests for predictions and lists over HTTP."),
  COMPLETE("Fill the gaps of a wide table, and leave all else in it as it is."),
  GENERATE("Write synthetic entries: the paper's matrices, or ratings of any size.");

  final String description;

  Commands(String description) {
    this.description = description;
  }

  static Commands named(String name) {
    StringJoiner all = new StringJoiner(", ");
    for (Commands command : values()) {
      if (command.label().equals(name)) {
        return command;
      }
      all.add(command.label());
    }
    throw new InvalidInputException(
        (name.isEmpty() ? "" : "There is no command " + name + ". ")
            + "Name a command: "
            + all
            + ". See rankfill --help.");
  }

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  Command create() {
    return switch (this) {
      case FIT -> new FitCommand();
      case PREDICT -> new PredictCommand();
      case EVALUATE -> new EvaluateCommand();
      case RECOMMEND -> new RecommendCommand();
      case FOLD_IN -> new FoldInCommand();
      case EXPORT -> new ExportCommand();
      case ROLLBACK -> new RollbackCommand();
      case SERVE -> new ServeCommand();
      case COMPLETE -> new CompleteCommand();
      case GENERATE -> new GenerateCommand();
    };
  }
}
