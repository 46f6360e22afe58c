package rankfill.internal.parquet;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.parquet.ParquetSpec.ColumnChunk;
import rankfill.internal.parquet.ParquetSpec.ColumnMetaData;
import rankfill.internal.parquet.ParquetSpec.FileMetaData;
import rankfill.internal.parquet.ParquetSpec.KeyValue;
import rankfill.internal.parquet.ParquetSpec.Repetition;
import rankfill.internal.parquet.ParquetSpec.RowGroup;
import rankfill.internal.parquet.ParquetSpec.SchemaElement;
import rankfill.internal.storage.Location;

/**
 * Reads a Parquet file, one field of one row group at a time, for one thread. Damage is reported as
 * a {@link MalformedException}.
 */
public final class ParquetReader implements Closeable {
  private final String name;
  private final SeekableByteChannel file;
  private final List<Leaf> leaves = new ArrayList<>();
  private final List<ThriftStruct> groups;
  private List<ThriftStruct> keyValues = List.of();
  private int chunks;

  /** The file's bytes are not Parquet, as opposed to out of reach. */
  public static final class MalformedException extends IOException {
    private static final long serialVersionUID = 1;

    public final String reason;

    MalformedException(String file, String reason) {
      super(file + " is not a whole Parquet file: " + reason);
      this.reason = reason;
    }
  }

  /** A field, its place among a row group's chunks, and the definition level of its values. */
  private record Leaf(ParquetField field, LogicalType type, int chunk, int deepest) {}

  private interface Parse<T> {
    T run() throws IOException;
  }

  public ParquetReader(Location location) throws IOException {
    this(location.name(), location.openChannel());
  }

