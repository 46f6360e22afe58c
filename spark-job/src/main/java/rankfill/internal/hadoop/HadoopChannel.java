package rankfill.internal.hadoop;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;
import org.apache.hadoop.fs.FSDataInputStream;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.ReadOnlyChannel;

/** A Hadoop stream as a read-only channel. */
final class HadoopChannel implements ReadOnlyChannel {
  private final Location file;
  private final FSDataInputStream in;
  private final ReadableByteChannel reader;
  private final long size;

  HadoopChannel(Location file, FSDataInputStream in, long size) {
    this.file = file;
    this.in = in;
    this.reader = Channels.newChannel(in);
    this.size = size;
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    return RemoteCalls.on(file, () -> reader.read(target));
  }

  @Override
  public long position() throws IOException {
    return in.getPos();
  }

  @Override
  public SeekableByteChannel position(long position) throws IOException {
    return RemoteCalls.on(
        file,
        () -> {
          in.seek(Math.min(position, size));
          return this;
        });
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public boolean isOpen() {
    return reader.isOpen();
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
