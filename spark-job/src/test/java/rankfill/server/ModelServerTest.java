package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.PreviousModel;

/** What changes in a server while it runs. Each test has a server of its own. */
@Timeout(60)
class ModelServerTest extends RunningServer {
  @BeforeEach
  void startAnew(@TempDir Path scratch) throws IOException {
    start(scratch);
  }

  @AfterEach
  void stopAgain() {
    stop();
  }

  @Test
  void aNewModelIsTakenUpAndADamagedOneIsNot() throws Exception {
    save(10);
    assertThat(said.take()).startsWith("Now serving");
    assertThat(get("/predict?user=a&item=2")).contains("12.0");

    // As when someone copies a model in, and its metadata arrives first.
    save(20, "next");
    move("metadata/part-00000");
    assertThat(said.take()).startsWith("Still serving").contains("damaged");
    assertThat(get("/predict?user=a&item=2")).contains("12.0");

    for (String table : List.of("userFactors", "itemFactors")) {
      move(
          table
              + "/"
              + folder
                  .resolve("next/" + table)
                  .toFile()
                  .list((in, name) -> name.startsWith("part"))[0]);
    }
    while (!said.take().startsWith("Now serving")) {}
    assertThat(get("/predict?user=a&item=2")).contains("22.0");
  }

  @Test
  void aRollbackIsFollowed() throws Exception {
    PreviousModel.keep(modelFolder(), () -> save(10));
    assertThat(said.take()).startsWith("Now serving");
    assertThat(get("/predict?user=a&item=2")).contains(":12.0");
    PreviousModel.restore(modelFolder());
    assertThat(said.take()).startsWith("Now serving");
    assertThat(get("/predict?user=a&item=2")).contains(":2.0");
  }

  @Test
  void exclusionsAreReadAgainWhenTheyChange() throws Exception {
    String path = "/recommend?user=%C3%A9+%22b%22&top=1";
    assertThat(get(path)).contains("\"item\":2");
    excludedItem = 2;
    assertThat(said.take()).endsWith("with the new exclusions.");
    assertThat(get(path)).contains("\"item\":3");
  }

  @Test
  void aHeapThatIsTooSmallShowsAtLoad() throws Exception {
    shortOfHeap = true;
    assertThatThrownBy(() -> serve(0)).hasMessageContaining("cannot hold the model");
    save(10);
    assertThat(said.take()).startsWith("Still serving").contains("--driver-memory");
    assertThat(get("/predict?user=a&item=2")).contains(":2.0");
    assertThat(get("/metrics")).doesNotContain("rankfill_failed_reloads_total 0.0");
  }

  @Test
  void stalledUploadsAreBoundedAndShutNoSmallRequestOut() throws Exception {
    String stalled = "Content-Length: 1000000\r\n\r\n" + " ".repeat(900_000);
    try (Socket first = begin(stalled)) {
      await(() -> budget.held() >= 900_000);
      try (Socket second = begin(stalled)) {
        assertThat(status(second)).isEqualTo("503");
      }
      assertThat(send("POST", "/recommend", "{\"history\":[]}").statusCode()).isEqualTo(200);
      first.getOutputStream().write((" ".repeat(99_986) + "{\"history\":[]}").getBytes(UTF_8));
      assertThat(status(first)).isEqualTo("200");
    }
    await(() -> budget.held() == 0);
    begin(stalled).close();
    get("/health");
    await(() -> budget.held() == 0);
  }

  @Test
  void aStopWaitsForARequestThatPauses() throws Exception {
    Thread stop = new Thread(server::close);
    try (Socket idle = new Socket("127.0.0.1", URI.create(server.url()).getPort());
        Socket paused = begin("Content-Length: 14\r\n\r\n{\"history\"")) {
      await(() -> budget.held() > 0);
      stop.start();
      assertThat(idle.getInputStream().read()).isEqualTo(-1);
      Thread.sleep(200);
      paused.getOutputStream().write(":[]}".getBytes(UTF_8));
      assertThat(status(paused)).isEqualTo("200");
    }
    stop.join();
    assertThat(said).isEmpty();
  }

  @Test
  void requestsAreCountedAndLogged() throws Exception {
    get("/recommend?user=a");
    get("/recommend?user=%22x%0A");
    send("GET", "/anything", "");
    assertThat(get("/metrics").lines())
        .contains(
            "rankfill_requests_total{method=\"GET\",path=\"/recommend\",status=\"200\"} 2.0",
            "rankfill_requests_total{method=\"other\",path=\"other\",status=\"404\"} 1.0",
            "rankfill_request_duration_seconds_count{method=\"GET\",path=\"/recommend\"} 2",
            "rankfill_fallbacks_total 1.0",
            "rankfill_failed_reloads_total 0.0")
        .anyMatch(line -> line.startsWith("rankfill_model_age_seconds "));
    server.close();
    List<String> logged = new ArrayList<>();
    for (String text : Files.readAllLines(folder.resolve("requests.log"))) {
      RequestLogFile.LogLine line = Records.read(text, RequestLogFile.LogLine.class);
      logged.add(line.status() + " " + line.target());
    }
    assertThat(logged).hasSize(4).contains("200 /recommend?user=%22x%0A", "404 /anything");
  }
}
