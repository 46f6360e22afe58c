package rankfill.internal.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.Fixtures;
import rankfill.internal.parquet.ParquetField.ValueType;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;

/** Rankfill's Parquet against Spark's, in both directions. */
class SparkParquetTest {
  /** Few and many distinct values, nulls, and empty and missing lists. */
  private static final Dataset<Row> TABLE =
      Fixtures.spark()
          .range(0, 3000, 1, 1)
          .selectExpr(
              "if(id % 11 = 0, null, hash(id)) as int",
              "xxhash64(id) as long",
              "float(id % 5) as float",
              "sin(id) as double",
              "if(id % 7 = 0, null, concat('é', id)) as text",
              "string(id % 3) as word",
              "if(id % 13 = 0, null, slice(array(cos(id), 0d, id / 3), 1, int(id % 4))) as list");

  private static final List<List<Object>> ROWS = cells(TABLE);
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "snappy, v1, true, false", "none, v1, false, true", "gzip, v2, true, false",
    "zstd, v2, false, false", "lz4, v1, true, true", "lz4_raw, v2, false, true"
  })
  void readsWhatSparkWrote(String codec, String pages, boolean dictionary, boolean legacy)
      throws IOException {
    SparkSession spark = Fixtures.spark().newSession();
    spark.conf().set("spark.sql.parquet.writeLegacyFormat", legacy);
    spark
        .createDataFrame(TABLE.collectAsList(), TABLE.schema())
        .coalesce(1)
        .write()
        .option("compression", codec)
        .option("parquet.writer.version", pages)
        .option("parquet.enable.dictionary", dictionary)
        .option("parquet.enable.bytestreamsplit", !dictionary)
        .option("parquet.page.size", 2000)
        .option("parquet.block.size", 40_000)
        .parquet(folder + "/table");
    List<List<Object>> rows = new ArrayList<>();
    try (ParquetReader file = new ParquetReader(part())) {
      assertThat(file.rowGroups()).isGreaterThan(1);
      for (int group = 0; group < file.rowGroups(); group++) {
        int first = rows.size();
        IntStream.range(0, file.rows(group)).forEach(row -> rows.add(new ArrayList<>()));
        for (ParquetField field : file.fields()) {
          FieldValues values = file.read(group, field);
          for (int row = 0; row < values.rows(); row++) {
            rows.get(first + row).add(field.isList() ? list(values, row) : values.get(row));
          }
        }
      }
    }
    assertThat(rows).isEqualTo(ROWS);
  }

  @Test
  void typesWithAnotherMeaningAreNotTakenForNumbers() throws IOException {
    Fixtures.spark()
        .sql("select date '2020-01-01' a, 1.5 b, now() c, struct(1, 2) d, x'00' e, true f, 7s g")
        .write()
        .parquet(folder + "/table");
    try (ParquetReader file = new ParquetReader(part())) {
      assertThat(file.cells(0, file.fields().get(0), 1)).containsExactly(LocalDate.of(2020, 1, 1));
      assertThat(file.cells(0, file.fields().get(1), 1)).containsExactly(new BigDecimal("1.5"));
      assertThat(file.fields().subList(3, 5))
          .extracting(ParquetField::type)
          .containsOnly(ValueType.OTHER);
      assertThat(file.read(0, ParquetField.of("g", ValueType.INT)).get(0)).isEqualTo(7);
      assertThatThrownBy(() -> file.read(0, ParquetField.of("a", ValueType.INT)))
          .hasMessageContaining("no field a of the right type");
    }
  }

  @Test
  void sparkReadsRows() throws IOException {
    List<ParquetField> fields =
        List.of(
            ParquetField.of("int", ValueType.INT),
            ParquetField.of("long", ValueType.LONG),
            ParquetField.of("float", ValueType.FLOAT),
            ParquetField.of("double", ValueType.DOUBLE),
            ParquetField.of("text", ValueType.STRING));
    Location file = new LocalLocation(folder.resolve("rows.parquet"));
    try (RowWriter writer = new RowWriter(file, fields)) {
      for (int copy = 0; copy < 100; copy++) {
        for (List<Object> row : ROWS) {
          writer.add(row.subList(0, 5).toArray());
        }
      }
    }
    Dataset<Row> counted =
        Fixtures.spark()
            .read()
            .parquet(file.qualified())
            .groupBy("int", "long", "float", "double", "text")
            .count()
            .filter("count = 100")
            .drop("count");
    assertThat(new HashSet<>(cells(counted)))
        .isEqualTo(new HashSet<>(ROWS.stream().map(row -> row.subList(0, 5)).toList()));
  }

  @Test
  void sparkReadsListsThatSpanPages() throws IOException {
    int[] starts = {0, 0, 40_000, 40_001, 40_001, 90_000};
    int[] numbers = IntStream.range(0, 90_000).toArray();
    FieldValues lists = new FieldValues(numbers, starts);
    Location file = new LocalLocation(folder.resolve("lists.parquet"));
    List<ParquetField> fields = List.of(ParquetField.listOf("list", ValueType.INT));
    try (ParquetWriter writer = new ParquetWriter(file, fields, ParquetWriter.Style.FACTORS)) {
      writer.write(List.of(lists));
    }
    assertThat(cells(Fixtures.spark().read().parquet(file.qualified())))
        .isEqualTo(IntStream.range(0, 5).mapToObj(row -> List.of(list(lists, row))).toList());
  }

  private Location part() {
    return new LocalLocation(
        folder
            .resolve("table")
            .toFile()
            .listFiles((in, name) -> name.startsWith("part-"))[0]
            .toPath());
  }

  private static List<Object> list(FieldValues values, int row) {
    return IntStream.range(values.start(row), values.start(row + 1))
        .mapToObj(index -> Array.get(values.array(), index))
        .toList();
  }

  /** Spark's reading of a table, with a missing list as an empty one. */
  private static List<List<Object>> cells(Dataset<Row> table) {
    List<List<Object>> rows = new ArrayList<>();
    for (Row row : table.collectAsList()) {
      Object[] cells = new Object[row.size()];
      for (int k = 0; k < cells.length; k++) {
        boolean isList = table.columns()[k].equals("list");
        cells[k] = !isList ? row.get(k) : row.isNullAt(k) ? List.of() : List.copyOf(row.getList(k));
      }
      rows.add(Arrays.asList(cells));
    }
    return rows;
  }
}
