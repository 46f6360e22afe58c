package rankfill.core.internal.ranking;

import java.util.List;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.ItemLists;

/**
 * A sum, over a user's history, of the weights with which its items link to other items. An event
 * counts less by a constant factor for each later event of that user.
 */
enum LinkSum {
  NEIGHBOURS(Extra.LISTS, 1, Signal.NEIGHBOURS_WEAK),
  SUCCESSORS_SHORT(Extra.SUCCESSORS, 0.3, Signal.SUCCESSORS_SHORT_WEAK),
  SUCCESSORS_LONG(Extra.SUCCESSORS, 0.93, Signal.SUCCESSORS_LONG_WEAK),
  NEXT_SHORT(Extra.NEXT_ITEMS, 0.05, Signal.NEXT_SHORT_WEAK),
  NEXT_LONG(Extra.NEXT_ITEMS, 0.7, Signal.NEXT_LONG_WEAK);

  static final List<LinkSum> ALL = List.of(values());

  @SuppressWarnings("ImmutableEnumChecker") // It is a record of a name and a class.
  private final Extra<ItemLists> links;

  private final double decay;
  private final Signal weak;

  LinkSum(Extra<ItemLists> links, double decay, Signal weak) {
    this.links = links;
    this.decay = decay;
    this.weak = weak;
  }

  Extra<ItemLists> links() {
    return links;
  }

  /** What each item of a history counts in the sum. */
  WeightedItems terms(History history) {
    return decay == 1 ? history.distinctItems() : history.recentItems(decay);
  }

  /** The column of the sum's weak signal. That of the strong one follows it. */
  int column() {
    return weak.column();
  }
}
