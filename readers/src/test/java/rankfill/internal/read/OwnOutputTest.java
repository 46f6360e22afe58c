package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.table.Table;
import rankfill.internal.storage.Storage;

/** Rankfill's own CSV is read back with the ids that were written. */
class OwnOutputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"user,item,rank,score", "user,item,prediction,stddev"})
  void theProtectiveApostropheIsNoPartOfAnId(String header) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("out.csv"),
            header + "\n'@ann,'-x90,1,2.5\n''=b,'plain,1,2.5\n-3,\"'=A1,B\",1,2.5\n");
    assertThat(Texts.entries(Texts.input(file, "predict")))
        .containsExactly("@ann|-x90|1.0", "'=b|'plain|1.0", "-3|=A1,B|1.0");
    Ids ids = Table.read(Table.files(Storage.LOCAL, file.toString()), true).orElseThrow().ids();
    assertThat(IntStream.range(0, ids.size()).mapToObj(ids::get))
        .containsExactly("@ann", "'=b", "-3");
  }

  @Test
  void idsThatFollowALongRunOfNumbersAreReadAsWritten() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("out.csv"),
            "user,item,rank,score\n"
                + "1,2,1,0.5\n".repeat(30_000)
                + "NA,'+x,1,0.5\n1e+05,7,1,2\n");
    assertThat(Texts.entries(Texts.input(file, "predict"))).endsWith("NA|+x|1.0", "1e+05|7|1.0");
  }

  @Test
  void anotherFileKeepsItsApostrophes() throws IOException {
    Path file =
        Files.writeString(folder.resolve("in.csv"), "user,item,rating\n'=a,=a,4\n=a,'-b,3\n");
    assertThat(Texts.entries(Texts.input(file, ""))).containsExactly("'=a|=a|4.0", "=a|'-b|3.0");
  }
}
