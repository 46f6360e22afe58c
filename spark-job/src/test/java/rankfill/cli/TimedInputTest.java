package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;
import rankfill.core.internal.data.Triples;
import rankfill.internal.spark.frame.Chunker;
import rankfill.internal.spark.frame.EntryColumns;

class TimedInputTest {
  @TempDir Path folder;

  @Test
  void theHoldoutIsTheFutureOnBothBackendsWhateverTheOrderOfRows() throws IOException {
    // The last 4 of 20 days have ratings of 5 and the others of 1, so the test error is 4.
    List<String> lines = new ArrayList<>();
    for (int e = 0; e < 400; e++) {
      String day =
          LocalDate.of(2024, 3, 1 + e / 20).format(DateTimeFormatter.ofPattern("dd/MM/uuuu"));
      lines.add(e % 23 + "," + e % 19 + "," + (e < 320 ? 1 : 5) + "," + day);
    }
    Path input = folder.resolve("r.csv");
    Object[] fit = {
      "fit",
      "--input",
      input,
      "--output",
      folder.resolve("m"),
      "--overwrite",
      "--json",
      "--time-col",
      4,
      "--holdout",
      0.19,
      "--rank",
      0
    };
    Files.write(input, lines);
    Cli local = Cli.succeed(fit);
    Collections.shuffle(lines, new Random(1));
    Files.write(input, lines);
    for (Cli run : List.of(local, Cli.succeedOnSpark(fit))) {
      JsonNode summary = run.json();
      assertThat(run.err()).contains("latest 80 entries (20.0%), from 2024-03-17 on");
      assertThat(summary.get("entries").asInt()).isEqualTo(320);
      assertThat(summary.at("/test/rmse").asDouble()).isBetween(3.999, 4.001);
    }
  }

  @Test
  void everyPairOfTheExclusionsIsLeftOut() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("l.csv"), "user,item,rating\na,x,1\nb,y,1\nb,z,1\na,y,-1\n");
    Path model = folder.resolve("m");
    Cli.succeed("fit", "--implicit", "--input", log, "--output", model);
    assertThat(
            Cli.succeed(
                    "recommend", "--model", model, "--exclude", log, "--top", 3, "--output", "-")
                .rows())
        .filteredOn(row -> row.get(0).equals("a"))
        .extracting(row -> row.get(1))
        .containsExactly("z");
  }

  @Test
  void aTestThatRepeatsTheTrainingPairsOrAFitOfOneUserIsDoubted() throws IOException {
    Path train = Files.writeString(folder.resolve("a.csv"), "1,1,4\n1,2,3\n1,3,5\n1,4,1\n1,5,2\n");
    Path test = Files.writeString(folder.resolve("b.csv"), "1,1,4\n1,2,3\n1,6,5\n");
    Cli fit =
        Cli.succeed(
            "fit", "--input", train, "--test", test, "--output", folder.resolve("m"), "--json");
    assertThat(fit.json().get("warnings").toString())
        .contains("2 of 3 test pairs are also training pairs", "has only one user");
  }

  @Test
  void aDataFramesTimesOfAnyTypeAndItsDislikesAreRead() {
    Dataset<Row> data =
        Fixtures.frame(
                "u int, i int, w double, text string",
                RowFactory.create(1, 1, 2.0, "02/01/1970"),
                RowFactory.create(1, 2, 0.0, "02/01/1970"),
                RowFactory.create(2, 1, -1.0, "13/01/1970"),
                RowFactory.create(2, 2, 1.0, null))
            .selectExpr("*", "to_date(text, 'dd/MM/yyyy') as day")
            .selectExpr(
                "*", "86400 * unix_date(day) as number", "cast(day as timestamp_ntz) as local")
            .selectExpr("*", "timestamp_seconds(number) as stamp")
            .coalesce(1);
    for (String time : List.of("text", "day", "number", "local", "stamp")) {
      Triples read =
          Chunker.chunks(data, new EntryColumns("u", "i", null, "w", time, true)).first().entries;
      assertThat(new double[] {read.time(0), read.time(1), read.time(2)})
          .as(time)
          .containsExactly(86_400, 12 * 86_400, Triples.NO_TIME);
      assertThat(read.disliked(1)).isTrue();
    }
    assertThatThrownBy(
            () ->
                Chunker.chunks(
                    data.where("u = 1"), new EntryColumns("u", "i", null, null, "text", true)))
        .hasMessageContainingAll("02/01/1970", "to_timestamp");
  }
}
