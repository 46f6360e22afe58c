package rankfill.internal.serving;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.ListRequest;
import rankfill.core.internal.Lazy;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.fit.Explainer;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.lists.ItemList;
import rankfill.internal.lists.KnownItems;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.Location;

/**
 * A model that is ready to answer one request at a time, on any number of threads. It is behind
 * both {@code Recommender} and the HTTP server.
 */
public final class ServedModel {
  private final Model model;
  private final ModelMetadata metadata;
  private final TopK byScore;
  private final Explainer explainer;

  // Each of these takes a pass over the items, and many applications need neither.
  private final Lazy<TopK> byCosine;
  private final Lazy<FoldIn> foldIn;

  /**
   * A request's history, by the model's indices.
   *
   * @param items those of the entries, in their order and with their repeats
   * @param disliked the items with a value below 0
   */
  private record FreshEntries(int[] items, double[] values, int[] disliked) {}

  private ServedModel(ModelStore.Stored stored) {
    model = stored.model();
    metadata = stored.metadata();
    byScore = TopK.byScore(model);
    byCosine = new Lazy<>(() -> TopK.byCosine(stored.model()));
    foldIn = new Lazy<>(() -> FoldIn.of(stored.model()));
    explainer = new Explainer(model, byScore, foldIn);
  }

  public static ServedModel open(Location folder) throws IOException {
    return new ServedModel(ModelStore.load(folder));
  }

  /**
   * Answers one request of each kind. That makes all that would be made at its first use, so a heap
   * that is too small shows now, and not in a later request.
   */
  public void prepare() {
    if (model.count(Side.USERS) == 0 || model.count(Side.ITEMS) == 0) {
      return;
    }
    ListRequest one = ListRequest.top(1);
    ListRequest.Event event =
        new ListRequest.Event(
            model.id(Side.ITEMS, 0), model.isImplicit() ? 1 : model.predict(0, 0));
    recommend(one, new int[0], false);
    recommend(one.forUser(model.id(Side.USERS, 0)).withHistory(List.of(event)), new int[0], true);
    if (model.rank() > 0) {
      // An item without a direction would get its list without a search.
      IntStream.range(0, model.items().count())
          .filter(item -> !model.items().isZero(item))
          .findFirst()
          .ifPresent(item -> similar(new int[] {item}, one));
    }
  }

  public Model model() {
    return model;
  }

  public ModelMetadata metadata() {
    return metadata;
  }

  /** An id's index, or {@link Factors#UNKNOWN}. */
  public int index(Side side, @Nullable Object id) {
    return model.ids(side).indexOf(Ids.checked(id));
  }

  /**
   * Makes a user's list.
   *
   * @param excluded indices of items to leave out, besides those of the request
   */
  public ItemList recommend(ListRequest request, int[] excluded, boolean explain) {
    int user = request.user() == null ? Factors.UNKNOWN : index(Side.USERS, request.user());
    FreshEntries fresh = entries(request.history());
    ItemFilter filter = filter(request).without(excluded).without(fresh.disliked);
    Boolean excludeKnown = request.excludesKnown();
    if (excludeKnown == null || excludeKnown) {
      filter = filter.without(fresh.items);
    }
    // Someone without a user's id has no other history than that of the request.
    if (excludeKnown != null && excludeKnown && request.user() != null) {
      KnownItems.check(model, "excludeKnown");
      filter = filter.without(KnownItems.of(model.users(), user));
    }
    if (fresh.items.length == 0) {
      TopK.Best best = byScore.list(model.users(), user, request.length(), filter);
      return ItemList.of(best, explain ? explainer.reasons(best) : null);
    }
    Factors before = model.users().select(new int[] {user});
    Factors after = foldIn.get().update(before, fresh.items, fresh.values);
    double sample = model.terms().score(after, 0, model.items(), fresh.items[0]);
    require(
        Double.isFinite(model.terms().common().clip(sample)),
        "The history's values are too far from those that the model was fitted on.");
    TopK.Best best = byScore.list(after, 0, request.length(), filter);
    return ItemList.of(
        best, explain ? explainer.reasons(best, before, after, fresh.items, fresh.values) : null);
  }

  /** The items that are most like those of a basket, which must all be known. */
  public ItemList similar(int[] basket, ListRequest request) {
    require(model.rank() > 0, "The model has rank 0, so there is nothing to compare items by.");
    require(
        request.user() == null && request.history().isEmpty() && request.excludesKnown() == null,
        "Similar items are the same for everyone, so the request may have no user or history.");
    TopK search = byCosine.get();
    Factors query = search.basketQueries(List.of(basket));
    return ItemList.of(
        search.list(query, 0, request.length(), filter(request).without(basket)), null);
  }

  /** The indices of those of some items that the model knows, each once and in rising order. */
  public int[] knownItems(Collection<?> ids) {
    return ItemFilter.ALL.without(indices(ids)).excluded();
  }

  private int[] indices(Collection<?> items) {
    return items.stream().mapToInt(item -> index(Side.ITEMS, item)).toArray();
  }

  private ItemFilter filter(ListRequest request) {
    List<Object> allowed = request.items();
    return (allowed == null ? ItemFilter.ALL : ItemFilter.ALL.only(indices(allowed)))
        .without(indices(request.excluded()));
  }

  private FreshEntries entries(List<ListRequest.Event> history) {
    IntStream.Builder items = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    IntStream.Builder disliked = IntStream.builder();
    for (ListRequest.Event event : history) {
      Double given = event.value();
      require(given != null || model.isImplicit(), "The item %s has no value.", event.item());
      double value = given == null ? 1 : given;
      require(Double.isFinite(value), "The item %s has the value %s.", event.item(), value);
      int item = index(Side.ITEMS, event.item());
      if (value < 0) {
        disliked.add(item);
      }
      if (item != Factors.UNKNOWN && model.terms().isEntry(value)) {
        items.add(item);
        values.add(value);
      }
    }
    return new FreshEntries(
        items.build().toArray(), values.build().toArray(), disliked.build().toArray());
  }
}
