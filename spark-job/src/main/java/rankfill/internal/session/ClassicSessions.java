package rankfill.internal.session;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import rankfill.core.InvalidInputException;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.spark.SparkBackend;
import rankfill.internal.spark.rdd.DriverOnlyFiles;
import rankfill.internal.spark.rdd.KryoRegistration;
import rankfill.internal.storage.Storage;
import rankfill.launcher.SparkSessions.Job;
import rankfill.launcher.SparkSettings;

/** Runs a command on a classic Spark session. */
final class ClassicSessions {
  private static final String CATALOG_KIND = "spark.sql.catalogImplementation";
  private static final String SESSION_CATALOG = "spark_catalog";
  private static final String HADOOP = "spark.hadoop.";

  private ClassicSessions() {}

  /** Uses the session that is running, or else starts one and stops it afterwards. */
  static void run(Job job, SparkSettings settings) throws IOException {
    boolean own =
        SparkSession.getActiveSession().isEmpty() && SparkSession.getDefaultSession().isEmpty();
    require(
        own || settings.master() == null,
        "--master cannot change the Spark session that is already running.");
    require(
        settings.driverMemory() == null
            || settings.driverMemory().equals(System.getProperty("spark.driver.memory")),
        "--driver-memory cannot resize a running JVM; give it to the launcher or to spark-submit.");
    SparkConf conf = new SparkConf(own);
    settings.conf().forEach(conf::set);
    if (settings.master() != null) {
      conf.setMaster(settings.master());
    }
    if (own) {
      conf.setIfMissing("spark.master", "local[*]").setIfMissing("spark.app.name", "Rankfill");
      chooseCatalog(job.tables(), conf);
      KryoRegistration.addTo(conf);
    }
    SparkSession session = SparkSession.builder().config(conf).getOrCreate();
    try (Backend<?, ?> backend = SparkBackend.on(session, job.messages(), job.out())) {
      job.work().run(backend);
    } catch (Exception e) { // Spark throws checked exceptions without declaring them.
      InvalidInputException unshared =
          session.sparkContext().isLocal() ? null : DriverOnlyFiles.behind(e);
      if (unshared != null) {
        unshared.addSuppressed(e);
        throw unshared;
      }
      throw e;
    } finally {
      if (own) {
        session.stop();
      }
    }
  }

  /** The site's file systems, before there is a session. */
  static Storage storage(SparkSettings settings) {
    SparkConf conf = new SparkConf();
    settings.conf().forEach(conf::set);
    Configuration hadoop = new Configuration();
    for (var setting : conf.getAllWithPrefix(HADOOP)) {
      hadoop.set(setting._1(), setting._2());
    }
    return new HadoopStorage(hadoop);
  }

  /** Tables come from Hive's metastore if Spark has Hive, as they do in Spark's own shells. */
  private static void chooseCatalog(Map<String, String> tables, SparkConf conf) {
    for (Map.Entry<String, String> path : tables.entrySet()) {
      if (ClassicSessions.class.getResource("/org/apache/hadoop/hive/conf/HiveConf.class")
          != null) {
        conf.setIfMissing(CATALOG_KIND, "hive");
      }
      String table = path.getValue().substring(Output.TABLE.length());
      require(
          outlivesSession(table, key -> conf.get(key, "")),
          "%s %s needs a catalog that outlives this command, and Spark has only one in memory. Run through a spark-submit with Hive, name a catalog that is set up with --conf spark.sql.catalog.NAME=..., or use Parquet files.",
          path.getKey(),
          path.getValue());
    }
  }

  /**
   * Whether a table's catalog is kept outside the session.
   *
   * @param setting gives a Spark setting, or nothing if it is unset
   */
  static boolean outlivesSession(String table, UnaryOperator<String> setting) {
    String first = table.split("\\.", -1)[0].replace("`", "");
    boolean named =
        table.contains(".")
            && (first.equals(SESSION_CATALOG)
                || !setting.apply("spark.sql.catalog." + first).isEmpty());
    String catalog = named ? first : setting.apply("spark.sql.defaultCatalog");
    String plugin = setting.apply("spark.sql.catalog." + SESSION_CATALOG);
    // Delta's catalog keeps its tables in the session's.
    return !(catalog.isEmpty() || catalog.equals(SESSION_CATALOG))
        || !(plugin.isEmpty() || plugin.endsWith(".DeltaCatalog"))
        || setting.apply(CATALOG_KIND).toLowerCase(Locale.ROOT).equals("hive");
  }
}
