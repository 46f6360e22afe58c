package rankfill.internal.hadoop;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.internal.storage.FileCopy;
import rankfill.internal.storage.Location;

/** A path on one of Hadoop's file systems. */
final class HadoopLocation implements Location {
  private static final long serialVersionUID = 1;

  /** Any other file system is treated as an object store, which is safe on all of them. */
  private static final Set<String> ATOMIC_RENAMES = Set.of("hdfs", "viewfs", "webhdfs", "swebhdfs");

  private final HadoopStorage storage;
  private final Path path;
  private transient @Nullable FileSystem files;

  HadoopLocation(HadoopStorage storage, Path path, @Nullable FileSystem files) {
    this.storage = storage;
    this.path = path;
    this.files = files;
  }

  private FileSystem files() throws IOException {
    if (files == null) {
      files = storage.fileSystem(path);
    }
    return files;
  }

  @Override
  public String name() {
    return path.getName();
  }

  @Override
  public @Nullable Location parent() {
    return path.isRoot() ? null : new HadoopLocation(storage, path.getParent(), files);
  }

  @Override
  public Location child(String name) {
    return new HadoopLocation(storage, new Path(path, new Path(null, null, name)), files);
  }

  @Override
  public String qualified() {
    return path.toString();
  }

  /** Drops the default port, which one spelling of a path may have and another not. */
  @Override
  public Location canonical() {
    return new HadoopLocation(
        storage, new Path(qualified().replaceFirst("^(hdfs://[^/]+):8020/", "$1/")), files);
  }

  @Override
  public boolean renamesAtomically() {
    return ATOMIC_RENAMES.contains(path.toUri().getScheme());
  }

  @Override
  public @Nullable Status status() throws IOException {
    try {
      return status(this, ask(() -> files().getFileStatus(path)));
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  private static Status status(Location location, FileStatus found) {
    return new Status(location, found.isDirectory(), found.getLen(), found.getModificationTime());
  }

  @Override
  public List<Status> list() throws IOException {
    return Arrays.stream(ask(() -> files().listStatus(path)))
        .map(found -> status(child(found.getPath().getName()), found))
        .sorted(Comparator.comparing(Status::name))
        .toList();
  }

  @Override
  public SeekableByteChannel openChannel() throws IOException {
    long length = ask(() -> files().getFileStatus(path)).getLen();
    return new HadoopChannel(this, ask(() -> files().open(path)), length);
  }

  @Override
  public OutputStream create() throws IOException {
    return ask(() -> files().create(path));
  }

  @Override
  public void makeFolder() throws IOException {
    if (!ask(() -> files().mkdirs(path))) {
      throw new IOException("Could not make the folder " + this);
    }
  }

  @Override
  public void renameTo(Location target) throws IOException {
    // Hadoop would move this into a target that is a folder.
    if (target.exists() || !ask(() -> files().rename(path, ((HadoopLocation) target).path))) {
      throw new IOException("Could not rename " + this + " to " + target);
    }
  }

  @Override
  public void delete() throws IOException {
    if (!ask(() -> files().delete(path, true)) && exists()) {
      throw new IOException("Could not delete " + this);
    }
  }

  @Override
  public void deleteIfEmpty() throws IOException {
    if (isFolder() && list().isEmpty()) {
      ask(() -> files().delete(path, false));
    }
  }

  @Override
  public void copyFiles(List<FileCopy> copies) throws IOException {
    JavaSparkContext context = storage.context();
    if (context == null || copies.isEmpty()) {
      Location.super.copyFiles(copies);
    } else {
      ExecutorCopy.run(context, copies);
    }
  }

  private <T> T ask(RemoteCalls.Call<T> call) throws IOException {
    return RemoteCalls.on(this, call);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HadoopLocation location && path.equals(location.path);
  }

  @Override
  public int hashCode() {
    return path.hashCode();
  }

  @Override
  public String toString() {
    return qualified();
  }
}
