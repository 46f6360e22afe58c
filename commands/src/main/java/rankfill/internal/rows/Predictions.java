package rankfill.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Model;
import rankfill.internal.ids.Chunk;

/**
 * The rows of {@code predict}.
 *
 * @param userType holds both the model's and the pairs' users
 * @param deviation whether to add each prediction's standard deviation
 */
public record Predictions(IdType userType, IdType itemType, boolean deviation, ColdStart coldStart)
    implements Serializable {
  private static final int PART = 1 << 14;

  public List<Field> fields() {
    List<Field> fields = new ArrayList<>();
    fields.add(Field.ofIds("user", userType));
    fields.add(Field.ofIds("item", itemType));
    fields.add(new Field("prediction", Field.Type.DOUBLE));
    if (deviation) {
      fields.add(new Field("stddev", Field.Type.DOUBLE));
    }
    return fields;
  }

  /** A row for each pair that is kept, in their order. */
  public ResultRows rows(Model model, Chunk pairs) {
    Matrix.Cells figures = figures(model, pairs);
    int size = pairs.entries.size();
    return new ResultRows(
        fields(),
        (size + PART - 1) / PART,
        part ->
            IntStream.range(part * PART, Math.min(size, (part + 1) * PART))
                .mapToObj(e -> row(pairs, e, figures))
                .filter(this::keeps)
                .toList()
                .iterator());
  }

  /** The number of figures for each pair. */
  public int width() {
    return deviation ? 2 : 1;
  }

  /** Computes on demand each pair's prediction, and then its standard deviation. */
  public Matrix.Cells figures(Model model, Chunk pairs) {
    int[] users = model.ids(Side.USERS).locate(pairs.users);
    int[] items = model.ids(Side.ITEMS).locate(pairs.items);
    return (e, k) ->
        coldStart.figure(model, users[pairs.entries.user(e)], items[pairs.entries.item(e)], k > 0);
  }

  /** One pair's ids, followed by its {@link #figures}. */
  public Object[] row(Chunk pairs, int entry, Matrix.Cells figures) {
    Object[] row = new Object[2 + width()];
    row[0] = userType.box(pairs.users.get(pairs.entries.user(entry)));
    row[1] = itemType.box(pairs.items.get(pairs.entries.item(entry)));
    for (int k = 0; k < width(); k++) {
      row[2 + k] = figures.at(entry, k);
    }
    return row;
  }

  /** Whether a row is written, or dropped because the model does not know one of its ids. */
  public boolean keeps(Object[] row) {
    return coldStart != ColdStart.DROP || !Double.isNaN((Double) row[2]);
  }
}
