package rankfill.internal.connect;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.connect.FileRequest.Operation;
import rankfill.internal.storage.Location;

/** A path on one of the server's file systems. It is of use on the client alone. */
record ServerLocation(ServerStorage storage, String qualified) implements Location {
  private static final String ROOT = "[^:/]+:(//[^/]*)?/?";

  @Override
  public String name() {
    return qualified.matches(ROOT) ? "" : qualified.substring(qualified.lastIndexOf('/') + 1);
  }

  @Override
  public @Nullable Location parent() {
    if (qualified.matches(ROOT)) {
      return null;
    }
    String above = qualified.substring(0, qualified.lastIndexOf('/'));
    return new ServerLocation(storage, above.matches(ROOT) ? above + "/" : above);
  }

  @Override
  public ServerLocation child(String name) {
    return new ServerLocation(storage, qualified + (qualified.endsWith("/") ? "" : "/") + name);
  }

  @Override
  public Location canonical() throws IOException {
    return new ServerLocation(storage, ask(Operation.CANONICAL).readUTF());
  }

  @Override
  public boolean renamesAtomically() {
    try {
      return ask(Operation.RENAMES_ATOMICALLY).readBoolean();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable Status status() throws IOException {
    List<Status> found = statuses(ask(Operation.STATUS));
    return found.isEmpty() ? null : found.get(0);
  }

  @Override
  public List<Status> list() throws IOException {
    return statuses(ask(Operation.LIST));
  }

  private List<Status> statuses(DataInputStream in) throws IOException {
    List<Status> found = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      Location location = new ServerLocation(storage, in.readUTF());
      found.add(new Status(location, in.readBoolean(), in.readLong(), in.readLong()));
    }
    return found;
  }

  @Override
  public SeekableByteChannel openChannel() throws IOException {
    return new Download(this);
  }

  @Override
  public OutputStream create() {
    return new Upload(this);
  }

  @Override
  public void makeFolder() throws IOException {
    ask(Operation.MAKE_FOLDER);
  }

  @Override
  public void renameTo(Location target) throws IOException {
    storage.ask(new FileRequest(Operation.RENAME, qualified, target.qualified(), 0, 0));
  }

  @Override
  public void delete() throws IOException {
    ask(Operation.DELETE);
  }

  @Override
  public void deleteIfEmpty() throws IOException {
    ask(Operation.DELETE_IF_EMPTY);
  }

  @Override
  public void force() throws IOException {
    ask(Operation.FORCE);
  }

  /** The server makes the copy, so that no byte travels to the client and back. */
  @Override
  public void copyTo(Location target) throws IOException {
    storage.ask(new FileRequest(Operation.COPY, qualified, target.qualified(), 0, 0));
  }

  private DataInputStream ask(Operation operation) throws IOException {
    return storage.ask(new FileRequest(operation, qualified));
  }

  @Override
  public String toString() {
    return qualified.replaceFirst("^file:", "");
  }
}
