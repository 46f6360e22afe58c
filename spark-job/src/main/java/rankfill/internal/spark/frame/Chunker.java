package rankfill.internal.spark.frame;

import java.math.BigDecimal;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.text.Times;

/**
 * Packs a DataFrame's rows into chunks. It reads Spark's internal rows, which spares boxing them.
 */
public final class Chunker implements Iterator<Chunk> {
  private enum IdForm {
    WHOLE,
    TEXT,
    FRACTIONAL
  }

  private final Iterator<InternalRow> rows;
  private final EntryColumns columns;
  private final IdForm user;
  private final IdForm item;
  private final @Nullable TimeColumn time;
  private final Times times;

  private Chunker(
      Iterator<InternalRow> rows,
      EntryColumns columns,
      IdForm user,
      IdForm item,
      @Nullable TimeColumn time) {
    this.time = time;
    times = new Times(time == null ? null : time.order());
    this.rows = rows;
    this.columns = columns;
    this.user = user;
    this.item = item;
  }

  public static JavaRDD<Chunk> chunks(Dataset<?> data, EntryColumns columns) {
    IdForm user = reading(EntryColumns.field(data.schema(), columns.user()));
    IdForm item = reading(EntryColumns.field(data.schema(), columns.item()));
    TimeColumn time = columns.time() == null ? null : TimeColumn.of(data, columns.time());
    return data.select(
            id(data, columns.user(), user),
            id(data, columns.item(), item),
            number(data, columns.rating()),
            number(data, columns.weight()),
            time == null ? functions.lit(0) : time.select(data))
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitions(rows -> new Chunker(rows, columns, user, item, time));
  }

  private static Column number(Dataset<?> data, @Nullable String name) {
    return name == null ? functions.lit(1.0) : EntryColumns.column(data, name).cast("double");
  }

  private static IdForm reading(StructField column) {
    IdType type = SqlTypes.idType(column);
    return type == IdType.STRING
        ? IdForm.TEXT
        : type == IdType.INT || column.dataType().equals(DataTypes.LongType)
            ? IdForm.WHOLE
            : IdForm.FRACTIONAL;
  }

  private static Column id(Dataset<?> data, String name, IdForm reading) {
    return EntryColumns.column(data, name).cast(reading == IdForm.WHOLE ? "long" : "string");
  }

  @Override
  public boolean hasNext() {
    return rows.hasNext();
  }

  @Override
  public Chunk next() {
    Chunk chunk = new Chunk();
    while (chunk.entries.size() < Chunk.CAPACITY && rows.hasNext()) {
      add(rows.next(), chunk);
    }
    chunk.entries.trim();
    return chunk;
  }

  private void add(InternalRow row, Chunk chunk) {
    boolean dislike = columns.events() && !row.isNullAt(3) && row.getDouble(3) < 0;
    boolean valueless = row.isNullAt(2) || (columns.events() && row.getDouble(2) <= 0);
    if ((valueless && !dislike) || (columns.events() && (row.isNullAt(0) || row.isNullAt(1)))) {
      chunk.skipped++;
      return;
    }
    if (row.isNullAt(0) || row.isNullAt(1) || row.isNullAt(3)) {
      throw new InvalidInputException(
          "Column "
              + (row.isNullAt(0)
                  ? columns.user()
                  : row.isNullAt(1) ? columns.item() : columns.weight())
              + " has a null in a row with a value.");
    }
    double value = dislike ? 1 : row.getDouble(2);
    double weight = row.getDouble(3);
    if (weight == 0) {
      chunk.skipped++;
      return;
    }
    int userIndex = index(row, 0, user, chunk.users);
    int itemIndex = index(row, 1, item, chunk.items);
    if (!Triples.usable(value, dislike ? -weight : weight)) {
      throw Triples.refusal(chunk.users.get(userIndex), chunk.items.get(itemIndex), value, weight);
    }
    if (time == null) {
      chunk.entries.add(userIndex, itemIndex, value, (float) weight);
    } else {
      chunk.entries.add(userIndex, itemIndex, value, (float) weight, time.read(row, 4, times));
    }
  }

  private int index(InternalRow row, int position, IdForm reading, Ids ids) {
    if (reading == IdForm.WHOLE) {
      return ids.add(row.getLong(position));
    }
    String text = row.getString(position);
    if (reading == IdForm.TEXT) {
      return ids.add(text);
    }
    try {
      return ids.add(new BigDecimal(text).longValueExact());
    } catch (ArithmeticException | NumberFormatException e) {
      throw new InvalidInputException(
          "Column "
              + (position == 0 ? columns.user() : columns.item())
              + " holds "
              + text
              + ", but a numeric id must be a whole number that fits a long.",
          e);
    }
  }
}
