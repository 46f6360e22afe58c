package rankfill.internal.spark.rdd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriverOnlyFilesTest {
  @Test
  void aMissingFileIsExplainedOnlyIfTheDriverHasIt(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("ratings (new).csv");
    FileSystem hadoop = FileSystem.getLocal(new Configuration());
    List<Throwable> failures =
        List.of(
            catchThrowable(() -> new FileInputStream(file.toFile()).close()),
            catchThrowable(() -> Files.size(file)),
            catchThrowable(() -> hadoop.open(new org.apache.hadoop.fs.Path("file:" + file))));
    assertThat(failures).allMatch(failure -> DriverOnlyFiles.behind(failure) == null);
    Files.createFile(file);
    for (Throwable failure : failures) {
      assertThat(DriverOnlyFiles.behind(new RuntimeException("Job aborted", failure)))
          .hasMessageStartingWith("The executors cannot see " + file);
    }
  }
}
