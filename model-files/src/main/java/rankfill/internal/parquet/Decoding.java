package rankfill.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.internal.parquet.ParquetField.ValueType;
import rankfill.internal.parquet.ParquetSpec.Encoding;

/** Parquet's encodings of values. Buffers are little-endian and backed by arrays. */
final class Decoding {
  private Decoding() {}

  /** Decodes so many values into an array of their type, from an index on. */
  static void values(
      int encoding,
      ByteBuffer in,
      LogicalType type,
      @Nullable Object dictionary,
      Object out,
      int at,
      int count)
      throws IOException {
    switch (encoding) {
      case Encoding.PLAIN -> plain(in, type, out, at, count);
      case Encoding.BYTE_STREAM_SPLIT -> plain(joined(in, type.width()), type, out, at, count);
      case Encoding.PLAIN_DICTIONARY, Encoding.RLE_DICTIONARY -> {
        if (dictionary == null) {
          throw new IOException("a dictionary is missing");
        }
        int[] keys = runs(in, in.get(), count);
        for (int i = 0; i < count; i++) {
          System.arraycopy(dictionary, keys[i], out, at + i, 1);
        }
      }
      case Encoding.RLE -> {
        int[] flags = runs(take(in, in.getInt()), 1, count);
        for (int i = 0; i < count; i++) {
          ((boolean[]) out)[at + i] = flags[i] == 1;
        }
      }
      case Encoding.DELTA_BINARY_PACKED -> {
        long[] numbers = deltas(in, count);
        Object typed = type.stored() == ValueType.LONG ? numbers : narrowed(numbers);
        System.arraycopy(typed, 0, out, at, count);
      }
      case Encoding.DELTA_LENGTH_BYTE_ARRAY -> prefixed(in, new int[count], type, out, at);
      case Encoding.DELTA_BYTE_ARRAY -> prefixed(in, narrowed(deltas(in, count)), type, out, at);
      default -> throw new IOException("it uses the unknown encoding " + encoding);
    }
  }

  static void plain(ByteBuffer in, LogicalType type, Object out, int at, int count) {
    switch (type.stored()) {
      case INT -> in.asIntBuffer().get((int[]) out, at, count);
      case LONG -> in.asLongBuffer().get((long[]) out, at, count);
      case FLOAT -> in.asFloatBuffer().get((float[]) out, at, count);
      case DOUBLE -> in.asDoubleBuffer().get((double[]) out, at, count);
      case BOOLEAN -> {
        for (int i = 0; i < count; i++) {
          ((boolean[]) out)[at + i] = bits(in, i, 1) == 1;
        }
      }
      case BYTES -> {
        for (int i = 0; i < count; i++) {
          ((byte[][]) out)[at + i] = new byte[type.width()];
          in.get(((byte[][]) out)[at + i]);
        }
      }
      default -> {
        for (int i = 0; i < count; i++) {
          ((String[]) out)[at + i] = string(in, in.getInt());
        }
      }
    }
  }

  static String string(ByteBuffer in, int length) {
    ByteBuffer text = take(in, length);
    return new String(text.array(), text.arrayOffset(), length, UTF_8);
  }

  /** The next so many bytes, as a buffer of their own. */
  static ByteBuffer take(ByteBuffer in, int length) {
    ByteBuffer part = in.slice(in.position(), length).order(ByteOrder.LITTLE_ENDIAN);
    in.position(in.position() + length);
    return part;
  }

  /**
   * Decodes Parquet's hybrid encoding of small numbers, which mixes runs of one value with
   * bit-packed groups of eight.
   */
  static int[] runs(ByteBuffer in, int width, int count) {
    int[] out = new int[count];
    runs(in, width, count, (value, from, to) -> Arrays.fill(out, from, to, value));
    return out;
  }

  /** Takes a value, and the positions from one up to another that have it. */
  interface RunSink {
    void accept(int value, int from, int to);
  }

