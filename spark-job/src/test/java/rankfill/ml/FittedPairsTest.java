package rankfill.ml;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;

/** {@code rankingLength} leaves out the pairs that were fitted, whatever became of their table. */
class FittedPairsTest {
  @TempDir Path folder;

  @Test
  void listsDoNotDependOnTheTrainingTableOrOnMemory() throws IOException {
    Path file = Files.writeString(folder.resolve("pairs.csv"), "u1,1,5\nu1,2,3\nu2,2,4\nu2,3,1\n");
    Dataset<Row> table =
        Fixtures.spark().read().schema("user string, item int, rating double").csv(file.toString());
    MatrixCompletionModel model = new MatrixCompletion().setMaxIter(1).fit(table);
    Files.writeString(file, "u1,3,5\nu1,2,3\nu2,2,4\nu2,1,1\n");
    Dataset<Row> test =
        Fixtures.spark().sql("select * from values ('u1', 3), ('u2', 1) t(user, item)");

    // Each user has one item left, and that is the one to find. Items go by their indices.
    List<String> expected = List.of("u1 [2.0] [2.0]", "u2 [0.0] [0.0]");
    assertThat(lists(model.setRankingLength(3), test)).isEqualTo(expected);
    String path = folder.resolve("model").toString();
    model.save(path);
    assertThat(lists(MatrixCompletionModel.load(path), test)).isEqualTo(expected);

    model.clear(model.rankingLength());
    model.write().overwrite().save(path);
    assertThat(folder.resolve("model/fittedPairs.parquet")).doesNotExist();
  }

  private static List<String> lists(MatrixCompletionModel model, Dataset<Row> test) {
    return model.transform(test).collectAsList().stream()
        .map(row -> row.get(0) + " " + row.getList(1) + " " + row.getList(2))
        .sorted()
        .toList();
  }
}
