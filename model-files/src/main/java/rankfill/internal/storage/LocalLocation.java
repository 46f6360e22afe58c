package rankfill.internal.storage;

import static rankfill.core.internal.Checks.require;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;

/** A path on this machine. */
public final class LocalLocation implements Location {
  private static final long serialVersionUID = 1;

  /** Databricks mounts object stores here, where they look like local folders. */
  private static final List<String> MOUNTED_OBJECT_STORES = List.of("/Volumes/", "/dbfs/");

  private final File file;

  public LocalLocation(Path path) {
    file = path.toAbsolutePath().normalize().toFile();
  }

  static Location of(String path) {
    require(!path.isBlank(), "A path is empty.");
    require(Storage.isLocal(path), "%s is not on this machine, so it needs Spark.", path);
    try {
      return new LocalLocation(Path.of(path.replaceFirst("^file:(//localhost)?/+", "/")));
    } catch (InvalidPathException e) {
      throw new InvalidInputException("Cannot use the path " + path + ": " + e.getReason(), e);
    }
  }

  public Path path() {
    return file.toPath();
  }

  @Override
  public String name() {
    return file.getName();
  }

  @Override
  public @Nullable Location parent() {
    Path parent = path().getParent();
    return parent == null ? null : new LocalLocation(parent);
  }

  @Override
  public Location child(String name) {
    return new LocalLocation(path().resolve(name));
  }

  @Override
  public String qualified() {
    return "file:" + file;
  }

  @Override
  public Location canonical() throws IOException {
    return new LocalLocation(file.getCanonicalFile().toPath());
  }

  @Override
  public boolean renamesAtomically() {
    if (System.getenv("DATABRICKS_RUNTIME_VERSION") != null
        && MOUNTED_OBJECT_STORES.stream().anyMatch(file.getPath()::startsWith)) {
      return false;
    }
    try {
      // Renaming the working directory would strand the user's shell in a deleted folder.
      return !file.exists()
          || (!Files.isSameFile(path(), Path.of(""))
              && Files.getAttribute(path(), "unix:dev")
                  .equals(Files.getAttribute(path().resolve(".."), "unix:dev")));
    } catch (IOException | UnsupportedOperationException e) {
      return true; // A rename that fails is noticed then.
    }
  }

  /** Whether this is a pipe or a device, such as /dev/null, which must never be replaced. */
  boolean isDevice() {
    return file.exists() && !file.isFile() && !file.isDirectory();
  }

  @Override
  public @Nullable Status status() throws IOException {
    try {
      BasicFileAttributes found = Files.readAttributes(path(), BasicFileAttributes.class);
      return new Status(
          this, found.isDirectory(), found.size(), found.lastModifiedTime().toMillis());
    } catch (AccessDeniedException e) {
      throw denied(e);
    } catch (FileSystemException e) {
      if (Outages.caused(e)) {
        throw e;
      }
      return null; // It is not there, or lies below something that is no folder.
    }
  }

  @Override
  public List<Status> list() throws IOException {
    List<Status> found = new ArrayList<>();
    try (DirectoryStream<Path> children = Files.newDirectoryStream(path())) {
      for (Path child : children) {
        Status status = new LocalLocation(child).status();
        if (status != null) {
          found.add(status);
        }
      }
    } catch (AccessDeniedException e) {
      throw denied(e);
    }
    found.sort(Comparator.comparing(Status::name));
    return found;
  }

  @Override
  public SeekableByteChannel openChannel() throws IOException {
    return new FileInputStream(file).getChannel();
  }

  /** Unlike a channel, this stream can read a pipe, and survives a thread's interruption. */
  @Override
  public InputStream open(long position) throws IOException {
    FileInputStream in = new FileInputStream(file);
    if (position > 0) {
      in.getChannel().position(position);
    }
    return in;
  }

  @Override
  public OutputStream create() throws IOException {
    Location parent = parent();
    if (parent != null) {
      parent.makeFolder();
    }
    deleteChecksum();
    return new FileOutputStream(file);
  }

  @Override
  public void makeFolder() throws IOException {
    try {
      if (!file.isDirectory()) {
        Files.createDirectories(path());
      }
    } catch (AccessDeniedException e) {
      throw denied(e);
    } catch (FileAlreadyExistsException e) {
      throw new IOException(e.getFile() + " is not a folder");
    }
  }

  @Override
  public void renameTo(Location target) throws IOException {
    LocalLocation local = (LocalLocation) target;
    try {
      Files.move(path(), local.path(), StandardCopyOption.ATOMIC_MOVE);
    } catch (AccessDeniedException e) {
      throw denied(e);
    }
    local.deleteChecksum();
    local.forceName();
  }

  /** Gives this file a second name, and returns false if the file system cannot. */
  boolean linkTo(Location target) {
    try {
      Files.createLink(((LocalLocation) target).path(), path());
      return true;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  @Override
  public void force() throws IOException {
    forceAll(file);
    forceName();
  }

  /** A name is part of the enclosing folder, which must therefore reach the disk too. */
  private void forceName() throws IOException {
    if (file.getParentFile() != null) {
      force(file.getParentFile());
    }
  }

  private static void forceAll(File place) throws IOException {
    File[] children = place.listFiles();
    for (File child : children == null ? new File[0] : children) {
      forceAll(child);
    }
    force(place);
  }

  private static void force(File place) throws IOException {
    try (FileChannel channel = FileChannel.open(place.toPath())) {
      channel.force(true);
    } catch (IOException e) {
      // Some file systems cannot do this at all, and others not for a folder.
      if (Outages.caused(e)) {
        throw e;
      }
    }
  }

  @Override
  public void deleteIfEmpty() throws IOException {
    try {
      if (file.isDirectory()) {
        Files.deleteIfExists(path());
      }
    } catch (DirectoryNotEmptyException e) {
      // Then it stays.
    }
  }

  @Override
  public void delete() throws IOException {
    try {
      if (Files.exists(path(), LinkOption.NOFOLLOW_LINKS)) {
        delete(path());
      }
    } catch (AccessDeniedException e) {
      throw denied(e);
    }
  }

  /** Removes a link, never what it points to. */
  private static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
        for (Path child : children) {
          delete(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }

  /** Hadoop would take the new content for damage, if it had a checksum of the old. */
  private void deleteChecksum() throws IOException {
    File checksum = new File(file.getParentFile(), "." + name() + ".crc");
    if (checksum.exists()) {
      Files.deleteIfExists(checksum.toPath());
    }
  }

  /** The JDK's exception has only the path for its message. */
  private static IOException denied(AccessDeniedException e) {
    return new IOException(e.getFile() + " (Permission denied)");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LocalLocation local && file.equals(local.file);
  }

  @Override
  public int hashCode() {
    return file.hashCode();
  }

  @Override
  public String toString() {
    return file.getPath();
  }
}