  /** Reads a file that is open already, and closes it in the end. */
  public ParquetReader(String name, SeekableByteChannel file) throws IOException {
    this.name = name;
    this.file = file;
    try {
      ByteBuffer tail = bytes(file.size() - Long.BYTES, Long.BYTES);
      int length = tail.getInt();
      if (tail.getInt() != ParquetSpec.MAGIC) {
        throw new MalformedException(name, "it is truncated or encrypted");
      }
      ByteBuffer footer = bytes(file.size() - Long.BYTES - length, length);
      groups = parse(() -> readFooter(ThriftStruct.read(footer)));
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  public List<ParquetField> fields() {
    return leaves.stream().map(Leaf::field).toList();
  }

  public int rowGroups() {
    return groups.size();
  }

  public int rows(int group) throws IOException {
    return parse(
        () ->
            (int)
                Objects.checkIndex(
                    groups.get(group).get(RowGroup.ROWS, Long.class), Integer.MAX_VALUE));
  }

  /** What the writer noted under a key, or null. */
  public @Nullable String metadata(String key) throws IOException {
    return parse(
            () -> {
              for (ThriftStruct pair : keyValues) {
                if (pair.get(KeyValue.KEY, String.class).equals(key) && pair.has(KeyValue.VALUE)) {
                  return Optional.of(pair.get(KeyValue.VALUE, String.class));
                }
              }
              return Optional.<String>empty();
            })
        .orElse(null);
  }

  /**
   * The first cells of a field, as what they stand for: numbers, text, truth values, dates, times
   * in UTC, and lists of those.
   */
  public List<@Nullable Object> cells(int group, ParquetField field, int count) throws IOException {
    Leaf leaf = requireNonNull(leaf(field));
    FieldValues values = read(group, leaf, count);
    return new AbstractList<@Nullable Object>() {
      @Override
      public int size() {
        return count;
      }

      @Override
      public @Nullable Object get(int row) {
        if (field.isList()) {
          return IntStream.range(values.start(row), values.start(row + 1))
              .mapToObj(this::at)
              .toList();
        }
        return values.length(row) == 0 ? null : at(values.start(row));
      }

      private Object at(int position) {
        return leaf.type.interpret(Array.get(values.array(), position));
      }
    };
  }

  /** The values of a field, which the file must have, with a type that is not OTHER. */
  public FieldValues read(int group, ParquetField field) throws IOException {
    if (!has(field)) {
      throw new MalformedException(name, "it has no field " + field.name() + " of the right type");
    }
    return read(group, requireNonNull(leaf(field)), rows(group));
  }

  private FieldValues read(int group, Leaf leaf, int wanted) throws IOException {
    int rows = rows(group);
    ThriftStruct chunk =
        parse(
            () ->
                groups
                    .get(group)
                    .structs(RowGroup.COLUMNS)
                    .get(leaf.chunk)
                    .struct(ColumnChunk.META_DATA));
    ByteBuffer pages =
        bytes(
            parse(() -> start(chunk)),
            parse(() -> chunk.get(ColumnMetaData.COMPRESSED_SIZE, Long.class)));
    return parse(
        () -> {
          long slots = chunk.get(ColumnMetaData.VALUES, Long.class);
          int codec = chunk.integer(ColumnMetaData.CODEC);
          return new ChunkReader(leaf.field, leaf.type, leaf.deepest, codec)
              .read(pages, new ChunkReader.ChunkSize(rows, slots), wanted);
        });
  }

  /** Whether the file has this field, with values that stand for themselves, unlike a date's. */
  public boolean has(ParquetField field) {
    Leaf leaf = leaf(field);
    return leaf != null && leaf.type.meaning() == LogicalType.Meaning.AS_STORED;
  }

  private @Nullable Leaf leaf(ParquetField field) {
    for (Leaf leaf : leaves) {
      // Not the record's own equals, whose first call is slow in a cold JVM.
      if (leaf.field.name().equals(field.name())
          && leaf.field.type() == field.type()
          && leaf.field.isList() == field.isList()) {
        return leaf;
      }
    }
    return null;
  }

  private static long start(ThriftStruct chunk) throws IOException {
    long data = chunk.get(ColumnMetaData.DATA_PAGE_OFFSET, Long.class);
    long dictionary =
        chunk.has(ColumnMetaData.DICTIONARY_PAGE_OFFSET)
            ? chunk.get(ColumnMetaData.DICTIONARY_PAGE_OFFSET, Long.class)
            : 0;
    return dictionary > 0 && dictionary < data ? dictionary : data;
  }

  private List<ThriftStruct> readFooter(ThriftStruct footer) throws IOException {
    Iterator<ThriftStruct> schema = footer.structs(FileMetaData.SCHEMA).iterator();
    for (int left = schema.next().integer(SchemaElement.CHILDREN); left > 0; left--) {
      leaves.add(readField(schema));
    }
    if (footer.has(FileMetaData.KEY_VALUES)) {
      keyValues = footer.structs(FileMetaData.KEY_VALUES);
    }
    return footer.structs(FileMetaData.ROW_GROUPS);
  }

  /** Consumes the tree of one top-level field, which comes depth first. */
  private Leaf readField(Iterator<ThriftStruct> schema) throws IOException {
    List<ThriftStruct> nodes = new ArrayList<>();
    int first = chunks;
    int deepest = 0;
    int lists = 0;
    for (int left = 1; left > 0; left--) {
      ThriftStruct node = schema.next();
      nodes.add(node);
      deepest += node.integer(SchemaElement.REPETITION) == Repetition.REQUIRED ? 0 : 1;
      lists += node.integer(SchemaElement.REPETITION) == Repetition.REPEATED ? 1 : 0;
      if (node.has(SchemaElement.TYPE)) {
        chunks++;
      } else {
        left += node.integer(SchemaElement.CHILDREN);
      }
    }
    boolean simple = chunks == first + 1 && (lists == 1 || (lists == 0 && nodes.size() == 1));
    LogicalType type =
        simple ? LogicalType.of(nodes.get(nodes.size() - 1)) : LogicalType.UNREADABLE;
    String field = nodes.get(0).get(SchemaElement.NAME, String.class);
    return new Leaf(new ParquetField(field, type.stored(), lists > 0), type, first, deepest);
  }

  private ByteBuffer bytes(long position, long length) throws IOException {
    if (position < 0
        || length < 0
        || length > Math.min(Integer.MAX_VALUE, file.size() - position)) {
      throw new MalformedException(name, "it is truncated");
    }
    ByteBuffer bytes = ByteBuffer.allocate((int) length).order(ByteOrder.LITTLE_ENDIAN);
    file.position(position);
    while (bytes.position() < length) {
      // The JDK reads through a native buffer as large as the request, and keeps that buffer.
      bytes.limit((int) Math.min(length, bytes.position() + (1L << 18)));
      if (file.read(bytes) < 0) {
        throw new EOFException(name + " became shorter while it was read");
      }
    }
    return bytes.flip();
  }

  /** Runs a step that touches only memory, where a bad length shows as an unchecked exception. */
  private <T> T parse(Parse<T> step) throws IOException {
    try {
      return step.run();
    } catch (InvalidInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      MalformedException damage =
          new MalformedException(
              name, e instanceof IOException ? String.valueOf(e.getMessage()) : "it is corrupt");
      damage.addSuppressed(e);
      throw damage;
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
