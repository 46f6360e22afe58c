package rankfill.internal.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import rankfill.internal.parquet.ParquetSpec.Codec;
import rankfill.internal.parquet.ParquetSpec.DataPageHeader;
import rankfill.internal.parquet.ParquetSpec.DataPageHeaderV2;
import rankfill.internal.parquet.ParquetSpec.PageHeader;

/**
 * Decodes the pages of one field in one row group. Each slot of a page has two levels: a repetition
 * level of 0 starts a row, and only the deepest definition level has a value.
 */
final class ChunkReader {
  private final ParquetField field;
  private final int deepest;
  private final int codec;
  private final Object values;
  private final int[] starts;
  private @Nullable Object dictionary;
  private int rows;
  private int size;

  /**
   * Prepares to read a field of so many rows. Parquet gives each value, and each row without one, a
   * slot with a definition level, and the slots that hold values have the level that is given here.
   */
  ChunkReader(ParquetField field, int deepest, int codec, int rows, int slots) {
    this.field = field;
    this.deepest = deepest;
    this.codec = codec;
    this.values = field.type().newArray(slots);
    this.starts = new int[rows + 1];
  }

  FieldValues read(ByteBuffer chunk) throws IOException {
    while (chunk.hasRemaining()) {
      ThriftStruct header = ThriftStruct.read(chunk);
      ByteBuffer page = Decoding.take(chunk, header.integer(PageHeader.COMPRESSED_SIZE));
      if (header.has(PageHeader.CRC) && header.integer(PageHeader.CRC) != checksum(page)) {
        throw new IOException("a page of " + field.name() + " fails its checksum");
      }
      int length = header.integer(PageHeader.UNCOMPRESSED_SIZE);
      if (header.has(PageHeader.DICTIONARY)) {
        int count = header.struct(PageHeader.DICTIONARY).integer(DataPageHeader.VALUES);
        dictionary = field.type().newArray(count);
        Decoding.plain(decompress(page, length), field.type(), dictionary, 0, count);
      } else if (header.has(PageHeader.DATA)) {
        readVersion1(header.struct(PageHeader.DATA), decompress(page, length));
      } else if (header.has(PageHeader.DATA_V2)) {
        readVersion2(header.struct(PageHeader.DATA_V2), page, length);
      }
    }
    if (rows != starts.length - 1) {
      throw new IOException(field.name() + " has " + rows + " of " + (starts.length - 1) + " rows");
    }
    starts[rows] = size;
    return new FieldValues(values, field.isList() || size < rows ? starts : null);
  }

  static int checksum(ByteBuffer page) {
    CRC32 crc = new CRC32();
    crc.update(page.duplicate());
    return (int) crc.getValue();
  }

  private void readVersion1(ThriftStruct header, ByteBuffer page) throws IOException {
    ByteBuffer repetitions = Decoding.take(page, field.isList() ? page.getInt() : 0);
    ByteBuffer definitions = Decoding.take(page, deepest > 0 ? page.getInt() : 0);
    int count = readLevels(repetitions, definitions, header.integer(DataPageHeader.VALUES));
    readValues(header.integer(DataPageHeader.ENCODING), page, count);
  }

  /** Reads a page of version 2, whose levels are never compressed. */
  private void readVersion2(ThriftStruct header, ByteBuffer page, int length) throws IOException {
    ByteBuffer repetitions = Decoding.take(page, header.integer(DataPageHeaderV2.REPETITION_BYTES));
    ByteBuffer definitions = Decoding.take(page, header.integer(DataPageHeaderV2.DEFINITION_BYTES));
    int count = readLevels(repetitions, definitions, header.integer(DataPageHeader.VALUES));
    boolean compressed =
        !header.has(DataPageHeaderV2.IS_COMPRESSED)
            || header.get(DataPageHeaderV2.IS_COMPRESSED, Boolean.class);
    readValues(
        header.integer(DataPageHeaderV2.ENCODING),
        compressed && count > 0 ? decompress(page, length - page.position()) : page,
        count);
  }

  /** Notes where rows start, and returns how many slots have values. */
  private int readLevels(ByteBuffer repetitions, ByteBuffer definitions, int slots) {
    int[] repeated = field.isList() ? Decoding.runs(repetitions, 1, slots) : new int[slots];
    int width = Integer.SIZE - Integer.numberOfLeadingZeros(deepest);
    int[] defined = deepest > 0 ? Decoding.runs(definitions, width, slots) : repeated;
    int count = 0;
    for (int slot = 0; slot < slots; slot++) {
      if (repeated[slot] == 0) {
        starts[rows++] = size + count;
      }
      if (defined[slot] == deepest) {
        count++;
      }
    }
    return count;
  }

  private void readValues(int encoding, ByteBuffer page, int count) throws IOException {
    if (count > 0) {
      Decoding.values(encoding, page, field.type(), dictionary, values, size, count);
      size += count;
    }
  }

  private ByteBuffer decompress(ByteBuffer page, int length) throws IOException {
    return codec == Codec.UNCOMPRESSED ? page : Codecs.decompress(codec, page, length);
  }
}
