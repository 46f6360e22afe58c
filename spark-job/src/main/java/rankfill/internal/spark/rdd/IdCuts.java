package rankfill.internal.spark.rdd;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;

/** A cut of one side's sorted ids into consecutive ranges. Every id, known or not, lies in one. */
public final class IdCuts implements Router {
  private static final long serialVersionUID = 1L;

  /** The first id of each range. The first range takes all lower ids too. */
  private final Ids firsts = new Ids();

  /** Ranges that start at these ids, which are all Longs or all Strings, and rise. */
  public IdCuts(List<Object> firsts) {
    firsts.forEach(this.firsts::addAny);
  }

  public int count() {
    return firsts.size();
  }

  public boolean isText() {
    return firsts.get(0) instanceof String;
  }

  /** The order of two Longs or two Strings in a sorted table of ids. */
  private static int compare(Object a, Object b) {
    return a instanceof String text
        ? Ids.TEXT_ORDER.compare(text, (String) b)
        : Long.compare((Long) a, (Long) b);
  }

  @Override
  public int partitionOf(@Nullable Object id) {
    Object key = key(id);
    if (key == null) {
      return Math.floorMod(Router.hash(id), count());
    }
    int low = 0;
    for (int high = count() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (compare(firsts.get(middle), key) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** The distinct ids of some tables, sorted, and as text if that is asked for. */
  public static Ids union(List<Ids> tables, boolean text) {
    Ids all = new Ids();
    for (Ids table : tables) {
      if (text && all.size() == 0 && table.size() > 0) {
        all.add(table.get(0).toString());
      }
      all.addAll(table);
    }
    return all.sorted();
  }

  /** The id as this side would hold it, or null if it cannot. */
  private @Nullable Object key(@Nullable Object id) {
    if (id instanceof String text) {
      return isText() ? text : Ids.parse(text);
    }
    Long number = id instanceof Number given ? Ids.whole(given) : null;
    return number != null && isText() ? number.toString() : number;
  }
}
