package rankfill.internal.connect;

import static rankfill.core.internal.Checks.require;

import java.net.URISyntaxException;
import java.net.URL;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/**
 * The files of a Connect session. As in Spark, a path is the server's, unless it starts with {@code
 * client:}. Spark's own readers and writers cannot name, move or delete a file, so a UDF does the
 * work.
 */
public final class SessionStorage implements Storage {
  private static final String CLIENT = "client:";

  /**
   * Databricks mounts these paths on the client, and does not let a UDF reach them through Hadoop.
   * So the client reads them itself.
   */
  private static final List<String> DATABRICKS_MOUNTS = List.of("/Volumes/", "/Workspace/");

  /** The server caches the plans of recent queries, each with its piece. */
  private static final int PIECE_BYTES = 4 << 20;

  private static final Set<SparkSession> WITH_JAR = Collections.newSetFromMap(new WeakHashMap<>());

  /** The client's files alone, for what is done without a session. */
  public static final Storage WITHOUT_SESSION =
      path -> {
        require(
            Storage.isLocal(onClient(path)),
            "Under Spark Connect, job files and what serve reads must be on the client, and %s is not.",
            path);
        return LOCAL.locate(onClient(path));
      };

  private final SparkSession spark;
  private final Storage server = new ServerStorage(this::send, PIECE_BYTES);

  public SessionStorage(SparkSession spark) {
    this.spark = spark;
  }

  @Override
  public Location locate(String path) {
    boolean mounted =
        System.getenv("DATABRICKS_RUNTIME_VERSION") != null
            && DATABRICKS_MOUNTS.stream().anyMatch(path::startsWith);
    return mounted || path.startsWith(CLIENT) ? LOCAL.locate(onClient(path)) : server.locate(path);
  }

  private static String onClient(String path) {
    return path.startsWith(CLIENT) ? path.substring(CLIENT.length()) : path;
  }

  private byte[] send(FileRequest request, byte[] content) {
    try {
      addJar();
      return spark
          .createDataset(List.of(content), Encoders.BINARY())
          .select(
              functions
                  .udf(new FileFunction(request), DataTypes.BinaryType)
                  .asNondeterministic()
                  .apply(functions.col("value")))
          .as(Encoders.BINARY())
          .collectAsList()
          .get(0);
    } catch (Exception e) { // Spark throws checked exceptions without declaring them.
      // No IOException: a fault of the session's must not pass for a damaged or forbidden file.
      IllegalStateException failure =
          new IllegalStateException(
              "Could not reach "
                  + request.path()
                  + " through the Spark Connect session. Its server must run Java UDFs, on Java 17 or later; if it does not, use table:NAME and client:PATH. Spark says: "
                  + Failures.rootMessage(e));
      failure.addSuppressed(e);
      throw failure;
    }
  }

  /** Classes that are not in a jar are for the caller to bring to the server. */
  private void addJar() throws URISyntaxException {
    synchronized (WITH_JAR) {
      if (!WITH_JAR.contains(spark)) {
        URL code = SessionStorage.class.getProtectionDomain().getCodeSource().getLocation();
        if (code.getPath().endsWith(".jar")) {
          spark.addArtifact(code.toURI());
        }
        WITH_JAR.add(spark);
      }
    }
  }
}
