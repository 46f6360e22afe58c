package rankfill.internal.summary;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A few of a model's lists, for the report: users' best items, and items' most similar ones. */
public record Examples(List<Listing> lists, List<Listing> similar) implements Serializable {
  /** The list of one user or item, which has so many training entries. */
  public record Listing(String id, long entries, List<String> items) implements Serializable {}

  /** The same with items' names in place of their ids, where they have one. */
  public Examples labelled(Map<String, String> names) {
    return new Examples(labelled(lists, Map.of(), names), labelled(similar, names, names));
  }

  private static List<Listing> labelled(
      List<Listing> listings, Map<String, String> askers, Map<String, String> items) {
    List<Listing> named = new ArrayList<>();
    for (Listing listing : listings) {
      List<String> shown = new ArrayList<>();
      for (String item : listing.items) {
        shown.add(items.getOrDefault(item, item));
      }
      named.add(
          new Listing(
              askers.getOrDefault(listing.id, listing.id), listing.entries, List.copyOf(shown)));
    }
    return List.copyOf(named);
  }
}
