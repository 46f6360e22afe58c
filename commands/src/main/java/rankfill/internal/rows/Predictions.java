package rankfill.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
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

  /** A row for each pair, in their order. */
  public Iterator<Object[]> rows(Model model, Chunk pairs) {
    return inParts(model, pairs).all();
  }

  /** The same, for threads to share. */
  public Rows inParts(Model model, Chunk pairs) {
    int[] users = model.ids(Side.USERS).locate(pairs.users);
    int[] items = model.ids(Side.ITEMS).locate(pairs.items);
    int size = pairs.entries.size();
    return new Rows(
        fields(),
        (size + PART - 1) / PART,
        part -> {
          List<Object[]> rows = new ArrayList<>();
          for (int e = part * PART; e < Math.min(size, (part + 1) * PART); e++) {
            int user = pairs.entries.user(e);
            int item = pairs.entries.item(e);
            boolean unseen = users[user] == Factors.UNKNOWN || items[item] == Factors.UNKNOWN;
            if (!unseen || coldStart != ColdStart.DROP) {
              Object[] row = figures(model, users[user], items[item], unseen);
              row[0] = userType.box(pairs.users.get(user));
              row[1] = itemType.box(pairs.items.get(item));
              rows.add(row);
            }
          }
          return rows.iterator();
        });
  }

  /** A row that lacks only its ids. */
  private Object[] figures(Model model, int user, int item, boolean unseen) {
    boolean blank = unseen && coldStart == ColdStart.NAN;
    Object[] row = new Object[deviation ? 4 : 3];
    row[2] = blank ? Double.NaN : model.predict(user, item);
    if (deviation) {
      row[3] = blank ? Double.NaN : model.standardDeviation(user, item);
    }
    return row;
  }
}
