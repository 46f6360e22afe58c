package rankfill.internal.spark.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.Fixtures;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Triples;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Table;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.storage.Storage;

class InputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void columnarFilesAreReadFromEverySubfolder(String format) {
    entry(1).write().format(format).save(folder + "/t");
    entry(2).write().format(format).save(folder + "/t/late/batch");
    entry(3).write().format(format).save(folder + "/t/day=1");
    assertThat(read(folder + "/t")).containsExactlyInAnyOrder("1|a|3.5", "2|a|3.5", "3|a|3.5");
    assertThat(read(folder + "/t/{late,day*}")).containsExactlyInAnyOrder("2|a|3.5", "3|a|3.5");
  }

  @Test
  void aPartitionsKeyIsAField() {
    entry(1).union(entry(2)).write().partitionBy("User").parquet(folder + "/t");
    assertThat(read(folder + "/t")).containsExactlyInAnyOrder("1|a|3.5", "2|a|3.5");
    assertThat(read(folder + "/t/*=2")).containsExactly("2|a|3.5");
  }

  @Test
  void aFileThatWasReplacedByHandIsReadDespiteItsOldChecksum() throws IOException {
    entry(1).coalesce(1).write().parquet(folder + "/old");
    entry(2).coalesce(1).write().parquet(folder + "/new");
    Files.copy(part("new"), part("old"), StandardCopyOption.REPLACE_EXISTING);
    assertThat(read(folder + "/old")).containsExactly("2|a|3.5");
    entry(1).select("User", "movie_id", "score").coalesce(1).write().csv(folder + "/text");
    Files.writeString(part("text"), "7,b,1.5\n");
    assertThat(read(folder + "/text")).containsExactly("7|b|1.5");
  }

  @Test
  void aDamagedOrMissingTableIsBadInputButAFailedTaskIsNot() throws IOException {
    Files.writeString(folder.resolve("cut.parquet"), "PAR1\0\0 and no more of it");
    assertThatThrownBy(() -> read(folder + "/cut.parquet"))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> read("table:absent")).isInstanceOf(InvalidInputException.class);
    FilterFunction<Row> failing =
        row -> {
          throw new IOException("Connection reset");
        };
    entry(1).repartition(1).filter(failing).createOrReplaceTempView("unreachable");
    assertThatThrownBy(() -> read("table:unreachable")).isInstanceOf(SparkException.class);
  }

  @Test
  void aLineBreakInQuotesSurvivesSplitting() throws IOException {
    String text = "user,item,rating,note\n" + "1,2,3,\"a\n7,8,9,b\n\"\n".repeat(900);
    assertThat(read(Files.writeString(folder.resolve("in.csv"), text).toString()))
        .hasSize(900)
        .containsOnly("1|2|3.0");
  }

  @Test
  void twinsAreFoundAcrossTasks() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "eve,1,2\n");
    Files.writeString(folder.resolve("b.csv"), "eve\u00a0,1,3\n");
    try (Input input = Input.read(Fixtures.spark(), folder.toString(), new ReadOptions())) {
      assertThat(input.summary().warnings()).singleElement().asString().contains("eve\\u00A0");
    }
  }

  @Test
  void parquetIsReadAlikeWithAndWithoutSpark() {
    entry(1)
        .union(entry(2))
        .selectExpr("User", "movie_id", "score liked")
        .coalesce(1)
        .write()
        .parquet(folder + "/flat");
    InputFiles flat = InputFiles.of(Storage.LOCAL, folder + "/flat", new ReadOptions());
    try (Input input = Input.read(Fixtures.spark(), flat.path(), flat.options())) {
      InputSummary local = ParquetFiles.entries(flat, 2, share -> {}).orElseThrow().summary();
      assertThat(local.message()).isEqualTo(input.summary().message()).contains("2 entries");
      assertThat(local.warnings()).isEqualTo(input.summary().warnings());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void partitionsKeepTheirIdsAsWritten(String format) throws IOException {
    entry(1).drop("movie_id").coalesce(1).write().format(format).save(folder + "/one");
    for (String item : List.of("a/item=007", "a/item=7", "b/item=caf%C3%A9", "b/item=a+b%2Fc")) {
      Files.copy(part("one"), Files.createDirectories(folder.resolve(item)).resolve("part"));
    }
    assertThat(read(folder + "/a")).containsExactlyInAnyOrder("1|007|3.5", "1|7|3.5");
    assertThat(read(folder + "/b")).containsExactlyInAnyOrder("1|café|3.5", "1|a+b/c|3.5");
  }

  @Test
  void aFailedChecksumIsRefusedByBothReaders() throws IOException {
    Fixtures.spark()
        .sql("select 1 user, 'the item' item, 2 rating")
        .write()
        .option("compression", "none")
        .parquet(folder + "/t");
    String bytes = Files.readString(part("t"), StandardCharsets.ISO_8859_1);
    Path bad = folder.resolve("bad.parquet");
    Files.writeString(bad, bytes.replace("the item", "bad item"), StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> read(bad.toString()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("fails its checksum");
    InputFiles files = InputFiles.of(Storage.LOCAL, bad.toString(), new ReadOptions());
    assertThatThrownBy(
            () ->
                SparkTable.of(Fixtures.spark(), Storage.LOCAL, files.path(), files)
                    .read(Dataset::collectAsList))
        .isInstanceOf(InvalidInputException.class);
  }

  @Test
  void sparksTimestampsDecimalsAndListsAreReadWithoutIt() {
    Fixtures.spark()
        .sql(
            "select cast(7 as decimal(30, 0)) user, array('a', 'b') items, true liked, timestamp_seconds(86400.5) at")
        .write()
        .parquet(folder + "/t");
    ReadOptions options = new ReadOptions();
    options.timeCol = "at";
    InputFiles files = InputFiles.of(Storage.LOCAL, folder + "/t", options);
    Chunk chunk = ParquetFiles.entries(files, 1, share -> {}).orElseThrow().chunks().get(0);
    assertThat(chunk.users.get(0) + " " + chunk.items.get(1)).isEqualTo("7 b");
    assertThat(chunk.entries.time(1)).isEqualTo(86_400.5);
  }

  @Test
  void aFileThatLacksAFieldIsNamed() {
    entry(1).write().parquet(folder + "/t/a");
    entry(2).withColumnRenamed("score", "stars").write().parquet(folder + "/t/b");
    assertThatThrownBy(() -> read(folder + "/t"))
        .hasMessageContainingAll("t/b/part", "no column \"score\"");
  }

  @Test
  void withoutDeltaItsTablesAndTheirFilesAreRefused() throws IOException {
    entry(1).write().partitionBy("User").parquet(folder + "/t");
    Files.createDirectory(folder.resolve("t/_delta_log"));
    for (String path : List.of("/t", "/t/*/*.parquet", "/t/User=1", "")) {
      assertThatThrownBy(() -> read(folder + path))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("is a Delta table, whose files include deleted rows");
    }
  }

  @Test
  void aTableOfAttributesComesAlikeFromTextAndParquet() throws IOException {
    Fixtures.spark()
        .sql("select 7 id, 1.5d size, array('a', 'b') tags")
        .write()
        .parquet(folder + "/t");
    String text =
        Files.writeString(folder.resolve("t.csv"), "id,size,tags\n7,1.5,a|b\n").toString();
    for (Table table :
        List.of(
            Tables.read(Fixtures.spark(), folder + "/t", false),
            Tables.open(Fixtures.spark(), text).collect(),
            Table.read(Table.files(Storage.LOCAL, folder + "/t"), false).orElseThrow())) {
      assertThat(table.fieldNames()).containsExactly("size", "tags");
      assertThat(table.rows().get(0).id()).isEqualTo(7L);
      assertThat(table.rows().get(0).cells()).containsExactly("1.5", "a|b");
    }
  }

  private static Dataset<Row> entry(long user) {
    return Fixtures.frame(
        "score float, movie_id string, User long",
        RowFactory.create(3.5f, "a", user),
        RowFactory.create(null, "b", user));
  }

  private Path part(String name) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(name))) {
      return files
          .filter(f -> f.getFileName().toString().startsWith("part"))
          .findFirst()
          .orElseThrow();
    }
  }

  private static List<String> read(String path) {
    try (Input input = Input.read(Fixtures.spark(), path, new ReadOptions())) {
      List<String> lines = new ArrayList<>();
      for (Chunk chunk : Envelope.collect(input.chunks())) {
        Triples entries = chunk.entries;
        for (int e = 0; e < entries.size(); e++) {
          String line =
              "%s|%s|%s|%s"
                  .formatted(
                      chunk.users.get(entries.user(e)),
                      chunk.items.get(entries.item(e)),
                      entries.value(e),
                      (double) entries.weight(e));
          lines.add(line.replaceFirst("\\|1.0$", ""));
        }
      }
      return lines;
    }
  }
}
