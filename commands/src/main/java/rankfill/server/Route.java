package rankfill.server;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The requests that the server answers. A test holds openapi.json to this table. */
enum Route {
  PREDICT("GET", "/predict", "user", "item"),
  PREDICT_PAIRS("POST", "/predict", "pairs"),
  RECOMMEND("GET", "/recommend", "user", "top", "excludeKnown", "explain"),
  RECOMMEND_BY_POST(
      "POST",
      "/recommend",
      "user",
      "history",
      "items",
      "exclude",
      "top",
      "excludeKnown",
      "explain"),
  SIMILAR("GET", "/similar", "item", "top"),
  SIMILAR_BY_POST("POST", "/similar", "item", "items", "exclude", "top"),
  HEALTH("GET", "/health"),
  METRICS("GET", "/metrics"),
  OPENAPI("GET", "/openapi.json");

  final String method;
  final String path;

  /** The names that the query of a GET, or the body of a POST, may have. */
  @SuppressWarnings("ImmutableEnumChecker") // List.of makes it immutable.
  final List<String> keys;

  Route(String method, String path, String... keys) {
    this.method = method;
    this.path = path;
    this.keys = List.of(keys);
  }

  /** The routes that have a path, whatever their methods. */
  static List<Route> at(String path) {
    return Arrays.stream(values()).filter(route -> route.path.equals(path)).toList();
  }

  boolean hasBody() {
    return method.equals("POST");
  }

  /** A route for GET answers HEAD too. */
  Stream<String> methods() {
    return hasBody() ? Stream.of(method) : Stream.of(method, "HEAD");
  }
}
