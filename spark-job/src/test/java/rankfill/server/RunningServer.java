package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BooleanSupplier;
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

/** A server of a tiny model, with a client, and what it has said. */
abstract class RunningServer implements Messages, ModelSource {
  private static final HttpClient CLIENT = HttpClient.newHttpClient();
  final BlockingQueue<String> said = new LinkedBlockingQueue<>();
  Path folder;
  final ByteBudget budget = new ByteBudget(2 << 20);
  volatile int excludedItem = 3;
  volatile boolean shortOfHeap;
  ModelServer server;

  void start(Path scratch) throws IOException {
    folder = scratch;
    save(0);
    server = serve(0);
  }

  void stop() {
    server.close();
  }

  ModelServer serve(int port) throws IOException {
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
  public boolean excludesKnown() {
    return false;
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

  static String status(Socket client) throws IOException {
    return new String(client.getInputStream().readNBytes(12), UTF_8).substring(9);
  }

  static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(5);
    }
  }

  /** Saves the mean plus the multiplication table of users 1 and 2 and items 1 to 3. */
  void move(String file) throws IOException {
    Files.move(
        folder.resolve("next/" + file),
        folder.resolve("model/" + file),
        StandardCopyOption.ATOMIC_MOVE);
  }

  void save(double mean) throws IOException {
    save(mean, "model");
  }

  void save(double mean, String name) throws IOException {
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
  Socket begin(String rest) throws IOException {
    Socket client = new Socket("127.0.0.1", URI.create(server.url()).getPort());
    client
        .getOutputStream()
        .write(("POST /recommend HTTP/1.1\r\nHost: x\r\n" + rest).getBytes(UTF_8));
    return client;
  }

  String get(String path) throws Exception {
    HttpResponse<String> response = send("GET", path, "");
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body().strip();
  }

  HttpResponse<String> send(String method, String path, String body) throws Exception {
    return CLIENT.send(
        HttpRequest.newBuilder(URI.create(server.url() + path))
            .version(HttpClient.Version.HTTP_1_1)
            .timeout(Duration.ofSeconds(20))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  static void assertError(HttpResponse<String> response, int status, String words)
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
