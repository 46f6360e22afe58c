package rankfill.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicSessionsTest {
  @ParameterizedTest
  @CsvSource({
    "db.t, '', '', false",
    "db.t, spark.sql.catalogImplementation, hive, true",
    "lake.db.t, spark.sql.catalog.lake, org.apache.iceberg.spark.SparkCatalog, true",
    "db.t, spark.sql.catalog.lake, org.apache.iceberg.spark.SparkCatalog, false",
    "t, spark.sql.defaultCatalog, lake, true",
    "spark_catalog.db.t, spark.sql.defaultCatalog, lake, false",
    "t, spark.sql.catalog.spark_catalog, org.apache.spark.sql.delta.catalog.DeltaCatalog, false"
  })
  void onlyACatalogOutsideTheSessionKeepsATable(
      String table, String key, String value, boolean kept) {
    assertThat(ClassicSessions.outlivesSession(table, asked -> asked.equals(key) ? value : ""))
        .isEqualTo(kept);
  }
}
