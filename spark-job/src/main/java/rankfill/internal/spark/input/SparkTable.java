package rankfill.internal.spark.input;

import static rankfill.core.internal.Checks.require;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.PartitionFields;
import rankfill.internal.read.TypedRows;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;
import scala.collection.Seq;

/**
 * A table that Spark SQL reads. Spark Connect's client uses this too, so it has no RDD and no
 * Hadoop class.
 *
 * @param kind what it is, in words
 */
public record SparkTable(String path, String kind, Supplier<Dataset<Row>> open) {
  /**
   * Options for Spark's readers and writers that switch off local checksum files, which go stale
   * when someone replaces a file, and cannot be named after a file with a colon.
   */
  public static final Map<String, String> NO_CHECKSUM_FILES =
      Map.of(
          "fs.file.impl",
          "org.apache.hadoop.fs.RawLocalFileSystem",
          "fs.file.impl.disable.cache",
          "true");

  /** How the readers of Parquet and ORC speak of a file that is not theirs, or is damaged. */
  private static final Pattern DAMAGE =
      Pattern.compile(
          "not a Parquet file|Malformed ORC|corrupt|ParquetDecodingException|FileFormatException|SchemaColumnConvertNotSupported|InvalidProtocolBuffer|TProtocolException|can not read class|FileNotFoundException");

  /** How Spark and Delta say that a session lacks Delta, or its settings. */
  private static final Pattern NO_DELTA =
      Pattern.compile("DATA_SOURCE_NOT_FOUND|DELTA_CONFIGURE_SPARK_SESSION");

  /** The table in some Parquet, ORC or Delta files, or without files, {@code table:NAME}. */
  public static SparkTable of(
      SparkSession spark, Storage storage, String path, @Nullable InputFiles input) {
    if (input == null) {
      return new SparkTable(
          path, "a catalog table", () -> spark.table(path.substring(InputFiles.TABLE.length())));
    }
    Location root = storage.locate(input.path());
    if (input.columnar() == Format.DELTA) {
      return new SparkTable(input.path(), "a Delta table", () -> delta(spark, root));
    }
    boolean orc = input.columnar() == Format.ORC;
    return new SparkTable(
        input.path(),
        orc ? "ORC" : "Parquet",
        () -> load(spark, root, input, orc ? "orc" : "parquet"));
  }

  private static Dataset<Row> delta(SparkSession spark, Location folder) {
    try {
      Dataset<Row> data = spark.read().format("delta").load(folder.qualified());
      data.schema(); // Under Spark Connect, nothing is looked up until now.
      return data;
    } catch (Exception e) { // Spark throws checked exceptions without declaring them.
      require(
          !NO_DELTA.matcher(String.valueOf(e.getMessage())).find(),
          "%s is a Delta table, whose files include deleted rows, and this Spark session has no Delta. Add its library, with spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension and spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog, or export the rows to Parquet.",
          folder);
      throw e;
    }
  }

  /**
   * Given a folder, Spark reads the files at its top or the partitions below it, and drops all else
   * without a word. So it is given a folder only if nothing else is there.
   */
  private static Dataset<Row> load(
      SparkSession spark, Location root, InputFiles input, String format) {
    DataFrameReader reader =
        spark
            .read()
            .format(format)
            .options(NO_CHECKSUM_FILES)
            .option("parquet.page.verify-checksum.enabled", true);
    PartitionFields partitions = PartitionFields.of(input.files());
    Location base = partitions.base();
    String[] paths =
        input.files().stream().map(file -> literal(file.location())).toArray(String[]::new);
    if (base == null) {
      return reader.option("recursiveFileLookup", true).load(paths);
    }
    return base.equals(root)
        ? withKeysAsWritten(reader, partitions, literal(root))
        : withKeysAsWritten(reader.option("basePath", base.qualified()), partitions, paths);
  }

  /** Left to itself, Spark reads item=007 as the number 7, and item=caf%C3%A9 as "cafÃ©". */
  private static Dataset<Row> withKeysAsWritten(
      DataFrameReader reader, PartitionFields partitions, String... paths) {
    Dataset<Row> data = reader.load(paths);
    List<String> keys = partitions.keys();
    List<String> texts =
        IntStream.range(0, keys.size()).filter(partitions::isText).mapToObj(keys::get).toList();
    if (texts.isEmpty()) {
      return data;
    }
    StructType schema = new StructType();
    for (StructField field : data.schema().fields()) {
      schema =
          texts.contains(field.name())
              ? schema.add(field.name(), DataTypes.StringType)
              : schema.add(field);
    }
    data = reader.schema(schema).load(paths);
    for (String key : texts) {
      Map<String, String> mended = new HashMap<>();
      for (List<String> values : partitions.written()) {
        String written = values.get(keys.indexOf(key));
        String misread = PartitionFields.unescaped(written, StandardCharsets.ISO_8859_1);
        mended.put(misread, PartitionFields.unescaped(written, StandardCharsets.UTF_8));
        mended.remove(misread, misread);
      }
      data = mended.isEmpty() ? data : data.na().replace(key, mended);
    }
    return data;
  }

  /** The path for Spark's readers, which would take some characters in it for a pattern. */
  private static String literal(Location location) {
    return location.qualified().replaceAll("[\\\\{}\\[\\]*?]", "\\\\$0");
  }

  /** Gives the fields their roles. */
  public TypedRows reader(Dataset<Row> data, ReadOptions options) {
    return new TypedRows(
        path,
        kind,
        List.of(data.columns()),
        () -> data.takeAsList(TypedRows.SAMPLE_ROWS).stream().map(SparkTable::cells).toList(),
        options);
  }

  /** The fields that a reader needs, the user and the item first. */
  public static List<StructField> fields(Dataset<Row> data, TypedRows reader) {
    StructField[] all = data.schema().fields();
    return Arrays.stream(reader.fields()).mapToObj(field -> all[field]).toList();
  }

  public static Dataset<Row> select(Dataset<Row> data, List<StructField> fields) {
    return data.select(
        fields.stream()
            .map(field -> data.col("`" + field.name().replace("`", "``") + "`"))
            .toArray(Column[]::new));
  }

  /** A row's cells, with a {@link List} for an array. */
  public static @Nullable Object[] cells(Row row) {
    @Nullable Object[] cells = new Object[row.length()];
    for (int field = 0; field < cells.length; field++) {
      Object cell = row.get(field);
      cells[field] = cell instanceof Seq<?> ? row.getList(field) : cell;
    }
    return cells;
  }

  /** Works on the table. A missing or damaged one is bad input; a lost executor is not. */
  public <R> R read(Function<Dataset<Row>, R> work) {
    try {
      return work.apply(open.get());
    } catch (Exception e) { // Spark throws checked exceptions without declaring them.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (!(e instanceof InvalidInputException)
            && (cause instanceof AnalysisException || DAMAGE.matcher(cause.toString()).find())) {
          throw new InvalidInputException(
              "Cannot read " + path + " as " + kind + ": " + Failures.rootMessage(e), e);
        }
      }
      throw e;
    }
  }
}
