package rankfill.cli;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Locale;
import rankfill.core.Duplicates;
import rankfill.core.Settings;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.Options;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.ModelUpdate;
import rankfill.internal.backend.ModelUpdate.EntryScope;
import rankfill.internal.backend.NewUsers;

/**
 * Adds new users to a saved model without fitting it again. With --update, the entries also move
 * the known users and add new items.
 */
final class FoldInCommand extends Command {
  private final Flag<String> model =
      flags.path("--model MODEL", "The model folder to read.").required();
  private final Flag<String> input = flags.path("--input PATH", InputOptions.PATH).required();
  private final Flag<String> output =
      flags
          .path("--output MODEL", "The model folder to write; with --overwrite it may be the same.")
          .required();
  private final Flag<Boolean> overwrite =
      flags.toggle("--overwrite", "Replace the model that is there.");
  private final Flag<Boolean> update =
      flags.toggle(
          "--update",
          "Also fit known users again, from their entries in the input, and add new items.");
  private final Flag<EntryScope> scope =
      flags.add(
          "--entries new|all",
          EntryScope.class,
          "With --update: whether the input has what known users did since the fit, or their whole histories. Default: detected.");
  private final Flag<Duplicates> duplicates =
      flags.add(
          "--duplicates RULE",
          Duplicates.class,
          "What a repeated pair becomes: mean, first, last, min, max or fail. Default: as in the fit.");
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "for users that the model has not seen.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    require(update.get() || !scope.isGiven(), "--entries needs --update.");
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    backend.checkSave(output.get(), overwrite.get());
    Backend.Saved<M> old = backend.load(model.get());
    boolean implicit = old.summary().fit().implicit();
    Object ofFit = old.summary().fit().settings().getOrDefault(Options.DUPLICATES.name(), "mean");
    Duplicates rule =
        requireNonNullElse(
            duplicates.orNull(), Duplicates.valueOf(ofFit.toString().toUpperCase(Locale.ROOT)));
    Options.check(Settings.defaults().with(Options.IMPLICIT_PREFS, implicit).withDuplicates(rule));
    E entries =
        read(
            backend,
            input.get(),
            notForFit(
                reading.toReadOptions(
                    implicit ? InputOptions.Needs.EVENTS : InputOptions.Needs.WEIGHTS)),
            console);
    if (old.summary().fit().ranker() != null && entries.input().times() == null) {
      console.warn(
          "The model ranks by time, and these events have no times, so they count as having just happened, all at once. Name their field of times with --time-col.");
    }
    ModelUpdate.UpdateSteps<M> steps = backend.updateSteps(entries, attributes.paths(), rule);
    M grown =
        update.get()
            ? ModelUpdate.run(old.model(), steps, scope.orNull(), rule, console)
            : steps.withUsers(old.model(), NewUsers.KnownUsers.KEEP, console);
    backend.save(
        new Backend.Saved<>(grown, old.stage(), old.summary(), old.sample()),
        output.get(),
        overwrite.get());
    long items = grown.count(Side.ITEMS) - old.model().count(Side.ITEMS);
    long users = grown.count(Side.USERS) - old.model().count(Side.USERS);
    String updated = "";
    if (update.get()) {
      long known = Math.max(0, backend.ids(entries, Side.USERS).size() - users);
      updated = "Updated " + Words.count(known, "user") + ". ";
    }
    console.print(
        updated
            + "Added "
            + Words.count(users, "user")
            + (items > 0 ? " and " + Words.count(items, "item") : "")
            + "; "
            + output.get()
            + " now has "
            + Words.count(grown.count(Side.USERS), "user")
            + ".");
  }
}
