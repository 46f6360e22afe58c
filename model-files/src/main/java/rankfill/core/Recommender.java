package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.ranking.TopK;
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
    return items(model.recommend(model.index(Side.USERS, user), top, indices(excluded)));
  }

  /**
   * Lists the best items for someone that the model has never seen, less those of the history.
   *
   * @param history each item's id and value. Under implicit feedback, any value above 0 is an
   *     event. Unknown items are passed over; with none left, the list is of the popular items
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
    List<ServedModel.Entry> entries = new ArrayList<>();
    history.forEach((item, value) -> entries.add(new ServedModel.Entry(item, value.doubleValue())));
    return items(model.recommend(entries, top, indices(excluded)));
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
    return items(model.similar(model.index(Side.ITEMS, item), top));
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

  private int[] indices(Collection<?> items) {
    return items.stream().mapToInt(item -> model.index(Side.ITEMS, item)).toArray();
  }

  private List<Item> items(TopK.Best best) {
    Item[] items = new Item[best.candidates().length];
    for (int k = 0; k < items.length; k++) {
      items[k] = new Item(model.model().id(Side.ITEMS, best.candidates()[k]), best.scores()[k]);
    }
    return List.of(items);
  }
}
