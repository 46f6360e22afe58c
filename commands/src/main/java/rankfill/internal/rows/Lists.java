package rankfill.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.lists.ItemList;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListOptions.ListKind;
import rankfill.internal.lists.ListPairs;
import rankfill.internal.lists.Lister;

/**
 * The rows of {@code recommend}.
 *
 * @param queryType the type of the ids whose lists these are
 * @param marked whether a field says if a list is the model's, or the popular items
 * @param labels the items' names by their ids as text, or null for no such field
 */
public record Lists(
    ListOptions options,
    IdType queryType,
    IdType itemType,
    boolean marked,
    @Nullable Map<String, String> labels)
    implements Serializable {
  public List<Field> fields() {
    ListKind kind = options.kind();
    String query = kind.isForUsers() ? "user" : kind == ListKind.SIMILAR ? "item" : "basket";
    List<Field> fields = new ArrayList<>();
    fields.add(Field.ofIds(query, queryType));
    fields.add(Field.ofIds(kind.isForUsers() ? "item" : "similar", itemType));
    fields.add(new Field("rank", Field.Type.INT));
    fields.add(new Field("score", Field.Type.DOUBLE));
    if (marked) {
      fields.add(new Field("source", Field.Type.STRING));
    }
    if (options.explain()) {
      fields.add(Field.ofIds("because", itemType));
      fields.add(new Field("reason", Field.Type.STRING));
    }
    if (labels != null) {
      fields.add(new Field("label", Field.Type.STRING));
    }
    return fields;
  }

  /**
   * The rows of some queries, in their order. A user that the model, or this shard of it, does not
   * know gets the popular items.
   */
  public ResultRows rows(Model model, Ids queries, ListPairs pairs) {
    Lister lister = new Lister(model, queries, options, pairs);
    List<Field> fields = fields();
    return new ResultRows(
        fields,
        lister.batches(),
        batch ->
            Iterators.flatMap(
                lister.map(
                    batch,
                    (query, list) -> {
                      Object id = queryType.box(queries.get(query));
                      return Iterators.range(
                          0, list.size(), place -> row(model, id, list, place, fields.size()));
                    }),
                rows -> rows));
  }

  @SuppressWarnings("NullAway") // Only the field because can be null, which every writer takes.
  private Object[] row(Model model, Object query, ItemList list, int place, int length) {
    Object[] row = new Object[length];
    row[0] = query;
    row[1] = model.id(Side.ITEMS, list.items()[place]);
    row[2] = place + 1;
    row[3] = list.scores()[place];
    int next = 4;
    if (marked) {
      row[next++] = list.source();
    }
    if (options.explain()) {
      row[next++] = list.because(place, model);
      row[next++] = list.reason(place);
    }
    if (labels != null) {
      row[next] = labels.getOrDefault(row[1].toString(), "");
    }
    return row;
  }
}