  /** Decodes the same run by run, which is far less work where the runs are long. */
  static void runs(ByteBuffer in, int width, int count, RunSink sink) {
    Objects.checkIndex(width, Integer.SIZE + 1);
    for (int done = 0; done < count; ) {
      long head = Objects.checkIndex(Varints.read(in), 1L << Integer.SIZE);
      boolean packed = (head & 1) == 1;
      int length = (int) Math.min(count - done, (head >>> 1) * (packed ? 8 : 1));
      if (packed) {
        for (int i = 0; i < length; i++) {
          sink.accept((int) bits(in, (long) i * width, width), done + i, done + i + 1);
        }
        in.position((int) Math.min(in.limit(), in.position() + (head >>> 1) * width));
      } else {
        sink.accept((int) bits(in, 0, width), done, done + length);
        in.position(in.position() + (width + 7) / 8);
      }
      done += length;
    }
  }

  /** The number in so many bits, which start at an offset from the buffer's position. */
  private static long bits(ByteBuffer in, long offset, int width) {
    int index = in.position() + (int) (offset >> 3);
    long value = 0;
    for (int shift = -(int) (offset & 7); shift < width; shift += 8) {
      long next = in.get(index++) & 0xFF;
      value |= shift < 0 ? next >>> -shift : next << shift;
    }
    return width == Long.SIZE ? value : value & ((1L << width) - 1);
  }

  /**
   * Decodes DELTA_BINARY_PACKED, which stores the differences between values. Each block holds its
   * least difference, and then the rest above that, bit-packed in a few miniblocks.
   */
  private static long[] deltas(ByteBuffer in, int count) throws IOException {
    long blockSize = Varints.read(in);
    int miniblocks = (int) Varints.read(in);
    int miniblockSize = (int) (blockSize / miniblocks);
    if (Varints.read(in) != count || miniblockSize <= 0) {
      throw new IOException("a page has the wrong number of values");
    }
    long[] out = new long[count];
    out[0] = Varints.readSigned(in);
    for (int done = 1; done < count; ) {
      long least = Varints.readSigned(in);
      for (ByteBuffer widths = take(in, miniblocks); widths.hasRemaining() && done < count; ) {
        int width = Objects.checkIndex(widths.get(), Long.SIZE + 1);
        for (int i = 0; i < miniblockSize && done < count; i++, done++) {
          out[done] = out[done - 1] + least + bits(in, (long) i * width, width);
        }
        in.position(Math.min(in.limit(), in.position() + miniblockSize / 8 * width));
      }
    }
    return out;
  }

  private static int[] narrowed(long[] numbers) {
    return Arrays.stream(numbers).mapToInt(number -> (int) number).toArray();
  }

  /** Decodes DELTA_BYTE_ARRAY, in which each string shares some first bytes with the one before. */
  private static void prefixed(ByteBuffer in, int[] prefixes, LogicalType type, Object out, int at)
      throws IOException {
    int[] suffixes = narrowed(deltas(in, prefixes.length));
    byte[] last = new byte[0];
    for (int i = 0; i < prefixes.length; i++) {
      Objects.checkFromToIndex(0, prefixes[i], last.length);
      last = Arrays.copyOf(last, prefixes[i] + Objects.checkIndex(suffixes[i], in.remaining() + 1));
      in.get(last, prefixes[i], suffixes[i]);
      if (type.stored() == ValueType.BYTES && last.length != type.width()) {
        throw new IOException("a value has the wrong length");
      }
      ((Object[]) out)[at + i] = type.stored() == ValueType.BYTES ? last : new String(last, UTF_8);
    }
  }

  /**
   * Decodes BYTE_STREAM_SPLIT, which stores the first bytes of all values, then all second bytes,
   * and so on.
   */
  private static ByteBuffer joined(ByteBuffer in, int width) {
    byte[] plain = new byte[in.remaining()];
    for (int k = 0; k < width; k++) {
      for (int i = k; i < plain.length; i += width) {
        plain[i] = in.get();
      }
    }
    return ByteBuffer.wrap(plain).order(ByteOrder.LITTLE_ENDIAN);
  }
}
