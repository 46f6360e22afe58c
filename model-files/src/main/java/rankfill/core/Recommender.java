package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.internal.lists.ItemList;
import rankfill.internal.serving.ServedModel;
import rankfill.internal.storage.LocalLocation;

/**
 * A saved model, in the memory of an application that has no Spark. It is immutable, and threads
 * may share it.
 *
 * <pre>{@code
 * Recommender films = Recommender.open(Path.of("model"));
 * double stars = films.predict(196, 242).value();
 * List<Recommender.Item> next = films.recommend(196, 10, alreadySeen);
 * }</pre>
 *
 * <p>A {@link ListRequest} asks for more: a list of what is in stock, or one that follows what the
 * user did since the fit.
 *
 * <p>Ids are those of the fitted data, as numbers or strings. A whole number and its usual spelling
 * are the same id, so 7 is "7" but not "007". Any other type is refused with an {@link
 * InvalidInputException}.
 */
public final class Recommender {
  private final ServedModel model;

  /**
   * A predicted value.
   *
   * @param value the prediction, clipped if the model clips
   * @param standardDeviation the spread of a new observation about it; NaN for a model of implicit
   *     feedback
   */
  public record Prediction(double value, double standardDeviation) {}

  /**
   * An item in a list.
   *
   * @param id an Integer, a Long or a String, whichever the model's items are
   * @param score what the list is ordered by, highest first
   */
  public record Item(Object id, double score) {}

  /**
   * An item in a list, with the reason that it is there.
   *
   * @param id the item, as in {@link Item}
   * @param score what the list is ordered by, highest first
   * @param reason the kind of signal that adds most to the score: {@code taste}, {@code trend},
   *     {@code sequence}, {@code repeats} or {@code popularity}
   * @param because the item of the user's history that adds most. It is null if none adds anything,
   *     or if neither the model nor the request holds a history
   */
  public record ExplainedItem(Object id, double score, String reason, @Nullable Object because) {}

  private Recommender(ServedModel model) {
    this.model = model;
  }

  /**
   * Reads a model folder into memory. If the model is being replaced, this gets the old or the new
   * one, whole.
   *
   * @param folder what {@code rankfill fit} or Spark ML saved
   * @return the model, which no longer needs the folder
   * @throws InvalidInputException if there is no model, or it is damaged, of a newer format, or too
   *     large for this JVM
   * @throws IOException if the storage fails
   */
  public static Recommender open(Path folder) throws IOException {
    return new Recommender(ServedModel.open(new LocalLocation(folder)));
  }

  /**
   * Predicts one value. An id that the model does not know counts as an average one, with a wider
   * spread.
   *
   * @param user the user's id
   * @param item the item's id
   * @return the value and its spread
   */
  public Prediction predict(Object user, Object item) {
    int row = model.index(Side.USERS, user);
    int column = model.index(Side.ITEMS, item);
    return new Prediction(
        model.model().predict(row, column), model.model().standardDeviation(row, column));
  }

  /**
   * Predicts a value for each of some pairs, as {@link #predict(Object, Object)} does.
   *
   * @param pairs each pair's user and item, such as {@code Map.entry(196, 242)}
   * @return the predictions, in the order of the pairs
   */
  public List<Prediction> predict(List<? extends Map.Entry<?, ?>> pairs) {
    return pairs.stream().map(pair -> predict(pair.getKey(), pair.getValue())).toList();
  }

  /**
   * Lists the best items for a user, for a history, or for a user with fresh events.
   *
   * @param request whose list it is, and which items it may hold
   * @return the items, best first
   * @throws InvalidInputException if a value is missing or not finite, or if the request excludes
   *     the known items and the model holds no histories
   */
  public List<Item> recommend(ListRequest request) {
    return items(model.recommend(request, new int[0], false));
  }

  /**
   * Gives the list of {@link #recommend(ListRequest)}, with the reason for each item.
   *
   * @param request whose list it is, and which items it may hold
   * @return the items, best first
   */
  public List<ExplainedItem> explain(ListRequest request) {
    ItemList list = model.recommend(request, new int[0], true);
    List<Item> items = items(list);
    return IntStream.range(0, list.size())
        .mapToObj(
            k ->
                new ExplainedItem(
                    items.get(k).id(),
                    items.get(k).score(),
                    list.reason(k),
                    list.because(k, model.model())))
        .toList();
  }

