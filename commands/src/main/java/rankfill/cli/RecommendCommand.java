package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.ListInputs;
import rankfill.internal.backend.Output;
import rankfill.internal.lists.KnownItems;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListOptions.ListKind;
import rankfill.internal.metrics.Goal;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.rows.Lists;
import rankfill.internal.summary.FitFacts;

/** Writes users' best items, or the items that are most like others. */
final class RecommendCommand extends Command {
  private final Flag<String> model = flags.path("--model MODEL", "The model folder.").required();
  private final Flag<Integer> top =
      flags.add(
          "--top K",
          Integer.class,
          "The length of each list. Only --candidates can do without it.");
  private final OutputOptions output = new OutputOptions(flags);
  private final Flag<String> exclude =
      flags.path(
          "--exclude PATH", "(user, item) pairs to leave out, such as the training entries.");
  private final Flag<Boolean> excludeKnown =
      flags.toggle("--exclude-known", "Leave out the items in the model's own histories.");
  private final Flag<String> items =
      flags.path(
          "--items PATH",
          "List only the items in this table's first field, such as those in stock.");
  private final Flag<String> users =
      flags.path(
          "--users PATH",
          "Only the users in this table's first field. Unknown ones get the popular items, and a field source says so.");
  private final Flag<String> candidates =
      flags.path(
          "--candidates PATH",
          "(user, item) pairs. For each of these users, rank only that user's items.");
  private final Flag<Boolean> explain =
      flags.toggle(
          "--explain",
          "Add because, the item of the user's history that adds most to a score, and reason, the kind of signal that does.");
  private final LabelOptions labels = new LabelOptions(flags, "for a last field label.");
  private final Flag<Boolean> similar =
      flags.toggle("--similar", "List similar items: item,similar,rank,score.");
  private final Flag<String> similarTo =
      flags.path("--similar-to PATH", "The same, for only the items in this table's first field.");
  private final Flag<String> baskets =
      flags.path(
          "--baskets PATH",
          "(basket, item) pairs. List the items most like each basket: basket,similar,rank,score.");
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "for users that the model has not seen.");
  private final InputOptions reading = new InputOptions(flags);

  private ListKind kind() {
    if (baskets.isGiven()) {
      return ListKind.BASKETS;
    }
    if (similar.get() || similarTo.isGiven()) {
      return ListKind.SIMILAR;
    }
    return candidates.isGiven() ? ListKind.CANDIDATES : ListKind.BEST;
  }

  @Override
  void check() {
    labels.check();
    require(
        top.isGiven() || candidates.isGiven(), "Missing: --top K. See rankfill recommend --help.");
    requirePositive(top);
    require(
        !baskets.isGiven() || !similarTo.isGiven(), "--similar-to does not apply to --baskets.");
    if (!kind().isForUsers()) {
      String mode = baskets.isGiven() ? baskets.name() : similar.name();
      for (Flag<?> flag : List.of(exclude, excludeKnown, users, candidates, explain)) {
        require(!flag.isGiven(), "%s does not apply to %s.", flag.name(), mode);
      }
      require(attributes.paths().users() == null, "--user-features does not apply to %s.", mode);
    }
    if (!exclude.isGiven() && !candidates.isGiven() && !baskets.isGiven()) {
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
        kind().isForUsers() || loaded.rank() > 0,
        "The model has rank 0, so its items have no factors and there is nothing to compare.");
    if (excludeKnown.get()) {
      KnownItems.check(loaded, excludeKnown.name());
    }
    ListInputs<E> inputs =
        new ListInputs<>(
            users.isGiven()
                ? backend.readTable(users.get(), true).ids()
                : readItems(similarTo, backend, loaded, console),
            exclude.isGiven()
                ? readExclusions(backend, loaded, exclude.get(), knownPairs(reading, fit), console)
                : null,
            readGiven(backend, loaded, console));
    ListOptions options =
        new ListOptions(
            kind(),
            top.isGiven() ? top.get() : Integer.MAX_VALUE,
            readItems(items, backend, loaded, console),
            excludeKnown.get(),
            explain.get());
    Map<String, String> names = labels.isGiven() ? labels.read(backend, console) : null;
    if (names != null) {
      labels.checkAgainst(loaded.excerpt(), names, console);
    }
    if (kind().isForUsers() && !fit.implicit()) {
      console.note(
          "These lists rank by predicted rating; to list what users are likely to pick next, fit with --implicit instead.");
    }
    if (explain.get() && !loaded.terms().holdsHistories()) {
      console.note("This model holds no histories, so the field because stays empty.");
    }
    boolean marked = users.isGiven() || candidates.isGiven();
    Lists lists =
        new Lists(options, queryType(loaded, inputs), loaded.type(Side.ITEMS), marked, names);
    backend.recommend(loaded, lists, inputs, target);
  }

  private IdType queryType(ModelOutline loaded, ListInputs<? extends Backend.Entries> inputs) {
    Ids named = inputs.queries();
    Backend.Entries given = inputs.given();
    IdType type = kind() == ListKind.BASKETS ? IdType.INT : loaded.type(kind().querySide());
    return type.widen(
        named != null ? named.narrowestType() : given != null ? given.type(Side.USERS) : type);
  }

  /** Reads the candidates or the baskets, if there are any. */
  private <E extends Backend.Entries, M extends ModelOutline> @Nullable E readGiven(
      Backend<E, M> backend, M loaded, Console console) throws IOException {
    Flag<String> flag = baskets.isGiven() ? baskets : candidates;
    if (!flag.isGiven()) {
      return null;
    }
    ReadOptions options = reading.toReadOptions(InputOptions.Needs.PAIRS);
    options.everyPair = true;
    E pairs = read(backend, flag.get(), options, console);
    checkKnownItems(flag, loaded, backend.ids(pairs, Side.ITEMS), console);
    return pairs;
  }

  private static @Nullable Ids readItems(
      Flag<String> flag, Backend<?, ?> backend, ModelOutline loaded, Console console)
      throws IOException {
    if (!flag.isGiven()) {
      return null;
    }
    Ids named = backend.readTable(flag.get(), true).ids();
    checkKnownItems(flag, loaded, named, console);
    return named;
  }

  private static void checkKnownItems(
      Flag<String> flag, ModelOutline loaded, Ids named, Console console) {
    int unknown = named.size() - loaded.rowsOf(Side.ITEMS, named).ids().countKnown(named);
    require(
        unknown < named.size(),
        "The model knows none of the items of %s %s. Check the item field and how its ids are written.",
        flag.name(),
        flag.get());
    if (unknown > 0) {
      console.warn(
          "The model does not know "
              + Words.count(unknown, "item")
              + " of "
              + flag.name()
              + ", and passes over those.");
    }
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
