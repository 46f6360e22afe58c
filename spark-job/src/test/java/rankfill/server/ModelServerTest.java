package rankfill.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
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
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.core.internal.solver.Iteration;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;

@Timeout(60)
class ModelServerTest implements Messages, ModelSource {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  private final BlockingQueue<String> said = new LinkedBlockingQueue<>();
  @TempDir Path folder;
  private final ByteBudget budget = new ByteBudget(2 << 20);
  private volatile int excludedItem = 3;
  private volatile boolean shortOfHeap;
  private ModelServer server;

  @BeforeEach
  void start() throws IOException {
    save(0);
    server = serve(0);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void repliesHaveTheDocumentedShapes() throws Exception {
    assertThat(get("/predict?user=a&item=2")).isEqualTo("{\"prediction\":2.0,\"stddev\":0.5}");
    assertThat(get("/recommend?user=a&top=2"))
        .isEqualTo(
            "{\"items\":[{\"item\":3,\"score\":3.0,\"id\":\"3\"},{\"item\":2,\"score\":2.0,\"id\":\"2\"}]}");
    assertThat(get("/recommend?user=%C3%A9+%22b%22&top=1"))
        .isEqualTo("{\"items\":[{\"item\":2,\"score\":4.0,\"id\":\"2\"}]}");
    assertThat(get("/recommend?user=nobody&top=1"))
        .isEqualTo("{\"items\":[{\"item\":2,\"score\":9.0,\"id\":\"2\"}],\"source\":\"popular\"}");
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
    try (Socket client = begin("Content-Length: " + (BodyReader.MAX_BYTES + 1) + "\r\n\r\n")) {
      assertThat(status(client)).isEqualTo("413");
    }
    String chunk =
        Integer.toHexString(BodyReader.MAX_BYTES + 1)
            + "\r\n"
            + " ".repeat(BodyReader.MAX_BYTES + 1);
    try (Socket client = begin("Transfer-Encoding: chunked\r\n\r\n" + chunk)) {
      assertThat(status(client)).isEqualTo("413");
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
      assertThat(status(slow.get(0))).isEqualTo("200");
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
  void aBodyThatIsNotUtf8IsRefused() throws Exception {
    byte[] body = "{\"history\":[{\"item\":\"é\",\"value\":1}]}".getBytes(ISO_8859_1);
    try (Socket client = begin("Content-Length: " + body.length + "\r\n\r\n")) {
      client.getOutputStream().write(body);
      assertThat(status(client)).isEqualTo("400");
    }
  }

  @Test
  void aPredictionNamesItsUnknownIds() throws Exception {
    assertThat(get("/predict?user=nobody&item=2")).endsWith("\"unknown\":[\"user\"]}");
    assertThat(get("/predict?user=nobody&item=9")).endsWith("\"unknown\":[\"user\",\"item\"]}");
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

  @Test
  void theOpenApiDescriptionHasTheRoutesAndTheirKeys() throws Exception {
    JsonNode description = new ObjectMapper().readTree(get("/openapi.json"));
    Map<String, List<String>> described = new HashMap<>();
    for (Map.Entry<String, JsonNode> path : description.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> method : path.getValue().properties()) {
        List<String> keys = new ArrayList<>();
        method.getValue().path("parameters").forEach(one -> keys.add(one.get("name").asText()));
        JsonNode body = method.getValue().at("/requestBody/content/application~1json/schema");
        body.path("properties").fieldNames().forEachRemaining(keys::add);
        described.put(method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(), keys);
      }
    }
    assertThat(described)
        .isEqualTo(
            Arrays.stream(Route.values())
                .collect(toMap(route -> route.method + " " + route.path, route -> route.keys)));
    for (String reference : description.findValuesAsText("$ref")) {
      assertThat(description.at(reference.substring(1)).isObject()).as(reference).isTrue();
    }
    Map.of(
            "ListedItem", Answers.ListedItem.class,
            "List", Answers.ListReply.class,
            "Health", Answers.Health.class)
        .forEach(
            (schema, reply) ->
                assertThat(
                        description
                            .at("/components/schemas/" + schema + "/properties")
                            .fieldNames())
                    .toIterable()
                    .containsExactlyElementsOf(
                        Arrays.stream(reply.getRecordComponents())
                            .map(RecordComponent::getName)
                            .toList()));
  }

  @Test
  void aPortInUseIsRefused() {
    int port = URI.create(server.url()).getPort();
    assertThatThrownBy(() -> serve(port))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("Cannot listen on 127.0.0.1, port " + port);
  }

  private ModelServer serve(int port) throws IOException {
    ModelServer.ServerOptions options =
        new ModelServer.ServerOptions(
            "127.0.0.1", port, Duration.ofMillis(20), folder.resolve("requests.log"));
    return new ModelServer(this, options, budget, this);
  }

  @Override
  public Location modelFolder() {
    return new LocalLocation(folder.resolve("model"));
  }

  @Override
  public String exclusionsVersion() {
    return Integer.toString(excludedItem);
  }

  @Override
  public List<Chunk> readExclusions() {
    if (shortOfHeap) {
      throw new OutOfMemoryError();
    }
    Chunk known = new Chunk();
    known.add("é \"b\"", excludedItem, 1, 1);
    return List.of(known);
  }

  private static String status(Socket client) throws IOException {
    return new String(client.getInputStream().readNBytes(12), UTF_8).substring(9);
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(5);
    }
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
    Model model =
        new Model(
            new ModelSide(users, IdType.STRING, Factors.exact(Matrix.of(2, 1, (i, k) -> i + 1))),
            new ModelSide(
                items,
                IdType.INT,
                Factors.exact(Matrix.of(3, 1, (i, k) -> i + 1)).withCounts(new int[] {1, 9, 1})),
            new RatingTerms(mean, Noise.normal(0.25)));
    ModelStore.save(
        new LocalLocation(folder.resolve(name)),
        true,
        new ModelStore.Description(Stage.create(), "{}", ""),
        model);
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
