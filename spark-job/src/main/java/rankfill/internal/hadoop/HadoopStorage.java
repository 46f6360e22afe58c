package rankfill.internal.hadoop;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/** Every file system that Hadoop knows. A path without a scheme is on the default one. */
public final class HadoopStorage implements Storage, Serializable {
  private static final long serialVersionUID = 1;

  private final SerializableConfiguration settings;

  private final transient @Nullable JavaSparkContext context;

  public HadoopStorage(Configuration settings) {
    this(settings, null);
  }

  private HadoopStorage(Configuration settings, @Nullable JavaSparkContext context) {
    this.context = context;
    this.settings = new SerializableConfiguration(settings);
  }

  /** The storage as the session's own readers see it now, with what {@code spark.conf} was told. */
  public static HadoopStorage of(SparkSession spark) {
    return new HadoopStorage(
        spark.sessionState().newHadoopConf(),
        JavaSparkContext.fromSparkContext(spark.sparkContext()));
  }

  @Override
  public Location locate(String path) {
    require(!path.isBlank(), "A path is empty.");
    try {
      Path parsed = Storage.scheme(path).isEmpty() ? new Path(null, null, path) : new Path(path);
      FileSystem files = fileSystem(parsed);
      Path qualified = files.makeQualified(parsed);
      return "file".equals(qualified.toUri().getScheme())
          ? LOCAL.locate(qualified.toUri().getPath())
          : new HadoopLocation(this, qualified, files);
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException(
          "Cannot use the path " + path + ": " + Failures.rootMessage(e), e);
    }
  }

  /** The context whose tasks may copy files, or null in a task and where there is no session. */
  @Nullable JavaSparkContext context() {
    return context;
  }

  FileSystem fileSystem(Path path) throws IOException {
    return path.getFileSystem(settings.value());
  }
}
