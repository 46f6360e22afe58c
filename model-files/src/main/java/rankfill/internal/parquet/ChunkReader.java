package rankfill.internal.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Heap;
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
  private final LogicalType type;
  private final int deepest;
  private final int codec;
  private Object values;
  private int[] starts = new int[1];
  private @Nullable Object dictionary;
  private int rows;
  private int size;

  /**
   * Prepares to read a field. Parquet gives each value, and each row without one, a slot with a
   * definition level, and the slots that hold values have the level that is given here.
   */
  ChunkReader(ParquetField field, LogicalType type, int deepest, int codec) {
    this.field = field;
    this.type = type;
    this.deepest = deepest;
    this.codec = codec;
    values = field.type().newArray(0);
  }

  /**
   * Decodes a chunk, or as many of its pages as hold its first rows.
   *
   * @param declared the chunk's rows and slots, as the footer counts them
   */
  FieldValues read(ByteBuffer chunk, ChunkSize declared, int wanted) throws IOException {
    List<ThriftStruct> headers = new ArrayList<>();
    List<ByteBuffer> pages = new ArrayList<>();
    long all = 0;
    long needed = 0;
    while (chunk.hasRemaining()) {
      ThriftStruct header = ThriftStruct.read(chunk);
      ByteBuffer page = Decoding.take(chunk, header.integer(PageHeader.COMPRESSED_SIZE));
      int kind = header.has(PageHeader.DATA_V2) ? PageHeader.DATA_V2 : PageHeader.DATA;
      int slots = header.has(kind) ? header.struct(kind).integer(DataPageHeader.VALUES) : 0;
      if (all < wanted || wanted == declared.rows || field.isList()) {
        headers.add(header);
        pages.add(page);
        needed += slots;
      }
      all += Objects.checkIndex(slots, Integer.MAX_VALUE);
    }
    // The counts of the pages and of the footer must agree before any memory is taken for them.
    if (all != declared.slots || all < declared.rows || (all > declared.rows && !field.isList())) {
      throw new IOException(
          field.name() + " has " + all + " values for " + declared.rows + " rows");
    }
    if (needed * type.width() > Heap.limit()) {
      Heap.require(
          needed * type.width(), "A row group of " + field.name(), ", or write smaller row groups");
    }
    int expected = (int) Math.min(needed, declared.rows);
    values = field.type().newArray(Math.toIntExact(needed));
    starts = new int[expected + 1];
    for (int k = 0; k < pages.size(); k++) {
      readPage(headers.get(k), pages.get(k));
    }
    if (rows != expected) {
      throw new IOException(field.name() + " has " + rows + " of " + expected + " rows");
    }
    starts[rows] = size;
    return new FieldValues(values, field.isList() || size < rows ? starts : null);
  }

  record ChunkSize(int rows, long slots) {}

  private void readPage(ThriftStruct header, ByteBuffer page) throws IOException {
    if (header.has(PageHeader.CRC) && header.integer(PageHeader.CRC) != checksum(page)) {
      throw new IOException("a page of " + field.name() + " fails its checksum");
    }
    int length = header.integer(PageHeader.UNCOMPRESSED_SIZE);
    if (header.has(PageHeader.DATA_V2)) {
      readVersion2(header.struct(PageHeader.DATA_V2), page, length);
    } else if (header.has(PageHeader.DATA)) {
      readVersion1(header.struct(PageHeader.DATA), decompress(page, length));
    } else if (header.has(PageHeader.DICTIONARY)) {
      ByteBuffer plain = decompress(page, length);
      int count = header.struct(PageHeader.DICTIONARY).integer(DataPageHeader.VALUES);
      dictionary = field.type().newArray(Objects.checkIndex(count, plain.remaining() + 2));
      Decoding.plain(plain, type, dictionary, 0, count);
    }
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
    BitSet gaps = new BitSet();
    if (deepest > 0) {
      int width = Integer.SIZE - Integer.numberOfLeadingZeros(deepest);
      Decoding.runs(
          definitions, width, slots, (level, from, to) -> gaps.set(from, to, level != deepest));
    }

    Decoding.RunSink rowStarts =
        new Decoding.RunSink() {
          private int nextGap = gaps.nextSetBit(0);
          private int gapsBefore;

          @Override
          public void accept(int level, int from, int to) {
            for (int slot = from; level == 0 && slot < to; slot++) {
              for (; nextGap >= 0 && nextGap < slot; nextGap = gaps.nextSetBit(nextGap + 1)) {
                gapsBefore++;
              }
              starts[rows++] = size + slot - gapsBefore;
            }
          }
        };
    if (field.isList()) {
      Decoding.runs(repetitions, 1, slots, rowStarts);
    } else {
      rowStarts.accept(0, 0, slots);
    }
    return slots - gaps.cardinality();
  }

  private void readValues(int encoding, ByteBuffer page, int count) throws IOException {
    if (count > 0) {
      Decoding.values(encoding, page, type, dictionary, values, size, count);
      size += count;
    }
  }

  private ByteBuffer decompress(ByteBuffer page, int length) throws IOException {
    return codec == Codec.UNCOMPRESSED ? page : Codecs.decompress(codec, page, length);
  }
}
