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
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.InvalidInputException;

/** The replies of one server. */
@Timeout(60)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RepliesTest extends RunningServer {
  @BeforeAll
  void startOnce(@TempDir Path scratch) throws IOException {
    start(scratch);
  }

  @AfterAll
  void stopAtLast() {
    stop();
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
          POST   | /recommend | {"top":3}                              | 400 | user is missing
          POST   | /recommend | {"user":"a","items":3}                 | 400 | a list
          POST   | /recommend | {"user":"a","exclude":[null]}          | 400 | An id is
          POST   | /recommend | {"user":"a","explain":1}               | 400 | true or false
          POST   | /recommend | {"user":"a","excludeKnown":true}       | 400 | holds none
          POST   | /similar   | {"item":[7,8]}                         | 404 | none of
          POST   | /predict   | {"pairs":[{"user":"a"}]}               | 400 | item is missing
          POST   | /recommend | {"history":[{"item":1}]}               | 400 | no value
          POST   | /recommend | {"history":[{"item":[],"value":1}]}    | 400 | An id is
          POST   | /recommend | {"history":[{"item":1,"value":"5"}]}   | 400 | a number
          POST   | /recommend | {"history":[{"item":1,"value":1e999}]} | 400 | Infinity
          """)
  void aBadRequestGetsAnError(String method, String path, String body, int status, String words)
      throws Exception {
    assertError(send(method, path, body), status, words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /recommend | {"user":"a","items":[1,"2",9]}                               | 2 1
          /recommend | {"user":"a","items":[]}                                      | ''
          /recommend | {"user":"é \\"b\\"","exclude":[2]}                          | 1
          /recommend | {"user":"nobody","items":[1,3],"exclude":[1]}                | 3
          /recommend | {"user":"a","history":[{"item":3,"value":3}]}                | 2 1
          /recommend | {"history":[{"item":3,"value":3}],"excludeKnown":false}      | 3 2 1
          /recommend | {"user":"a","history":[{"item":3,"value":-9}],"excludeKnown":false} | 1 2
          /similar   | {"item":[1,3,9]}                                             | 2
          /similar   | {"item":1,"exclude":[2]}                                     | 3
          """)
  void aPostTakesFiltersAndFreshEvents(String path, String body, String items) throws Exception {
    JsonNode reply = new ObjectMapper().readTree(send("POST", path, body).body());
    assertThat(reply.has("items")).as(reply.toString()).isTrue();
    assertThat(String.join(" ", reply.findValuesAsText("id"))).isEqualTo(items);
  }

  @Test
  void pairsArePredictedInTheirOrderAndListsExplained() throws Exception {
    String pairs = "{\"pairs\":[{\"user\":\"a\",\"item\":3},{\"user\":\"a\",\"item\":9}]}";
    assertThat(send("POST", "/predict", pairs).body())
        .startsWith("{\"predictions\":[{\"prediction\":3.0,\"stddev\":0.5},{\"prediction\":0.0")
        .contains("\"unknown\":[\"item\"]");
    String history = "{\"history\":[{\"item\":1,\"value\":2}],\"top\":1,\"explain\":true}";
    assertThat(send("POST", "/recommend", history).body())
        .contains("\"reason\":\"taste\",\"because\":1,\"becauseId\":\"1\"");
    assertThat(get("/recommend?user=nobody&explain=true")).contains("\"reason\":\"popularity\"}");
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
}
