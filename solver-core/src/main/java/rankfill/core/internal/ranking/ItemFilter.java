package rankfill.core.internal.ranking;

import static rankfill.core.internal.PlainArrays.sortedSet;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The items that one list may hold, by their indices in a model. A filter only removes items from
 * the full list: it changes no score, and so no order. Immutable.
 */
public final class ItemFilter {
  /** The filter that lets every item pass. */
  public static final ItemFilter ALL = new ItemFilter(null, new int[0]);

  private final int @Nullable [] allowed;
  private final int[] excluded;

  private ItemFilter(int @Nullable [] allowed, int[] excluded) {
    this.allowed = allowed;
    this.excluded = excluded;
  }

  /**
   * This filter, limited to some items as well. They may come in any order, repeat, or be {@link
   * Factors#UNKNOWN}.
   */
  public ItemFilter only(int[] items) {
    int[] given = sortedSet(items.clone());
    return new ItemFilter(
        allowed == null
            ? given
            : Arrays.stream(given).filter(item -> contains(allowed, item)).toArray(),
        excluded);
  }

  /** This filter, without some more items. They are given as in {@link #only}. */
  public ItemFilter without(int[] items) {
    if (items.length == 0) {
      return this;
    }
    int[] all = Arrays.copyOf(excluded, excluded.length + items.length);
    System.arraycopy(items, 0, all, excluded.length, items.length);
    return new ItemFilter(allowed, sortedSet(all));
  }

  /**
   * The items that lists are limited to, in rising order, or null if there is no such limit. Some
   * of them may be {@link #excluded} too. The caller must not change the array, which the filters
   * that {@link #without} makes all share.
   */
  public int @Nullable [] allowed() {
    return allowed;
  }

  /** The items that are left out, in rising order. The caller must not change the array. */
  public int[] excluded() {
    return excluded;
  }

  public boolean allows(int item) {
    return (allowed == null || contains(allowed, item)) && !contains(excluded, item);
  }

  /** The items that pass, in rising order, in a model that has so many. */
  public int[] passing(int itemCount) {
    return (allowed == null ? IntStream.range(0, itemCount) : Arrays.stream(allowed))
        .filter(item -> !contains(excluded, item))
        .toArray();
  }

  private static boolean contains(int[] sorted, int item) {
    return Arrays.binarySearch(sorted, item) >= 0;
  }
}
