package rankfill.internal.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.lzo.LzoDecompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.GZIPInputStream;
import rankfill.core.InvalidInputException;
import rankfill.internal.parquet.ParquetSpec.Codec;

/** The compression of pages. Buffers are backed by arrays. */
final class Codecs {
  // No page shrinks by more than this. A damaged size must not decide how much memory is taken.
  private static final int BEST_RATIO = 1032;
  private static final int BEST_ZSTD_RATIO = 1 << 15;

  private Codecs() {}

  static ByteBuffer snappy(ByteBuffer page) {
    SnappyCompressor compressor = new SnappyCompressor();
    ByteBuffer packed = ByteBuffer.allocate(compressor.maxCompressedLength(page.remaining()));
    compressor.compress(page.duplicate(), packed);
    return packed.flip();
  }

  /** Decompresses the rest of a buffer, which must come to the given number of bytes. */
  static ByteBuffer decompress(int codec, ByteBuffer in, int size) throws IOException {
    if (size / (codec == Codec.ZSTD ? BEST_ZSTD_RATIO : BEST_RATIO) > in.remaining()) {
      throw new IOException("a page is larger than its compressed bytes allow");
    }
    byte[] out = new byte[size];
    int length =
        switch (codec) {
          case Codec.SNAPPY -> block(new SnappyDecompressor(), in, in.remaining(), out, 0);
          case Codec.ZSTD -> block(new ZstdDecompressor(), in, in.remaining(), out, 0);
          case Codec.LZ4_RAW -> block(new Lz4Decompressor(), in, in.remaining(), out, 0);
          case Codec.LZ4 -> hadoopFrames(new Lz4Decompressor(), in, out);
          case Codec.LZO -> hadoopFrames(new LzoDecompressor(), in, out);
          case Codec.GZIP -> gunzip(in, out);
          default ->
              throw new InvalidInputException(
                  "Rankfill cannot read Parquet compressed with "
                      + (codec == Codec.BROTLI ? "Brotli" : "codec " + codec)
                      + ". Rewrite the files with snappy, zstd or gzip.");
        };
    if (length != size) {
      throw new IOException("a page has " + length + " of its " + size + " bytes");
    }
    return ByteBuffer.wrap(out).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int block(Decompressor codec, ByteBuffer in, int length, byte[] out, int at) {
    ByteBuffer block = Decoding.take(in, length);
    return codec.decompress(block.array(), block.arrayOffset(), length, out, at, out.length - at);
  }

  /** Each frame has its uncompressed length, and then blocks with their compressed lengths. */
  private static int hadoopFrames(Decompressor codec, ByteBuffer in, byte[] out) {
    in.order(ByteOrder.BIG_ENDIAN);
    int done = 0;
    while (done < out.length) {
      for (int end = done + in.getInt(); done < end; ) {
        done += block(codec, in, in.getInt(), out, done);
      }
    }
    return done;
  }

  private static int gunzip(ByteBuffer in, byte[] out) throws IOException {
    try (InputStream plain =
        new GZIPInputStream(
            new ByteArrayInputStream(in.array(), in.arrayOffset() + in.position(), in.remaining()),
            1 << 16)) {
      return plain.readNBytes(out, 0, out.length);
    }
  }
}
