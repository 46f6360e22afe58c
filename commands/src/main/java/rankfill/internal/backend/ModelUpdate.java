package rankfill.internal.backend;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.implicit.ImplicitNewItems;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.RankerTerms;
import rankfill.core.internal.model.Terms;
import rankfill.core.internal.ranking.ItemActivity;
import rankfill.core.internal.temporal.FreshEvents;
import rankfill.core.internal.temporal.UserEvents;
import rankfill.internal.backend.NewUsers.KnownUsers;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;

/**
 * Brings a model up to date with some entries, with no refit. Their users are solved for again, and
 * their new items are added. Every other user stays as it is. In a model with times, the events'
 * ages and the items' trends move on too.
 *
 * <p>New items and their users depend on each other. So the users are first updated from the items
 * that the model knows, the new items are solved for against those users, and then the users are
 * updated once more, from where they began and with all items.
 */
public final class ModelUpdate {
  /** The share of the known users that must look complete for the input to be taken as such. */
  private static final double NEARLY_ALL = 0.9;

  private ModelUpdate() {}

  /** What the entries hold of the users that the model knows. */
  public enum EntryScope {
    /** What they did since the fit. */
    NEW,
    /** Their whole histories, including what was fitted. */
    ALL
  }

  /**
   * Evidence of the {@link EntryScope}.
   *
   * @param fitted the users of the entries that the model has fitted
   * @param complete those of them with at least as many items in the entries as in the fit
   */
  public record UserCoverage(long fitted, long complete) implements Serializable {
    /** The entries must be all that their users have. */
    public static UserCoverage of(ModelSide known, List<Chunk> entries) {
      Ids users = Chunk.idsInUse(entries, Side.USERS);
      ItemSets sets = new ItemSets(users, Chunk.idsInUse(entries, Side.ITEMS), entries);
      int[] counts =
          Arrays.stream(known.ids().locate(users)).map(known.factors()::entries).toArray();
      int[] fitted = IntStream.range(0, counts.length).filter(u -> counts[u] > 0).toArray();
      return new UserCoverage(
          fitted.length, Arrays.stream(fitted).filter(u -> sets.of(u).length >= counts[u]).count());
    }

    public UserCoverage plus(UserCoverage other) {
      return new UserCoverage(fitted + other.fitted, complete + other.complete);
    }
  }

  /**
   * The steps whose way depends on where the model and the entries lie.
   *
   * @param <M> a handle on a model
   */
  public interface UpdateSteps<M extends ModelOutline> {
    /** The items of the entries. */
    Ids items();

    /** The entries of a few items, in this JVM. */
    List<Chunk> entriesOf(Ids items);

    UserCoverage coverage(M model);

    /** In this JVM, those of some ids that the model knows, or else the whole side. */
    default ModelSide rowsOf(M model, Side side, Ids ids) {
      return model.rowsOf(side, ids);
    }

    /** The sum of {@link ImplicitNewItems#userGram} over the parts of the model. */
    Matrix userGram(M model);

    /** {@link UserEvents#reduce} for the users of a model with times. */
    <S> S reduceEvents(M model, long bytes, Rows.Task<EventLog, S> task, Rows.Merge<S> merge);

    /** The model with {@link NewUsers} applied to the entries, and the attributes' new ids. */
    M withUsers(M model, KnownUsers rule, Messages messages);

    /** The model with the items that {@link #rowsOf} gave, which have gained new ones. */
    M withItems(M model, ModelSide items);

    M withTerms(M model, Terms terms);
  }

  /**
   * Returns the updated model.
   *
   * @param scope what the entries hold, or null to tell from their counts
   */
  public static <M extends ModelOutline> M run(
      M model,
      UpdateSteps<M> steps,
      @Nullable EntryScope scope,
      Duplicates duplicates,
      Messages messages) {
    EntryScope held = scope != null ? scope : scopeOf(model, steps, messages);
    KnownUsers rule = held == EntryScope.ALL ? KnownUsers.REPLACE : KnownUsers.EXTEND;
    M updated = withEntries(model, steps, rule, duplicates, messages);
    if (updated.terms() instanceof RankerTerms timed) {
      // A model with times has all its items on the driver.
      ModelSide items = steps.rowsOf(updated, Side.ITEMS, new Ids());
      UserEvents events =
          new UserEvents() {
            @Override
            public <S> S reduce(long bytes, Rows.Task<EventLog, S> task, Rows.Merge<S> merge) {
              return steps.reduceEvents(updated, bytes, task, merge);
            }
          };
      RankerTerms now = FreshEvents.withNewAges(timed, events);
      ItemActivity activity = events.activity(items.ids().size(), now.weights());
      return steps.withTerms(
          steps.withItems(
              updated, items.with(items.factors().with(Extra.ACTIVITY, activity.rows()))),
          now);
    }
    return updated;
  }

