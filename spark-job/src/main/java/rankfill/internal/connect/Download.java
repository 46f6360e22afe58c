package rankfill.internal.connect;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import rankfill.internal.connect.FileRequest.Operation;
import rankfill.internal.storage.ReadOnlyChannel;

/**
 * Reads a file of the server's in pieces. The first is small, because many readers want only a
 * file's head.
 */
final class Download implements ReadOnlyChannel {
  private static final int FIRST_PIECE = 1 << 18;

  private final ServerLocation file;
  private byte[] piece = new byte[0];
  private long pieceStart;
  private long position;
  private long size;
  private boolean open = true;

  Download(ServerLocation file) throws IOException {
    this.file = file;
    fetch(Math.min(FIRST_PIECE, file.storage().pieceBytes()));
  }

  private void fetch(int bytes) throws IOException {
    DataInputStream answer =
        file.storage().ask(new FileRequest(Operation.READ, file.qualified(), "", position, bytes));
    size = answer.readLong();
    piece = answer.readAllBytes();
    pieceStart = position;
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    if (position < size && (position < pieceStart || position >= pieceStart + piece.length)) {
      fetch(file.storage().pieceBytes());
    }
    if (position >= size || piece.length == 0) {
      return -1;
    }
    int offset = (int) (position - pieceStart);
    int count = Math.min(target.remaining(), piece.length - offset);
    target.put(piece, offset, count);
    position += count;
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long newPosition) {
    position = newPosition;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
  }
}
