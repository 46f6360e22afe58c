package rankfill.internal.parquet;

import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.storage.Location;

/** Writes rows of plain values, and of lists of floats, as a Parquet file. */
public final class RowWriter implements Closeable {
  private static final int ROWS_PER_GROUP = 1 << 18;

  /** A group ends early once a field of lists has this many values. */
  private static final int VALUES_PER_GROUP = 1 << 22;

  private final ParquetWriter file;
  private final List<FieldValues> group = new ArrayList<>();
  private final int[][] starts;
  private int rows;

  public RowWriter(Location location, List<ParquetField> fields) throws IOException {
    starts = new int[fields.size()][ROWS_PER_GROUP + 1];
    for (int k = 0; k < fields.size(); k++) {
      int capacity = fields.get(k).isList() ? VALUES_PER_GROUP : ROWS_PER_GROUP;
      group.add(new FieldValues(fields.get(k).type().newArray(capacity), starts[k]));
    }
    file = new ParquetWriter(location, fields, ParquetWriter.Style.RESULTS);
  }

  /** Adds a row, with a boxed value, a float[] or null for each field. The array is not kept. */
  public void add(@Nullable Object[] row) throws IOException {
    for (int k = 0; k < starts.length; k++) {
      if (row[k] instanceof float[] list && starts[k][rows] + list.length > VALUES_PER_GROUP) {
        flush();
      }
    }
    for (int k = 0; k < starts.length; k++) {
      int end = starts[k][rows];
      if (row[k] instanceof float[] list) {
        System.arraycopy(list, 0, group.get(k).array(), end, list.length);
        end += list.length;
      } else if (row[k] != null) {
        Array.set(group.get(k).array(), end++, row[k]);
      }
      starts[k][rows + 1] = end;
    }
    if (++rows == ROWS_PER_GROUP) {
      flush();
    }
  }

  private void flush() throws IOException {
    List<FieldValues> filled = new ArrayList<>();
    for (int k = 0; k < starts.length; k++) {
      filled.add(new FieldValues(group.get(k).array(), Arrays.copyOf(starts[k], rows + 1)));
    }
    file.write(filled);
    rows = 0;
  }

  @Override
  public void close() throws IOException {
    try (file) {
      if (rows > 0) {
        flush();
      }
    }
  }
}
