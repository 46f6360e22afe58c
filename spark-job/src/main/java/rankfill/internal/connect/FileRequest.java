package rankfill.internal.connect;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.NoSuchFileException;
import java.util.List;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Outages;
import rankfill.internal.storage.Storage;

/**
 * One operation on a file, which the client asks for and the server carries out.
 *
 * @param other the target of a rename or a copy, or the folder of the pieces to join
 * @param position where a read starts
 * @param count how many bytes to read, or pieces to join
 */
record FileRequest(Operation operation, String path, String other, long position, int count)
    implements Serializable {
  /**
   * What a request can ask for. Most operations are the methods of {@link Location} of the same
   * name.
   */
  enum Operation {
    LOCATE,
    CANONICAL,
    RENAMES_ATOMICALLY,
    STATUS,
    LIST,
    /** Gives the file's length, and then its bytes. */
    READ,
    WRITE,
    /** Writes the files 0, 1, ... of a folder as one. */
    JOIN,
    MAKE_FOLDER,
    RENAME,
    COPY,
    FORCE,
    DELETE,
    DELETE_IF_EMPTY
  }

  /** An answer starts with one of these names. The result follows, or else the message. */
  enum FileOutcome {
    DONE,
    REFUSED,
    MISSING,
    FAILED,
    OUTAGE;

    static FileOutcome of(Exception failure) {
      if (Outages.caused(failure)) {
        return OUTAGE;
      }
      if (failure instanceof FileNotFoundException || failure instanceof NoSuchFileException) {
        return MISSING;
      }
      return failure instanceof IOException ? FAILED : REFUSED;
    }
  }

  FileRequest(Operation operation, String path) {
    this(operation, path, "", 0, 0);
  }

  /**
   * Carries the request out. A failure is part of the answer, since Spark would lose its type.
   *
   * @param content what to write
   */
  byte[] answer(Storage storage, byte[] content) throws IOException {
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(answer);
    try {
      out.writeUTF(FileOutcome.DONE.name());
      carryOut(storage, content, out);
    } catch (IOException | InvalidInputException e) {
      answer.reset();
      out.writeUTF(FileOutcome.of(e).name());
      out.writeUTF(
          e instanceof IOException ? Failures.rootMessage(e) : requireNonNull(e.getMessage()));
    }
    return answer.toByteArray();
  }

  private void carryOut(Storage storage, byte[] content, DataOutputStream out) throws IOException {
    Location location = storage.locate(path);
    switch (operation) {
      case LOCATE -> out.writeUTF(location.qualified());
      case CANONICAL -> out.writeUTF(location.canonical().qualified());
      case RENAMES_ATOMICALLY -> out.writeBoolean(location.renamesAtomically());
      case STATUS -> {
        Location.Status status = location.status();
        describe(status == null ? List.of() : List.of(status), out);
      }
      case LIST -> describe(location.list(), out);
      case READ -> {
        out.writeLong(location.length());
        try (InputStream in = location.open(position)) {
          out.write(in.readNBytes(count));
        }
      }
      case WRITE -> {
        try (OutputStream file = location.create()) {
          file.write(content);
        }
      }
      case JOIN -> join(storage.locate(other), location);
      case MAKE_FOLDER -> location.makeFolder();
      case RENAME -> location.renameTo(storage.locate(other));
      case COPY -> location.copyTo(storage.locate(other));
      case FORCE -> location.force();
      case DELETE -> location.delete();
      case DELETE_IF_EMPTY -> location.deleteIfEmpty();
    }
  }

  private static void describe(List<Location.Status> found, DataOutputStream out)
      throws IOException {
    out.writeInt(found.size());
    for (Location.Status status : found) {
      out.writeUTF(status.location().qualified());
      out.writeBoolean(status.isFolder());
      out.writeLong(status.length());
      out.writeLong(status.modified());
    }
  }

  private void join(Location pieces, Location target) throws IOException {
    try (OutputStream file = target.create()) {
      for (int piece = 0; piece < count; piece++) {
        try (InputStream in = pieces.child(Integer.toString(piece)).open(0)) {
          in.transferTo(file);
        }
      }
    }
  }
}
