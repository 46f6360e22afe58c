package rankfill.internal.hadoop;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.spark.TaskContext;

/** Local files under the scheme {@code store}, which Rankfill takes for an object store. */
public final class MockStore extends RawLocalFileSystem {
  /** The files that the driver has opened for reading. */
  static final List<String> READ_BY_DRIVER = new CopyOnWriteArrayList<>();

  /** If set, tasks find their files below this folder, as on a disk of their own. */
  static volatile File executorsDisk;

  /** If set, opening a file whose path matches fails with an error of the vendor's own. */
  static volatile String unavailable;

  static void reset() {
    READ_BY_DRIVER.clear();
    executorsDisk = null;
    unavailable = null;
  }

  @Override
  public URI getUri() {
    return URI.create("store:///");
  }

  @Override
  public String getScheme() {
    return "store";
  }

  @Override
  public File pathToFile(Path path) {
    File root = TaskContext.get() == null ? null : executorsDisk;
    return new File(root, path.toUri().getPath());
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    if (unavailable != null && path.toString().matches(unavailable)) {
      throw new IOException("Error reading the object: backendError");
    }
    if (TaskContext.get() == null) {
      READ_BY_DRIVER.add(path.toString());
    }
    return super.open(path, bufferSize);
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    File file = pathToFile(path);
    if (!file.exists()) {
      throw new java.io.FileNotFoundException(path.toString());
    }
    return new FileStatus(
        file.length(), file.isDirectory(), 1, 1 << 25, file.lastModified(), makeQualified(path));
  }

  @Override
  public void setPermission(Path path, FsPermission permission) {}
}
