package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Map;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.metrics.Goal;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.rows.Lists;
import rankfill.internal.summary.FitFacts;

/** Writes users' best items, or items' most similar ones. */
final class RecommendCommand extends Command {
  private final Flag<String> model = flags.path("--model MODEL", "The model folder.").required();
  private final Flag<Integer> top =
      flags.add("--top K", Integer.class, "The length of each list.").required();
  private final OutputOptions output = new OutputOptions(flags);
  private final Flag<String> exclude =
      flags.path(
          "--exclude PATH", "(user, item) pairs to leave out, such as the training entries.");
  private final Flag<String> users =
      flags.path(
          "--users PATH",
          "Only the users in this table's first field. Unknown ones get the popular items, and a field source says so.");
  private final Flag<String> labels =
      flags.path("--labels PATH", "A table of item ids and names, for a last field label.");
  private final Flag<Boolean> similar =
      flags.toggle("--similar", "List similar items: item,similar,rank,score.");
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "for users that the model has not seen.");
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    requirePositive(top);
    require(!similar.get() || !exclude.isGiven(), "--exclude does not apply to --similar.");
    require(!similar.get() || !users.isGiven(), "--users does not apply to --similar.");
    require(
        !similar.get() || attributes.paths().users() == null,
        "--user-features does not apply to --similar.");
    if (!exclude.isGiven()) {
      reading.toReadOptions(InputOptions.Needs.PAIRS).refuseAll("recommend without --exclude");
    }
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Output target = output.open(backend);
    Backend.Saved<M> stored = backend.load(model.get());
    FitFacts fit = stored.summary().fit();
    M loaded = attributes.placedIn(stored.model(), backend);

    require(
        !similar.get() || loaded.rank() > 0,
        "The model has rank 0, so its items have no factors and there is nothing to compare.");
    E known =
        exclude.isGiven()
            ? readExclusions(backend, loaded, exclude.get(), knownPairs(reading, fit), console)
            : null;
    Ids askers = users.isGiven() ? backend.readIds(users.get()) : null;
    Map<String, String> names = labels.isGiven() ? backend.readLabels(labels.get()) : Map.of();
    if (labels.isGiven()) {
      checkLabels(labels, names, backend.excerpt(loaded), console);
    }
    IdType askerType = loaded.type(similar.get() ? Side.ITEMS : Side.USERS);
    Lists lists =
        new Lists(
            askers == null ? askerType : askerType.widen(askers.narrowestType()),
            loaded.type(Side.ITEMS),
            top.get(),
            similar.get(),
            askers != null,
            labels.isGiven() ? names : null);
    if (!similar.get() && !fit.implicit()) {
      console.note(
          "These lists rank by predicted rating; to list what users are likely to pick next, fit with --implicit instead.");
    }
    backend.recommend(loaded, lists, askers, known, target);
  }

  /** How to read the pairs that users already have: for events, as the fit read them. */
  static ReadOptions knownPairs(InputOptions reading, FitFacts fit) {
    ReadOptions options =
        reading.toReadOptions(
            fit.implicit() ? InputOptions.Needs.EVENTS : InputOptions.Needs.PAIRS);
    options.everyPair = true;
    return notForFit(options);
  }

  static <E extends Backend.Entries, M extends ModelOutline> E readExclusions(
      Backend<E, M> backend, M model, String path, ReadOptions options, Console console)
      throws IOException {
    E known = read(backend, path, options, console);
    backend
        .evaluate(model, Goal.IDS, known, null)
        .unknownIds()
        .ifPresent(warning -> console.warn("--exclude excludes nothing. " + warning));
    return known;
  }
}
