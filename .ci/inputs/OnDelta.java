import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.apache.spark.sql.SparkSession;
import rankfill.cli.Shell;

/** Fits a table that Delta Lake has written and overwritten, and expects only its live rows. */
public final class OnDelta {
  public static void main(String[] args) throws Exception {
    String table = args[0] + "/ratings";
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", 1)
            .config("spark.sql.warehouse.dir", args[0] + "/warehouse")
            .config("spark.databricks.delta.snapshotPartitions", 1)
            .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
            .config(
                "spark.sql.catalog.spark_catalog",
                "org.apache.spark.sql.delta.catalog.DeltaCatalog")
            .getOrCreate()) {
      for (int rows : new int[] {300, 200}) {
        spark
            .range(rows)
            .selectExpr(
                "id % 20 user",
                "id % 23 item", "id % 5 rating", "timestamp_seconds(1700000000 + id) at")
            .write()
            .format("delta")
            .mode("overwrite")
            .save(table);
      }
      expect(0, "Read 200 entries from " + table + ": a Delta table", table, args[0] + "/model");
      expect(2, "whose files include deleted rows", table + "/*.parquet", args[0] + "/other");
    }
    System.out.println("Only the live rows were read.");
  }

  private static void expect(int status, String words, String input, String model) {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(said, true, StandardCharsets.UTF_8);
    String[] command = {
      "fit", "--input", input, "--time-col", "at", "--rank", "0", "--output", model
    };
    if (Shell.run(command, out, out) != status
        || !said.toString(StandardCharsets.UTF_8).contains(words)) {
      throw new AssertionError(
          "Expected exit " + status + " and \"" + words + "\", but got:\n" + said);
    }
  }
}
