package rankfill.internal.measurements;

import java.io.Serializable;
import java.util.List;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;

/** A run of rows of either table, with tables of its own for the matrix's ids. */
public final class MeasurementChunk implements Serializable {
  static final int CAPACITY = 1 << 20;

  private static final long serialVersionUID = 1L;

  private final Ids users = new Ids();
  private final Ids items = new Ids();
  private final LooseRows rows = new LooseRows();

  /**
   * The ids and the sizes of some chunks.
   *
   * @param skipped the measurements without a value, or with weight 0
   */
  public record Size(Ids users, Ids items, long terms, long values, long skipped)
      implements Serializable {
    /** Adds the other's ids to these. */
    public Size plus(Size other) {
      users.addAll(other.users);
      items.addAll(other.items);
      return new Size(
          users, items, terms + other.terms, values + other.values, skipped + other.skipped);
    }
  }

  void addTerm(Object measurement, Object user, Object item, double coefficient) {
    rows.addTerm(measurement, users.addAny(user), items.addAny(item), coefficient);
  }

  void addValue(Object measurement, double value, float weight) {
    rows.addValue(measurement, value, weight);
  }

  /** With copies of the ids. */
  public Size size() {
    return new Size(new Ids(), new Ids(), 0, 0, 0)
        .plus(new Size(users, items, rows.terms(), rows.values(), rows.skipped()));
  }

  /** Deals the rows to the blocks of their measurements, under the indices of the whole input. */
  public List<LooseRows> deal(int blocks, BySide<Ids> all) {
    return rows.deal(
        blocks, Chunk.locateAll(all.users(), users), Chunk.locateAll(all.items(), items));
  }
}
