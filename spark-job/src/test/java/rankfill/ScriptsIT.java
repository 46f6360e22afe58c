package rankfill;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.internal.json.Json;

/** The scripts for schedulers and downloads. */
class ScriptsIT {
  @TempDir Path folder;

  @Test
  void theNightlyRefreshPublishesOnlyWhatIsNoWorse() throws IOException, InterruptedException {
    Path script = Fixtures.PROJECT.resolve("submit/nightly-refresh");
    Path ratings = Fixtures.PROJECT.resolve("data/sample.csv.gz");
    assertThat(
            Json.parse(Programs.succeed(folder, script, ratings, "model", "--rank", 1).out())
                .at("/settings/warmStart")
                .asBoolean())
        .isFalse();
    String better = Programs.succeed(folder, script, ratings, "model", "--rank", 4).out();
    assertThat(Json.parse(better).at("/settings/warmStart").asBoolean()).isTrue();
    Programs worse = Programs.run(folder, script, ratings, "model", "--rank", 1);
    assertThat(worse.status()).isEqualTo(1);
    assertThat(worse.err()).contains("was not saved");
    assertThat(Json.parse(worse.out()).at("/refresh/published").asBoolean(true)).isFalse();
    assertThat(folder.resolve("model/summary.json")).hasContent(better);
    assertThat(folder.resolve("model.previous/summary.json")).content().contains("\"rank\":1,");
  }

  @Test
  void theNightlyRefreshWorksOnEvents() throws IOException, InterruptedException {
    Path script = Fixtures.PROJECT.resolve("submit/nightly-refresh");
    Path events = Fixtures.PROJECT.resolve("data/sample.csv.gz");
    Object[] refresh = {"env", "MAX_WORSENING=0.05", script, events, "model", "--implicit"};
    Programs.succeed(folder, refresh);
    var summary = Json.parse(Programs.succeed(folder, refresh).out());
    assertThat(summary.at("/settings/warmStart").asBoolean()).isTrue();
    assertThat(summary.at("/test/ndcg").asDouble()).isPositive();
  }

  @Test
  void aDownloadIsUnpackedOnlyIfItsChecksumHolds() throws Exception {
    Path mirror = Files.createDirectory(folder.resolve("mirror"));
    Path zip = mirror.resolve("ml-latest-small.zip");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip))) {
      out.putNextEntry(new ZipEntry("ml-latest-small/ratings.csv"));
      out.write("1,2,3".getBytes(StandardCharsets.UTF_8));
    }
    Files.writeString(
        mirror.resolve("ml-latest-small.zip.md5"),
        "MD5 (ml-latest-small.zip) = "
            + HexFormat.of()
                .formatHex(MessageDigest.getInstance("MD5").digest(Files.readAllBytes(zip))));
    Files.copy(zip, mirror.resolve("ml-1m.zip"));
    Path script = Fixtures.PROJECT.resolve("data/download-movielens");
    String url = "MOVIELENS_URL=file://" + mirror;
    Programs.succeed(folder, "env", url, script, "ml-latest-small", "data");
    assertThat(folder.resolve("data/ml-latest-small/ratings.csv")).hasContent("1,2,3");
    Programs forged = Programs.run(folder, "env", url, script, "ml-1m", "data");
    assertThat(forged.status()).isEqualTo(1);
    assertThat(forged.err()).contains("checksum");
    assertThat(folder.resolve("data").toFile().list()).containsExactly("ml-latest-small");
  }
}
