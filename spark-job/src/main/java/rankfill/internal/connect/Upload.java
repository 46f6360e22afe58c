package rankfill.internal.connect;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import rankfill.internal.connect.FileRequest.Operation;

/**
 * Writes a file of the server's, which is there once the stream is closed. Object stores cannot
 * append, so a long file goes to a folder of pieces beside it, and the server joins those.
 */
final class Upload extends OutputStream {
  private final ServerLocation file;
  private final ServerLocation pieces;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private int begun;
  private int sent;
  private boolean closed;

  Upload(ServerLocation file) {
    this.file = file;
    pieces = new ServerLocation(file.storage(), file.qualified() + ".rankfill-pieces");
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int pieceBytes = file.storage().pieceBytes();
    for (int done = 0; done < length; ) {
      if (pending.size() == pieceBytes) {
        sendPiece();
      }
      int count = Math.min(length - done, pieceBytes - pending.size());
      pending.write(bytes, offset + done, count);
      done += count;
    }
  }

  private void sendPiece() throws IOException {
    begun++;
    send(pieces.child(Integer.toString(sent)));
    sent++;
  }

  private void send(ServerLocation target) throws IOException {
    file.storage().ask(new FileRequest(Operation.WRITE, target.qualified()), pending.toByteArray());
    pending.reset();
  }

  @Override
  @SuppressWarnings("try") // The resource is there to be closed, whatever fails.
  public void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    if (begun == 0) {
      send(file);
      return;
    }
    try (Closeable cleanup = pieces::delete) {
      if (sent < begun) {
        throw new IOException("A piece of " + file + " was lost");
      }
      sendPiece();
      file.storage()
          .ask(new FileRequest(Operation.JOIN, file.qualified(), pieces.qualified(), 0, sent));
    }
  }
}
