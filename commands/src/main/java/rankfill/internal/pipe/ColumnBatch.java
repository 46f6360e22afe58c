package rankfill.internal.pipe;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.model.IdType;

/**
 * Some rows of a table as they travel through a {@link Pipe}: a header, and then an array for each
 * field. That is what NumPy reads and writes without a loop in Python.
 */
public final class ColumnBatch {
  private final Header header;
  private final List<ByteBuffer> cells = new ArrayList<>();
  private final List<ByteBuffer> gaps = new ArrayList<>();

  /** How a field's cells are stored. */
  public enum ColumnEncoding {
    INT(4),
    LONG(8),
    DOUBLE(8),
    /** Microseconds since 1970. */
    TIME(8),
    /** An index into the field's distinct values. */
    CODED(4),
    /** The field's width of doubles for each row. */
    VECTOR(8);

    private final int bytes;

    ColumnEncoding(int bytes) {
      this.bytes = bytes;
    }
  }

  /**
   * Describes a field's array.
   *
   * @param hasGaps whether a byte for each row follows the array, which is 1 for a missing cell
   */
  public record FieldFormat(
      String name, ColumnEncoding encoding, int width, boolean hasGaps, List<Object> values) {}

  /** Announces a batch's arrays. */
  public record Header(String table, int rows, List<FieldFormat> fields) {}

  private ColumnBatch(Header header) {
    this.header = header;
  }

  static ColumnBatch receive(Pipe pipe) throws IOException {
    ColumnBatch batch = new ColumnBatch(requireNonNull(pipe.receive(Header.class)));
    long rows = batch.header.rows;
    for (FieldFormat field : batch.header.fields) {
      batch.cells.add(pipe.receiveBytes(rows * field.width * field.encoding.bytes));
      batch.gaps.add(pipe.receiveBytes(field.hasGaps ? rows : 0));
    }
    return batch;
  }

  /** The type of a field of ids. */
  IdType idType(int index) {
    FieldFormat field = header.fields.get(index);
    if (field.values.stream().anyMatch(String.class::isInstance)) {
      return IdType.STRING;
    }
    return field.encoding == ColumnEncoding.INT ? IdType.INT : IdType.LONG;
  }

  Iterator<@Nullable Object[]> rows() {
    return Iterators.range(
        0,
        header.rows,
        row -> {
          @Nullable Object[] found = new Object[cells.size()];
          for (int field = 0; field < found.length; field++) {
            found[field] = cell(row, field);
          }
          return found;
        });
  }

  private @Nullable Object cell(int row, int index) {
    FieldFormat field = header.fields.get(index);
    ByteBuffer bytes = cells.get(index);
    int at = row * field.encoding.bytes;
    if (field.hasGaps && gaps.get(index).get(row) != 0) {
      return null;
    }
    return switch (field.encoding) {
      case INT -> bytes.getInt(at);
      case LONG -> bytes.getLong(at);
      case DOUBLE -> bytes.getDouble(at);
      case TIME -> Instant.EPOCH.plus(bytes.getLong(at), ChronoUnit.MICROS);
      case CODED -> field.values.get(bytes.getInt(at));
      case VECTOR -> throw new IllegalStateException("Vectors travel only to Python.");
    };
  }

  /** Packs the fields that have a name here, and leaves out those whose name is null. */
  static ColumnBatch of(String table, List<@Nullable String> names, List<Object[]> rows) {
    ColumnBatch batch = new ColumnBatch(new Header(table, rows.size(), new ArrayList<>()));
    for (int index = 0; index < names.size(); index++) {
      String name = names.get(index);
      if (name != null) {
        batch.add(name, rows, index);
      }
    }
    return batch;
  }

  private void add(String name, List<Object[]> rows, int index) {
    Object first =
        rows.stream().map(row -> row[index]).filter(Objects::nonNull).findFirst().orElse("");
    ColumnEncoding encoding = encodingOf(first);
    int width = encoding == ColumnEncoding.VECTOR ? Array.getLength(first) : 1;
    ByteBuffer bytes =
        ByteBuffer.allocate(rows.size() * width * encoding.bytes).order(ByteOrder.LITTLE_ENDIAN);
    byte[] missing = new byte[rows.size()];
    boolean hasGaps = false;
    Map<Object, Integer> codes = new LinkedHashMap<>();
    for (int row = 0; row < rows.size(); row++) {
      Object cell = rows.get(row)[index];
      if (cell == null) {
        missing[row] = 1;
        hasGaps = true;
        cell = first;
      }
      switch (encoding) {
        case INT -> bytes.putInt((Integer) cell);
        case LONG -> bytes.putLong((Long) cell);
        case DOUBLE -> bytes.putDouble((Double) cell);
        case VECTOR -> {
          for (int k = 0; k < width; k++) {
            bytes.putDouble(Array.getDouble(cell, k));
          }
        }
        default -> bytes.putInt(codes.computeIfAbsent(cell, value -> codes.size()));
      }
    }
    header.fields.add(new FieldFormat(name, encoding, width, hasGaps, List.copyOf(codes.keySet())));
    cells.add(bytes);
    gaps.add(ByteBuffer.wrap(hasGaps ? missing : new byte[0]));
  }

  private static ColumnEncoding encodingOf(Object cell) {
    if (cell instanceof Integer) {
      return ColumnEncoding.INT;
    }
    if (cell instanceof Long) {
      return ColumnEncoding.LONG;
    }
    if (cell instanceof Double) {
      return ColumnEncoding.DOUBLE;
    }
    return cell.getClass().isArray() ? ColumnEncoding.VECTOR : ColumnEncoding.CODED;
  }

  @SuppressWarnings("ByteBufferBackingArray") // Each buffer is the whole of its array.
  void send(Pipe pipe) {
    List<byte[]> arrays = new ArrayList<>();
    for (int field = 0; field < cells.size(); field++) {
      arrays.add(cells.get(field).array());
      arrays.add(gaps.get(field).array());
    }
    pipe.send("rows", header, arrays);
  }
}
