package rankfill.internal.connect;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import rankfill.core.InvalidInputException;
import rankfill.internal.connect.FileRequest.Operation;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/**
 * The file systems of a server, as it sees them. Each operation is one request.
 *
 * @param pieceBytes the most bytes in a request or an answer
 */
record ServerStorage(Server server, int pieceBytes) implements Storage {
  /** Has the server {@link FileRequest#answer answer} a request. */
  interface Server {
    byte[] send(FileRequest request, byte[] content) throws IOException;
  }

  @Override
  public Location locate(String path) {
    try {
      return new ServerLocation(this, ask(new FileRequest(Operation.LOCATE, path)).readUTF());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  DataInputStream ask(FileRequest request) throws IOException {
    return ask(request, new byte[0]);
  }

  /** Gives the request's result, or throws what the server met with. */
  DataInputStream ask(FileRequest request, byte[] content) throws IOException {
    DataInputStream in =
        new DataInputStream(new ByteArrayInputStream(server.send(request, content)));
    return switch (FileRequest.FileOutcome.valueOf(in.readUTF())) {
      case DONE -> in;
      case REFUSED -> throw new InvalidInputException(in.readUTF());
      case MISSING -> throw new FileNotFoundException(in.readUTF());
      case FAILED -> throw new IOException(in.readUTF());
      case OUTAGE -> throw new SocketException(in.readUTF());
    };
  }
}
