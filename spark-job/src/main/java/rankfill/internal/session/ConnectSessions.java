package rankfill.internal.session;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.connect.SessionStorage;
import rankfill.internal.connect.SessionTables;
import rankfill.internal.local.LocalBackend;
import rankfill.internal.local.NeedsSpark;
import rankfill.internal.storage.Storage;
import rankfill.launcher.SparkSessions.Job;
import rankfill.launcher.SparkSettings;

/** Runs a command in a Spark Connect client, on the files and tables of its server. */
final class ConnectSessions {
  private static final String REMOTE = "spark.remote";
  private static final String API_MODE = "spark.api.mode";
  private static final String CLASSIC =
      "Run it on classic Spark, through spark-submit or on Databricks' dedicated compute";

  private ConnectSessions() {}

  /** Whether the session that is running, or else the one that would be started, is Connect's. */
  static boolean inUse(SparkSettings settings) {
    SparkSession running = running();
    return !hasClass("org/apache/spark/SparkEnv")
        || settings.conf().containsKey(REMOTE)
        || (running != null
            ? running.getClass().getName().contains(".connect.")
            : System.getProperty(REMOTE) != null);
  }

  /**
   * Uses the session that is running, or else the environment's. Only one that was opened here, to
   * an address in the settings, is closed afterwards.
   */
  static void run(Job job, SparkSettings settings) throws IOException {
    SparkSession running = running();
    check(job, settings, running != null);
    String address =
        running != null ? null : settings.conf().getOrDefault(REMOTE, System.getProperty(REMOTE));
    SparkSession session = running != null ? running : open(address);
    Storage storage = new SessionStorage(session);
    try (LocalBackend backend =
        new LocalBackend(storage, new SessionTables(session, storage), job.messages(), job.out())) {
      settings
          .conf()
          .forEach(
              (key, value) -> {
                if (!key.equals(REMOTE)) {
                  session.conf().set(key, value);
                }
              });
      job.work().run(backend);
    } catch (NeedsSpark e) {
      throw new InvalidInputException(
          String.valueOf(e.getMessage()).replace("--driver-memory", "Java's -Xmx")
              + " Under Spark Connect the client does the work of a command. "
              + CLASSIC
              + ", where the executors share it.",
          e);
    } finally {
      if (address != null) {
        session.stop();
      }
    }
  }

  private static void check(Job job, SparkSettings settings, boolean running) {
    require(
        !running || !settings.conf().containsKey(REMOTE),
        "%s cannot change the Spark session that is already running.",
        REMOTE);
    require(
        running || hasClass("org/apache/spark/sql/connect/client/SparkConnectClient"),
        "%s needs Spark Connect's JVM client, spark-connect-client-jvm, on the class path.",
        REMOTE);
    require(
        settings.master() == null,
        "Spark Connect takes no --master. Name the server with --conf %s=sc://HOST:PORT.",
        REMOTE);
    require(
        settings.driverMemory() == null,
        "--driver-memory cannot resize a running JVM; start Spark Connect's client with Java's -Xmx.");
    require(
        !job.needsExecutors() && !settings.conf().containsKey("spark.rankfill.layout"),
        "--engine spark and spark.rankfill.layout need RDDs, which Spark Connect does not offer. %s, or leave them out to work on the client.",
        CLASSIC);
  }

  /**
   * For an address that it has seen, {@code getOrCreate} would give the session that was closed.
   */
  private static SparkSession open(@Nullable String address) {
    SparkSession.Builder builder = SparkSession.builder().config(API_MODE, "connect");
    return address == null ? builder.getOrCreate() : builder.remote(address).create();
  }

  private static @Nullable SparkSession running() {
    if (SparkSession.getActiveSession().isDefined()) {
      return SparkSession.getActiveSession().get();
    }
    return SparkSession.getDefaultSession().isDefined()
        ? SparkSession.getDefaultSession().get()
        : null;
  }

  private static boolean hasClass(String name) {
    return SparkSession.class.getResource("/" + name + ".class") != null;
  }
}
