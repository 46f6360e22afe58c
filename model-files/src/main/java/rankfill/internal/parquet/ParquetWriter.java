package rankfill.internal.parquet;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import rankfill.internal.parquet.ParquetSpec.Codec;
import rankfill.internal.parquet.ParquetSpec.ColumnChunk;
import rankfill.internal.parquet.ParquetSpec.ColumnMetaData;
import rankfill.internal.parquet.ParquetSpec.ConvertedType;
import rankfill.internal.parquet.ParquetSpec.DataPageHeader;
import rankfill.internal.parquet.ParquetSpec.Encoding;
import rankfill.internal.parquet.ParquetSpec.FileMetaData;
import rankfill.internal.parquet.ParquetSpec.PageHeader;
import rankfill.internal.parquet.ParquetSpec.PageType;
import rankfill.internal.parquet.ParquetSpec.Repetition;
import rankfill.internal.parquet.ParquetSpec.RowGroup;
import rankfill.internal.parquet.ParquetSpec.SchemaElement;
import rankfill.internal.storage.Checksums;
import rankfill.internal.storage.Location;

/** Writes a Parquet file, one row group at a time. Every page gets a checksum. */
public final class ParquetWriter implements Closeable {
  private static final int VALUES_PER_PAGE = 1 << 15;

  private final OutputStream out;
  private final List<ParquetField> fields;
  private final Style style;
  private final List<ThriftStruct> groups = new ArrayList<>();
  private final CRC32 checksum = new CRC32();
  private long position;
  private long rows;

  /** What a file is for. */
  public enum Style {
    /** No nulls, and no compression, which gains little on factors and would slow their loading. */
    FACTORS,
    /** Plain fields may be null, and pages are compressed with Snappy. */
    RESULTS
  }

  public ParquetWriter(Location file, List<ParquetField> fields, Style style) throws IOException {
    this.out = new BufferedOutputStream(file.create(), 1 << 16);
    this.fields = fields;
    this.style = style;
    write(Pages.littleEndian(Integer.BYTES).putInt(ParquetSpec.MAGIC).flip());
  }

  /** Adds a row group, from each field's values in the same rows. */
  public void write(List<FieldValues> group) throws IOException {
    long start = position;
    List<ThriftStruct> chunks = new ArrayList<>();
    for (int k = 0; k < fields.size(); k++) {
      chunks.add(
          new ThriftStruct()
              .put(ColumnChunk.FILE_OFFSET, position)
              .put(ColumnChunk.META_DATA, writeChunk(fields.get(k), group.get(k))));
    }
    long count = group.get(0).rows();
    groups.add(
        new ThriftStruct()
            .put(RowGroup.COLUMNS, chunks)
            .put(RowGroup.BYTES, position - start)
            .put(RowGroup.ROWS, count));
    rows += count;
  }

  private ThriftStruct writeChunk(ParquetField field, FieldValues values) throws IOException {
    long start = position;
    long saved = 0;
    for (int from = 0, to = 0; from < values.rows(); from = to) {
      while (to < values.rows() && values.start(to) - values.start(from) < VALUES_PER_PAGE) {
        to++;
      }
      ByteBuffer plain = Pages.encode(field, style == Style.RESULTS, values, from, to);
      ByteBuffer page = style == Style.RESULTS ? Codecs.snappy(plain) : plain;
      saved += plain.remaining() - page.remaining();
      ThriftStruct data =
          new ThriftStruct()
              .put(DataPageHeader.VALUES, Pages.slots(values, from, to))
              .put(DataPageHeader.ENCODING, Encoding.PLAIN)
              .put(DataPageHeader.DEFINITION_ENCODING, Encoding.RLE)
              .put(DataPageHeader.REPETITION_ENCODING, Encoding.RLE);
      ThriftStruct header =
          new ThriftStruct()
              .put(PageHeader.TYPE, PageType.DATA)
              .put(PageHeader.UNCOMPRESSED_SIZE, plain.remaining())
              .put(PageHeader.COMPRESSED_SIZE, page.remaining())
              .put(PageHeader.CRC, ChunkReader.checksum(page))
              .put(PageHeader.DATA, data);
      write(ByteBuffer.wrap(header.toBytes()));
      write(page);
    }
    return new ThriftStruct()
        .put(ColumnMetaData.TYPE, field.type().code)
        .put(ColumnMetaData.ENCODINGS, List.of(Encoding.PLAIN, Encoding.RLE))
        .put(
            ColumnMetaData.PATH,
            field.isList() ? List.of(field.name(), "list", "element") : List.of(field.name()))
        .put(ColumnMetaData.CODEC, style == Style.RESULTS ? Codec.SNAPPY : Codec.UNCOMPRESSED)
        .put(ColumnMetaData.VALUES, (long) Pages.slots(values, 0, values.rows()))
        .put(ColumnMetaData.UNCOMPRESSED_SIZE, position - start + saved)
        .put(ColumnMetaData.COMPRESSED_SIZE, position - start)
        .put(ColumnMetaData.DATA_PAGE_OFFSET, start);
  }

  private List<ThriftStruct> schema() {
    List<ThriftStruct> schema = new ArrayList<>();
    schema.add(
        new ThriftStruct()
            .put(SchemaElement.NAME, "rankfill")
            .put(SchemaElement.CHILDREN, fields.size()));
    for (ParquetField field : fields) {
      ThriftStruct leaf =
          node(field.name(), style == Style.RESULTS ? Repetition.OPTIONAL : Repetition.REQUIRED);
      if (field.isList()) {
        schema.add(
            node(field.name(), Repetition.REQUIRED)
                .put(SchemaElement.CHILDREN, 1)
                .put(SchemaElement.CONVERTED_TYPE, ConvertedType.LIST));
        schema.add(node("list", Repetition.REPEATED).put(SchemaElement.CHILDREN, 1));
        leaf = node("element", Repetition.REQUIRED);
      }
      if (field.type() == ParquetField.ValueType.STRING) {
        leaf.put(SchemaElement.CONVERTED_TYPE, ConvertedType.UTF8);
      }
      schema.add(leaf.put(SchemaElement.TYPE, field.type().code));
    }
    return schema;
  }

  private static ThriftStruct node(String name, int repetition) {
    return new ThriftStruct()
        .put(SchemaElement.NAME, name)
        .put(SchemaElement.REPETITION, repetition);
  }

  private void write(ByteBuffer bytes) throws IOException {
    out.write(bytes.array(), bytes.arrayOffset(), bytes.limit());
    checksum.update(bytes.array(), bytes.arrayOffset(), bytes.limit());
    position += bytes.limit();
  }

  /** The length of the file, once it is closed. */
  public long length() {
    return position;
  }

  /** The checksum of the whole file, once it is closed. */
  public String checksum() {
    return Checksums.spell(checksum);
  }

  @Override
  public void close() throws IOException {
    try (out) {
      byte[] footer =
          new ThriftStruct()
              .put(FileMetaData.VERSION, 1)
              .put(FileMetaData.SCHEMA, schema())
              .put(FileMetaData.ROWS, rows)
              .put(FileMetaData.ROW_GROUPS, groups)
              .put(FileMetaData.CREATED_BY, "rankfill version 1.0.0")
              .toBytes();
      write(ByteBuffer.wrap(footer));
      write(Pages.littleEndian(Long.BYTES).putInt(footer.length).putInt(ParquetSpec.MAGIC).flip());
    }
  }
}