  private static <M extends ModelOutline> M withEntries(
      M model, UpdateSteps<M> steps, KnownUsers rule, Duplicates duplicates, Messages messages) {
    Ids items = steps.items();
    int known = steps.rowsOf(model, Side.ITEMS, items).ids().countKnown(items);
    if (known == items.size()) {
      return steps.withUsers(model, rule, messages);
    }
    M first = known == 0 ? model : steps.withUsers(model, rule, Messages.NONE);
    int[] found = steps.rowsOf(first, Side.ITEMS, items).ids().locate(items);
    Ids unknown =
        items.select(IntStream.range(0, found.length).filter(i -> found[i] == Factors.UNKNOWN));
    List<Chunk> entries =
        steps.entriesOf(unknown).stream().map(chunk -> withoutNonEntries(chunk, model)).toList();
    Ids users = Chunk.idsInUse(entries, Side.USERS).sorted();
    Ids added = Chunk.idsInUse(entries, Side.ITEMS).sorted();
    ModelSide rows = steps.rowsOf(first, Side.USERS, users);
    if (rows.ids().countKnown(users) == 0) {
      return steps.withUsers(model, rule, messages);
    }
    Model grown =
        FoldIn.withNewItems(
            new Model(
                new ModelSide(users, rows.type(), rows.factorsFor(users)),
                steps.rowsOf(first, Side.ITEMS, added),
                model.terms()),
            added,
            entries.stream().map(chunk -> chunk.indexed(users, added)).toList(),
            duplicates,
            first.count(Side.USERS),
            () -> steps.userGram(first));
    return steps.withUsers(steps.withItems(model, grown.side(Side.ITEMS)), rule, messages);
  }

  /**
   * A model that holds its histories can merge them with the entries, whichever those are. Any
   * other would count old entries twice, or lose them, so it has to tell the two kinds of input
   * apart.
   */
  private static <M extends ModelOutline> EntryScope scopeOf(
      M model, UpdateSteps<M> steps, Messages messages) {
    UserCoverage users = model.terms().holdsHistories() ? null : steps.coverage(model);
    if (users == null || users.fitted == 0) {
      return EntryScope.NEW;
    }
    boolean all = users.complete >= NEARLY_ALL * users.fitted;
    messages.note(
        String.format(
            Locale.ROOT,
            "Of %s that the model knows, %,d have as many entries here as in the fit, or more. So these are taken for %s.",
            Words.count(users.fitted, "user"),
            users.complete,
            all ? "their whole histories" : "their entries since the fit"));
    return all ? EntryScope.ALL : EntryScope.NEW;
  }

  private static Chunk withoutNonEntries(Chunk chunk, ModelOutline model) {
    return chunk.filtered(
        e -> !chunk.entries.disliked(e) && model.terms().isEntry(chunk.entries.value(e)));
  }

  /** The steps for a model and entries that are in this JVM. */
  public record LocalSteps(
      List<Chunk> entries, AttributeTables tables, Duplicates duplicates, int threads)
      implements UpdateSteps<Model> {
    @Override
    public Ids items() {
      return Chunk.idsInUse(entries, Side.ITEMS);
    }

    @Override
    public List<Chunk> entriesOf(Ids items) {
      return entries.stream().map(chunk -> chunk.ofItems(items)).toList();
    }

    @Override
    public UserCoverage coverage(Model model) {
      return UserCoverage.of(model.side(Side.USERS), entries);
    }

    @Override
    public Matrix userGram(Model model) {
      return ImplicitNewItems.userGram(model);
    }

    @Override
    public <S> S reduceEvents(
        Model model, long bytes, Rows.Task<EventLog, S> task, Rows.Merge<S> merge) {
      return UserEvents.run(task, model.users());
    }

    @Override
    public Model withUsers(Model model, KnownUsers rule, Messages messages) {
      // Items are placed first, so that their entries count.
      Model known = tables.placeIn(model, Side.ITEMS, messages);
      NewUsers.Solved solved =
          new NewUsers(known, items(), duplicates, rule, messages)
              .solve(known.side(Side.USERS), entries, tables, threads);
      solved.doubts().report(duplicates, messages);
      return tables.placeIn(known.plus(Side.USERS, solved.users()), Side.USERS, messages);
    }

    @Override
    public Model withItems(Model model, ModelSide items) {
      return model.withItems(items);
    }

    @Override
    public Model withTerms(Model model, Terms terms) {
      return new Model(model.sides(), terms);
    }
  }
}
