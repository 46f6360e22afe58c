package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.InvalidInputException;
import rankfill.core.LossKind;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.LowRankModel;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.IdType;
import rankfill.internal.ids.Ids;
import rankfill.internal.ids.IndexedModel;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.storage.LocalLocation;

@Timeout(60)
class ModelServerTest implements Messages {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  private final BlockingQueue<String> said = new LinkedBlockingQueue<>();
  @TempDir Path folder;
  private ModelServer server;

  @BeforeEach
  void start() throws IOException {
    save(0);
    Chunk known = new Chunk();
    known.add("é \"b\"", 3, 1, 1);
    server = serve(List.of(known), 0);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void repliesHaveTheDocumentedShapes() throws Exception {
    assertThat(get("/predict?user=a&item=2")).isEqualTo("{\"prediction\":2.0,\"stddev\":0.5}");
    assertThat(get("/recommend?user=a&top=2"))
        .isEqualTo("{\"items\":[{\"item\":3,\"score\":3.0},{\"item\":2,\"score\":2.0}]}");
    assertThat(get("/recommend?user=%C3%A9+%22b%22&top=1"))
        .isEqualTo("{\"items\":[{\"item\":2,\"score\":4.0}]}");
    assertThat(get("/recommend?user=nobody&top=1"))
        .isEqualTo("{\"items\":[{\"item\":2,\"score\":9.0}],\"source\":\"popular\"}");
    assertThat(get("/similar?item=1&top=1")).startsWith("{\"items\":[{\"item\":2,\"score\":");
    assertThat(get("/health"))
        .startsWith("{\"users\":2,\"items\":3,\"rank\":1,")
        .contains("written");
    String history = "{\"history\":[{\"item\":1,\"value\":%d}],\"top\":1}";
    assertThat(send("POST", "/recommend", history.formatted(2)).body()).contains("\"item\":3");
    assertThat(send("POST", "/recommend", history.formatted(-2)).body()).contains("\"item\":2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GET    | /predict?user=a               | ''                  | 400 | item is missing
          GET    | /predict?user=a&user=b&item=1 | ''                  | 400 | more than once
          GET    | /predict?user=%ff&item=1      | ''                  | 400 | UTF-8
          GET    | /recommend?user=a&top=1001    | ''                  | 400 | from 1 to 1000
          GET    | /recommend?user=a&top=1.5     | ''                  | 400 | from 1 to 1000
          GET    | /recommend?user=a&k=3         | ''                  | 400 | k means nothing
          GET    | /similar?item=7               | ''                  | 404 | item 7
          GET    | /                             | ''                  | 404 | /predict
          GET    | /a%2f..//b                    | ''                  | 400 | Bad Request
          DELETE | /health                       | ''                  | 405 | GET
          POST   | /recommend                    | {"history":[        | 400 | not JSON
          POST   | /recommend                    | {"history":[]} {    | 400 | not JSON
          POST   | /recommend                    | ''                  | 400 | JSON object
          POST   | /recommend                    | {"history":7}       | 400 | a list
          POST   | /recommend?top=3              | {"history":[]}      | 400 | in the body
          POST   | /recommend | {"history":[{"item":1}]}               | 400 | no value
          POST   | /recommend | {"history":[{"item":[],"value":1}]}    | 400 | An id is
          POST   | /recommend | {"history":[{"item":1,"value":"5"}]}   | 400 | a number
          POST   | /recommend | {"history":[{"item":1,"value":1e999}]} | 400 | Infinity
          """)
  void aBadRequestGetsAnError(String method, String path, String body, int status, String words)
      throws Exception {
    assertError(send(method, path, body), status, words);
  }

  @Test
  void historiesAndBodiesHaveLimits() throws Exception {
    List<String> entries = Collections.nCopies(Answers.MAX_HISTORY + 1, "{\"item\":1,\"value\":1}");
    assertError(send("POST", "/recommend", "{\"history\":" + entries + "}"), 400, "10,000");
    assertError(send("POST", "/recommend", "[".repeat(100_000)), 400, "not JSON");
    try (Socket client = begin("Content-Length: " + (Routes.MAX_BODY + 1) + "\r\n\r\n")) {
      assertThat(new String(client.getInputStream().readNBytes(12), UTF_8)).endsWith("413");
    }
    String chunk =
        Integer.toHexString(Routes.MAX_BODY + 1) + "\r\n" + " ".repeat(Routes.MAX_BODY + 1);
    try (Socket client = begin("Transfer-Encoding: chunked\r\n\r\n" + chunk)) {
      assertThat(new String(client.getInputStream().readNBytes(12), UTF_8)).endsWith("413");
    }
  }

  @Test
  void slowClientsHoldNobodyUp() throws Exception {
    List<Socket> slow = new ArrayList<>();
    try {
      for (int k = 0; k < 300; k++) {
        slow.add(begin(k % 2 == 0 ? "Content-Length: 14\r\n\r\n{\"history\"" : "Content-Le"));
      }
      assertThat(get("/predict?user=a&item=2")).contains("2.0");
      slow.get(0).getOutputStream().write(":[]}".getBytes(UTF_8));
      assertThat(new String(slow.get(0).getInputStream().readNBytes(12), UTF_8)).endsWith("200");
    } finally {
      for (Socket client : slow) {
        client.close();
      }
    }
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
  void aPortInUseIsRefused() {
    int port = URI.create(server.url()).getPort();
    assertThatThrownBy(() -> serve(List.of(), port))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("Cannot listen on 127.0.0.1, port " + port);
  }

  private ModelServer serve(List<Chunk> exclude, int port) throws IOException {
    LocalLocation model = new LocalLocation(folder.resolve("model"));
    return new ModelServer(model, exclude, "127.0.0.1", port, Duration.ofMillis(20), this);
  }

  /** Saves the mean plus the multiplication table of users 1 and 2 and items 1 to 3. */
  private void move(String file) throws IOException {
    Files.move(
        folder.resolve("next/" + file),
        folder.resolve("model/" + file),
        StandardCopyOption.ATOMIC_MOVE);
  }

  private void save(double mean) throws IOException {
    save(mean, "model");
  }

  private void save(double mean, String name) throws IOException {
    Ids users = new Ids();
    List.of("a", "é \"b\"").forEach(users::add);
    Ids items = new Ids();
    List.of(1, 2, 3).forEach(items::addAny);
    LowRankModel model =
        new LowRankModel(
            Factors.exact(Matrix.of(2, 1, (i, k) -> i + 1)),
            Factors.exact(Matrix.of(3, 1, (i, k) -> i + 1)).withCounts(new int[] {1, 9, 1}),
            mean,
            new Noise(0.25, 0.25, 1, LossKind.SQUARED, 0, 0.5),
            6);
    ModelStore.save(
        new LocalLocation(folder.resolve(name)),
        true,
        new ModelStore.Description(Stage.create(), "{}", ""),
        new IndexedModel(model, users, IdType.STRING, items, IdType.INT));
  }

  /** Sends the start of a POST. */
  private Socket begin(String rest) throws IOException {
    Socket client = new Socket("127.0.0.1", URI.create(server.url()).getPort());
    client
        .getOutputStream()
        .write(("POST /recommend HTTP/1.1\r\nHost: x\r\n" + rest).getBytes(UTF_8));
    return client;
  }

  private String get(String path) throws Exception {
    HttpResponse<String> response = send("GET", path, "");
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body().strip();
  }

  private HttpResponse<String> send(String method, String path, String body) throws Exception {
    return CLIENT.send(
        HttpRequest.newBuilder(URI.create(server.url() + path))
            .version(HttpClient.Version.HTTP_1_1)
            .timeout(Duration.ofSeconds(20))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static void assertError(HttpResponse<String> response, int status, String words)
      throws IOException {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(response.headers().firstValue("Content-Type")).contains("application/json");
    assertThat(((Map<?, ?>) Records.parse(response.body())).get("error"))
        .asString()
        .contains(words);
  }

  @Override
  public void note(String message) {
    said.add(message);
  }

  @Override
  public void warn(String message) {
    said.add(message);
  }

  @Override
  public void iteration(Iteration step) {}
}
