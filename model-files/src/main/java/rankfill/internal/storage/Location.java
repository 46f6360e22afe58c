package rankfill.internal.storage;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An absolute path on some file system, which need not exist. It can be sent to Spark's tasks.
 * {@code toString} gives it as users write it. No checksum files are read or written, so people can
 * edit and move what is there.
 */
public interface Location extends Serializable {
  /** A file or folder that exists. {@code modified} is in milliseconds since 1970. */
  record Status(Location location, boolean isFolder, long length, long modified)
      implements Serializable {
    public String name() {
      return location.name();
    }
  }

  /** The last part of the path. */
  String name();

  /** The enclosing folder, or null for the root. */
  @Nullable Location parent();

  /** What has this name in this folder. No character of the name is special. */
  Location child(String name);

  /** The path with its scheme, unescaped, as Hadoop and Spark's writers take it. */
  String qualified();

  /** The same place with symbolic links resolved, as far as it exists. */
  Location canonical() throws IOException;

  /** Whether this can be renamed in one step: not on an object store, and not a mount point. */
  boolean renamesAtomically();

  /** What is here, or null if nothing is. */
  @Nullable Status status() throws IOException;

  /** What this folder holds, sorted by name. */
  List<Status> list() throws IOException;

  /** Opens the file for reading at any position. */
  SeekableByteChannel openChannel() throws IOException;

  /** Creates or empties the file, and makes the folders above it. The stream is unbuffered. */
  OutputStream create() throws IOException;

  /** Makes this folder and those above it, unless they exist. */
  void makeFolder() throws IOException;

  /** Moves this to a place on the same file system where nothing is. */
  void renameTo(Location target) throws IOException;

  /** Deletes the file, or the folder with all that it holds, if there is one. */
  void delete() throws IOException;

  /** Deletes this folder if it is there and holds nothing. What has just been put in is safe. */
  void deleteIfEmpty() throws IOException;

  /**
   * Makes sure that this file, or all in this folder, survives a power cut. Only local disks need
   * to be asked: other storage has what was written once its stream is closed.
   */
  default void force() throws IOException {}

  /** Copies this file, replacing any that is at the target. */
  default void copyTo(Location target) throws IOException {
    try (InputStream in = open(0);
        OutputStream out = target.create()) {
      in.transferTo(out);
    }
  }

  /** Copies many files within this file system, in the fastest way that it has. */
  default void copyFiles(List<FileCopy> files) throws IOException {
    FileCopy.inParallel(files, Location::copyTo);
  }

  /** Reads the file from a position on. The stream is unbuffered. */
  default InputStream open(long position) throws IOException {
    SeekableByteChannel channel = openChannel();
    try {
      return Channels.newInputStream(position == 0 ? channel : channel.position(position));
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** The path with a suffix added to its name. */
  default Location sibling(String suffix) {
    Location parent = parent();
    return parent == null ? child(suffix) : parent.child(name() + suffix);
  }

  default boolean exists() throws IOException {
    return status() != null;
  }

  default boolean isFolder() throws IOException {
    Status status = status();
    return status != null && status.isFolder();
  }

  default long length() throws IOException {
    try (SeekableByteChannel channel = openChannel()) {
      return channel.size();
    }
  }

  /** The names in this folder, sorted. */
  default List<String> names() throws IOException {
    return list().stream().map(Status::name).toList();
  }

  /** Whether this is the folder or lies inside it, however the two paths are spelled. */
  default boolean isWithin(Location folder) throws IOException {
    Location outer = folder.canonical();
    for (Location inner = canonical(); inner != null; inner = inner.parent()) {
      if (inner.equals(outer)) {
        return true;
      }
    }
    return false;
  }

  default String readText() throws IOException {
    try (InputStream in = open(0)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  default void writeText(String text) throws IOException {
    try (OutputStream out = create()) {
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
  }
}
