package rankfill.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.Lister;

/**
 * The rows of {@code recommend}.
 *
 * @param askerType the type of the ids whose lists these are
 * @param similar whether items ask for similar items, and not users for their best
 * @param marked whether a field says if a list is the model's, or the popular items
 * @param labels the items' names by their ids as text, or null for no such field
 */
public record Lists(
    IdType askerType,
    IdType itemType,
    int top,
    boolean similar,
    boolean marked,
    @Nullable Map<String, String> labels)
    implements Serializable {
  public List<Field> fields() {
    List<Field> fields = new ArrayList<>();
    fields.add(Field.ofIds(similar ? "item" : "user", askerType));
    fields.add(Field.ofIds(similar ? "similar" : "item", itemType));
    fields.add(new Field("rank", Field.Type.INT));
    fields.add(new Field("score", Field.Type.DOUBLE));
    if (marked) {
      fields.add(new Field("source", Field.Type.STRING));
    }
    if (labels != null) {
      fields.add(new Field("label", Field.Type.STRING));
    }
    return fields;
  }

  /**
   * The rows of some askers, in their order. A user that the model, or this shard of it, does not
   * know gets the popular items.
   *
   * @param exclude pairs to leave out; those of other users are passed over
   */
  public Rows rows(Model model, Ids askers, List<Chunk> exclude) {
    Lister lister = new Lister(model, askers, top, similar, exclude);
    return new Rows(
        fields(),
        lister.batches(),
        batch ->
            Iterators.flatMap(
                lister.lists(batch),
                best -> {
                  Object asker = askerType.box(askers.get(best.query()));
                  boolean known = lister.index(best.query()) != Factors.UNKNOWN;
                  return Iterators.range(
                      0,
                      best.candidates().length,
                      k -> {
                        Object item = model.id(Side.ITEMS, best.candidates()[k]);
                        return row(asker, item, k + 1, best.scores()[k], known);
                      });
                }));
  }

  private Object[] row(Object asker, Object item, int rank, double score, boolean known) {
    Object[] row = new Object[4 + (marked ? 1 : 0) + (labels == null ? 0 : 1)];
    row[0] = asker;
    row[1] = item;
    row[2] = rank;
    row[3] = score;
    if (marked) {
      row[4] = known ? "model" : "popular";
    }
    if (labels != null) {
      row[row.length - 1] = labels.getOrDefault(item.toString(), "");
    }
    return row;
  }
}
