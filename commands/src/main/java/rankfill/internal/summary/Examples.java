package rankfill.internal.summary;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A few of a model's lists, for the report: users' best items, and items' most similar ones. */
public record Examples(List<SampleList> lists, List<SampleList> similar) implements Serializable {
  /**
   * The list of one user or item.
   *
   * @param entries the number of its training entries
   * @param history a few of a user's own items, the latest or the highest rated; empty for an item
   */
  public record SampleList(String id, long entries, List<String> items, List<String> history)
      implements Serializable {}

  /** The same with items' names in place of their ids, where they have one. */
  public Examples labelled(Map<String, String> names) {
    return new Examples(labelled(lists, Map.of(), names), labelled(similar, names, names));
  }

  private static List<SampleList> labelled(
      List<SampleList> lists, Map<String, String> owners, Map<String, String> items) {
    List<SampleList> named = new ArrayList<>();
    for (SampleList list : lists) {
      String owner = owners.getOrDefault(list.id, list.id);
      named.add(
          new SampleList(
              owner, list.entries, named(list.items, items), named(list.history, items)));
    }
    return List.copyOf(named);
  }

  private static List<String> named(List<String> ids, Map<String, String> names) {
    List<String> shown = new ArrayList<>();
    for (String id : ids) {
      shown.add(names.getOrDefault(id, id));
    }
    return List.copyOf(shown);
  }
}
