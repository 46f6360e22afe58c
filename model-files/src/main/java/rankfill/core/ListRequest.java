package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;

/**
 * What to ask of a {@link Recommender}: whose list, how long, and which items it may hold. It is
 * immutable, so each method returns a new request.
 *
 * <pre>{@code
 * ListRequest request =
 *     ListRequest.top(10)
 *         .forUser(196)
 *         .withHistory(List.of(ListRequest.Event.of(50)))
 *         .onlyItems(inStock)
 *         .excludeKnown(true);
 * }</pre>
 *
 * <p>A filter only removes items from the full list. The others keep their scores and their order,
 * and the list stays full for as long as allowed items remain.
 */
public final class ListRequest {
  private final int top;
  private final @Nullable Object user;
  private final List<Event> history;
  private final @Nullable List<Object> items;
  private final List<Object> excluded;
  private final @Nullable Boolean excludeKnown;

  /**
   * Something that a user did.
   *
   * @param item the item's id
   * @param value the rating. Under implicit feedback it may be null; 0 is no event there, and a
   *     value below 0 is a dislike, whose item is never listed
   */
  public record Event(Object item, @Nullable Double value) {
    /**
     * Makes an event of implicit feedback, which needs no value.
     *
     * @param item the item's id
     * @return the event
     */
    public static Event of(Object item) {
      return new Event(item, null);
    }
  }

  private ListRequest(
      int top,
      @Nullable Object user,
      List<Event> history,
      @Nullable List<Object> items,
      List<Object> excluded,
      @Nullable Boolean excludeKnown) {
    this.top = top;
    this.user = user;
    this.history = history;
    this.items = items;
    this.excluded = excluded;
    this.excludeKnown = excludeKnown;
  }

  /**
   * Starts a request. As it stands, it asks for the list of someone of whom nothing is known.
   *
   * @param top the most items to list
   * @return the request
   * @throws InvalidInputException if {@code top} is below 1
   */
  public static ListRequest top(int top) {
    require(top >= 1, "top must be at least 1, not %d.", top);
    return new ListRequest(top, null, List.of(), null, List.of(), null);
  }

  /**
   * Says whose list it is.
   *
   * @param id the user's id, which the model need not know
   * @return the new request
   */
  public ListRequest forUser(Object id) {
    return new ListRequest(top, Ids.checked(id), history, items, excluded, excludeKnown);
  }

  /**
   * Adds what the user did since the fit, or all that is known of someone new. These items are left
   * out of the list, unless {@link #excludeKnown} is set to false.
   *
   * @param events in the order of time; items that the model does not know are passed over
   * @return the new request
   */
  public ListRequest withHistory(List<Event> events) {
    return new ListRequest(top, user, List.copyOf(events), items, excluded, excludeKnown);
  }

  /**
   * Limits the list to some items, such as those in stock, or the candidates of a search.
   *
   * @param ids the items, in place of any that were given before; unknown ones are passed over
   * @return the new request
   */
  public ListRequest onlyItems(Collection<?> ids) {
    return new ListRequest(top, user, history, plus(List.of(), ids), excluded, excludeKnown);
  }

  /**
   * Leaves some more items out.
   *
   * @param ids the items, which the model need not know
   * @return the new request
   */
  public ListRequest exclude(Collection<?> ids) {
    return new ListRequest(top, user, history, items, plus(excluded, ids), excludeKnown);
  }

  /**
   * Decides whether the list may hold items that the user has had. By default it may hold those of
   * the fit, but not those of {@link #withHistory}.
   *
   * @param value true to leave out both, which needs a model that holds its users' histories; false
   *     to allow both, as for things that people buy again
   * @return the new request
   */
  public ListRequest excludeKnown(boolean value) {
    return new ListRequest(top, user, history, items, excluded, value);
  }

  /** {@return the most items to list} */
  public int length() {
    return top;
  }

  /** {@return the id of {@link #forUser}, or null} */
  public @Nullable Object user() {
    return user;
  }

  /** {@return the events of {@link #withHistory}} */
  public List<Event> history() {
    return history;
  }

  /** {@return the ids of {@link #onlyItems}, or null if all items are allowed} */
  public @Nullable List<Object> items() {
    return items;
  }

  /** {@return the ids of {@link #exclude}} */
  public List<Object> excluded() {
    return excluded;
  }

  /** {@return the value of {@link #excludeKnown}, or null if it was not set} */
  public @Nullable Boolean excludesKnown() {
    return excludeKnown;
  }

  private static List<Object> plus(List<Object> old, Collection<?> ids) {
    List<Object> all = new ArrayList<>(old);
    ids.forEach(id -> all.add(Ids.checked(id)));
    return List.copyOf(all);
  }
}
