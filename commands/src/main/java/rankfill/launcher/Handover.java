package rankfill.launcher;

import static rankfill.core.internal.Checks.require;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Internal: unwinds a command in the launcher's plain JVM, so that {@link Launcher} can run it
 * again in a JVM that has Spark or another heap. It is an error so that no command catches it.
 */
public final class Handover extends Error {
  private static final long serialVersionUID = 1;

  /** The system property, set in the plain JVM alone, that holds the path of rankfill.jar. */
  static final String JAR = "rankfill.launcher.jar";

  /** Spark's memory manager refuses to start in a smaller heap. */
  private static final long SMALLEST_SPARK_HEAP = 450L << 20;

  /** What the next JVM is needed for. */
  enum Need {
    HEAP,
    /** Spark's clients of file systems, on this machine. */
    FILE_SYSTEMS,
    SESSION
  }

  final SparkSettings settings;
  final Need need;

  /** The job file, if it is on this machine, where a driver on the cluster cannot see it. */
  final transient @Nullable Path jobFile;

  Handover(SparkSettings settings, Need need, @Nullable Path jobFile) {
    super(null, null, false, false);
    this.settings = settings;
    this.need = need;
    this.jobFile = jobFile;
  }

  /** Returns only in a JVM that can start Spark. Call it before any Spark class is touched. */
  public static void toSpark(SparkSettings settings, @Nullable Path jobFile) {
    if (isPlainJvm()) {
      checkHeapForSpark(settings, "This command needs Spark.");
      throw new Handover(settings, Need.SESSION, jobFile);
    }
  }

  /** Returns only in a JVM that has Spark's file systems. That JVM is never on a cluster. */
  public static void toFileSystems(SparkSettings settings) {
    if (isPlainJvm()) {
      throw new Handover(settings, Need.FILE_SYSTEMS, null);
    }
  }

  /** Returns only if the launcher need not start a JVM with the heap that the settings ask for. */
  public static void resize(SparkSettings settings) {
    String memory = settings.driverMemory();
    if (isPlainJvm()
        && memory != null
        && !Objects.equals(memory, System.getProperty("spark.driver.memory"))) {
      throw new Handover(settings, Need.HEAP, null);
    }
  }

  /**
   * Refuses to move to a Spark that could not start.
   *
   * @param reason a sentence that says why the command needs Spark
   */
  public static void checkHeapForSpark(SparkSettings settings, String reason) {
    long heap = settings.driverBytes().orElse(Runtime.getRuntime().maxMemory());
    // An installed Spark has a default heap of its own, and a Connect client starts no Spark.
    require(
        heap >= SMALLEST_SPARK_HEAP
            || !isPlainJvm()
            || (settings.driverMemory() == null && Site.current().sparkSubmit() != null)
            || settings.conf().containsKey("spark.remote")
            || System.getenv("SPARK_REMOTE") != null,
        "%s Spark cannot start in a heap of %d MB: it needs at least %d MB. Raise --driver-memory, to 1g for example.",
        reason,
        heap >> 20,
        SMALLEST_SPARK_HEAP >> 20);
  }

  /**
   * Whether every command must use Spark: spark-submit started this JVM, or the site has a default
   * master or a default file system that is not local.
   */
  public static boolean siteNeedsSpark() {
    return isPlainJvm() ? Site.current().needsSpark() : System.getProperty("spark.master") != null;
  }

  /** Whether Spark's driver runs, or is going to run, on a node of the cluster. */
  public static boolean inClusterMode(SparkSettings settings) {
    String usual =
        isPlainJvm()
            ? Site.current().setting(SparkSettings.DEPLOY_MODE)
            : System.getProperty(SparkSettings.DEPLOY_MODE, "");
    return settings.conf().getOrDefault(SparkSettings.DEPLOY_MODE, usual).equals("cluster");
  }

  public static boolean isPlainJvm() {
    return System.getProperty(JAR) != null;
  }
}
