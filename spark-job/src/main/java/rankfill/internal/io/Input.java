package rankfill.internal.io;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import rankfill.internal.store.Location;

/**
 * An input that has been read and cached.
 *
 * @param frame the columns user, item, rating and weight, in the input's order
 * @param detected what it was read as, in words
 */
public record Input(
    Dataset<Row> frame, String detected, long entries, List<String> warnings, Runnable release)
    implements AutoCloseable {
  /** The prefix of a catalog table's name. */
  public static final String TABLE = "table:";

  /** Reads a Hadoop path, folder or glob, or {@code table:NAME}. */
  public static Input read(SparkSession spark, String path, ReadOptions options) {
    if (path.startsWith(TABLE)) {
      require(options.format == null || !options.strict, "--format does not apply to a table.");
      return TableInput.read(
          spark,
          path,
          "a catalog table",
          () -> spark.table(path.substring(TABLE.length())),
          options);
    }
    Configuration hadoop = spark.sparkContext().hadoopConfiguration();
    List<FileStatus> files = Sources.files(path, hadoop);
    Format format =
        options.format != null ? options.format : Sources.columnar(files.get(0), hadoop);
    if (format != Format.PARQUET && format != Format.ORC) {
      return TextInput.read(spark, path, files, options);
    }
    Location location = Location.of(path, hadoop);
    return TableInput.read(
        spark,
        path,
        format == Format.ORC ? "ORC" : "Parquet",
        () ->
            spark
                .read()
                .format(format.name().toLowerCase(Locale.ROOT))
                .load(
                    files.get(0).getPath().toString().startsWith(location.path().toString())
                        ? location.literal()
                        : path),
        options);
  }

  @Override
  public void close() {
    release.run();
  }
}
