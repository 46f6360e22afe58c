package rankfill.internal.storage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.CRC32;

/** CRC-32 checksums of texts and whole files, spelled as eight hexadecimal digits. */
public final class Checksums {
  /** A remote file up to this size is kept in memory once checked, to be fetched only once. */
  private static final int MOST_BYTES_KEPT = 64 << 20;

  private Checksums() {}

  public static String spell(CRC32 sum) {
    return HexFormat.of().toHexDigits((int) sum.getValue());
  }

  public static String of(String text) {
    return of(text.getBytes(StandardCharsets.UTF_8));
  }

  public static String of(Location file) throws IOException {
    CRC32 sum = new CRC32();
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = file.open(0)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        sum.update(buffer, 0, count);
      }
    }
    return spell(sum);
  }

  private static String of(byte[] bytes) {
    CRC32 sum = new CRC32();
    sum.update(bytes);
    return spell(sum);
  }

  /** Fails unless the file has this checksum. */
  public static void verify(Location file, String expected) throws IOException {
    compare(file, of(file), expected);
  }

  /**
   * Opens a file that must have this length and checksum. All of it is checked first, because a
   * parser that meets a damaged length could ask for any amount of memory.
   */
  public static SeekableByteChannel openVerified(Location file, long length, String expected)
      throws IOException {
    if (file instanceof LocalLocation || length > MOST_BYTES_KEPT) {
      verify(file, expected);
      return file.openChannel();
    }
    byte[] bytes = new byte[(int) length];
    try (InputStream in = file.open(0)) {
      boolean whole = in.readNBytes(bytes, 0, bytes.length) == length && in.read() < 0;
      compare(file, whole ? of(bytes) : "", expected);
    }
    return new MemoryChannel(ByteBuffer.wrap(bytes));
  }

  private static void compare(Location file, String found, String expected) throws IOException {
    if (!found.equals(expected)) {
      throw new IOException(file.name() + " does not match its checksum");
    }
  }

  private record MemoryChannel(ByteBuffer bytes) implements ReadOnlyChannel {
    @Override
    public int read(ByteBuffer target) {
      if (!bytes.hasRemaining()) {
        return -1;
      }
      int count = Math.min(target.remaining(), bytes.remaining());
      target.put(bytes.slice(bytes.position(), count));
      bytes.position(bytes.position() + count);
      return count;
    }

    @Override
    public long position() {
      return bytes.position();
    }

    @Override
    public SeekableByteChannel position(long position) {
      bytes.position((int) Math.min(position, bytes.limit()));
      return this;
    }

    @Override
    public long size() {
      return bytes.limit();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
