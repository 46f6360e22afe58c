package rankfill.internal.spark.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.rdd.Scratch;

class ManyFittedPairsTest {
  @Test
  void pairsThatTheDriverCannotHoldAreCopiedOnRequestAndOtherwiseChecked(@TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("pairs.csv"), "1,5\n2,6\n");
    JavaSparkContext context = EntryColumns.context(Fixtures.spark());
    FittedPairs copied;
    FittedPairs checked;
    try (Scratch scratch = new Scratch()) {
      SparkEntries entries =
          SparkEntries.of(
              Fixtures.spark().read().schema("user int, item int").csv(file.toString()),
              EntryColumns.pairs("user", "item"),
              scratch);
      copied = FittedPairs.of(entries, true, 0);
      checked = FittedPairs.of(entries, false, 0);
    }
    assertThat(checked.chunks(context).count()).isEqualTo(1);
    Files.writeString(file, "1,6\n2,5\n");
    assertThat(copied.chunks(context).map(chunk -> chunk.items.get(0)).first()).isEqualTo(5L);
    assertThatThrownBy(() -> checked.chunks(context)).hasMessageContaining("has changed since");
  }
}