  /**
   * Lists a user's best items among all, those of the fitted data included.
   *
   * @param user the user's id; an unknown one gets the popular items, scored by their entries
   * @param top the most items to list
   * @return the items, best first
   * @throws InvalidInputException if {@code top} is below 1
   */
  public List<Item> recommend(Object user, int top) {
    return recommend(user, top, List.of());
  }

  /**
   * Lists a user's best items, but for some.
   *
   * @param user the user's id; an unknown one gets the popular items, scored by their entries
   * @param top the most items to list
   * @param excluded ids of items to leave out, which the model need not know
   * @return the items, best first
   * @throws InvalidInputException if {@code top} is below 1
   */
  public List<Item> recommend(Object user, int top, Collection<?> excluded) {
    return recommend(ListRequest.top(top).forUser(user).exclude(excluded));
  }

  /**
   * Lists the best items for someone that the model has never seen, less those of the history.
   *
   * @param history each item's id and value. Under implicit feedback, any value above 0 is an
   *     event, and an item with one below 0 is never listed. Unknown items are passed over; with
   *     none left, the list is of the popular items
   * @param top the most items to list
   * @return the items, best first
   * @throws InvalidInputException if a value is not finite, or {@code top} is below 1
   */
  public List<Item> recommendForHistory(Map<?, ? extends Number> history, int top) {
    return recommendForHistory(history, top, List.of());
  }

  /**
   * Like {@link #recommendForHistory(Map, int)}, with more items left out.
   *
   * @param history each item's id and value
   * @param top the most items to list
   * @param excluded ids of further items to leave out, which the model need not know
   * @return the items, best first
   * @throws InvalidInputException if a value is not finite, or {@code top} is below 1
   */
  public List<Item> recommendForHistory(
      Map<?, ? extends Number> history, int top, Collection<?> excluded) {
    List<ListRequest.Event> events = new ArrayList<>();
    history.forEach((item, value) -> events.add(new ListRequest.Event(item, value.doubleValue())));
    return recommend(ListRequest.top(top).withHistory(events).exclude(excluded));
  }

  /**
   * Lists the items whose features point most nearly the same way as one item's.
   *
   * @param item the item's id
   * @param top the most items to list
   * @return the other items, each scored by its cosine, most similar first
   * @throws InvalidInputException if the item is unknown, the model's rank is 0, or {@code top} is
   *     below 1
   */
  public List<Item> similar(Object item, int top) {
    require(hasItem(item), "The model does not know the item %s.", item);
    return similarToBasket(List.of(item), ListRequest.top(top));
  }

  /**
   * Lists the items that are most like a basket of one or more, in which each counts the same.
   *
   * @param basket the items' ids; those that the model does not know are passed over
   * @param request the list's length and the items that it may hold, with no user or history
   * @return items outside the basket, each scored by its cosine with the basket's mean direction
   * @throws InvalidInputException if the model knows no item of the basket, or its rank is 0
   */
  public List<Item> similarToBasket(Collection<?> basket, ListRequest request) {
    int[] known = model.knownItems(basket);
    require(known.length > 0, "The model knows no item of the basket.");
    return items(model.similar(known, request));
  }

  /**
   * Tells whether the model knows a user.
   *
   * @param user the user's id
   * @return false if the user would be treated as an average one
   */
  public boolean hasUser(Object user) {
    return model.index(Side.USERS, user) != Factors.UNKNOWN;
  }

  /**
   * Tells whether the model knows an item.
   *
   * @param item the item's id
   * @return false if the item is in no list
   */
  public boolean hasItem(Object item) {
    return model.index(Side.ITEMS, item) != Factors.UNKNOWN;
  }

  /** {@return how many users the model knows} */
  public int userCount() {
    return model.model().ids(Side.USERS).size();
  }

  /** {@return how many items the model knows} */
  public int itemCount() {
    return model.model().ids(Side.ITEMS).size();
  }

  /** {@return how many features each user and item has} */
  public int rank() {
    return model.metadata().rank();
  }

  /** {@return when the model was saved} */
  public Instant writtenAt() {
    return Instant.ofEpochMilli(model.metadata().timestamp());
  }

  private List<Item> items(ItemList list) {
    return IntStream.range(0, list.size())
        .mapToObj(k -> new Item(model.model().id(Side.ITEMS, list.items()[k]), list.scores()[k]))
        .toList();
  }
}
