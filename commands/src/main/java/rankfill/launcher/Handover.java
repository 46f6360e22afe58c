package rankfill.launcher;

import java.util.Objects;

/**
 * Internal: unwinds a command in the launcher's plain JVM, so that {@link Launcher} can run it
 * again in a JVM that has Spark or another heap. It is an error so that no command catches it.
 */
public final class Handover extends Error {
  private static final long serialVersionUID = 1;

  /** The system property, set in the plain JVM alone, that holds the path of rankfill.jar. */
  static final String JAR = "rankfill.launcher.jar";

  final SparkSettings settings;
  final boolean toSpark;

  private Handover(SparkSettings settings, boolean toSpark) {
    super(null, null, false, false);
    this.settings = settings;
    this.toSpark = toSpark;
  }

  /** Returns only in a JVM that can start Spark. Call it before any Spark class is touched. */
  public static void toSpark(SparkSettings settings) {
    if (isPlainJvm()) {
      throw new Handover(settings, true);
    }
  }

  /** Returns only if the launcher need not start a JVM with the heap that the settings ask for. */
  public static void resize(SparkSettings settings) {
    String memory = settings.driverMemory();
    if (isPlainJvm()
        && memory != null
        && !Objects.equals(memory, System.getProperty("spark.driver.memory"))) {
      throw new Handover(settings, settings.master() != null || !settings.conf().isEmpty());
    }
  }

  /**
   * Whether every command must use Spark: spark-submit started this JVM, or the site has a default
   * master or a default file system that is not local.
   */
  public static boolean siteNeedsSpark() {
    return isPlainJvm() ? Site.current().needsSpark() : System.getProperty("spark.master") != null;
  }

  static boolean isPlainJvm() {
    return System.getProperty(JAR) != null;
  }
}
