package rankfill.server;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.Ids;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.serving.ServedModel;

/**
 * Internal: one model's replies. The component names of their records are the public JSON keys.
 * Immutable, so a request that holds one never sees two models.
 */
public final class Answers {
  static final int MAX_TOP = 1000;
  static final int MAX_HISTORY = 10_000;
  private static final int DEFAULT_TOP = 10;

  private final ServedModel model;
  private final Ids excludingUsers;
  private final ItemSets excluded;

  /** The spread is null under implicit feedback. */
  public record Prediction(double prediction, @Nullable Double stddev)
      implements Records.WithNulls {}

  /** One item of a list. */
  public record Item(Object item, double score) {}

  /** The source is "popular" if the model knew nothing of the user, and is otherwise absent. */
  public record Items(List<Item> items, @Nullable String source) {}

  /** The model's sizes, and when it was written. */
  public record Health(long users, long items, int rank, boolean implicit, String written) {}

  Answers(ServedModel model, List<Chunk> exclude) {
    this.model = model;
    excludingUsers = Chunk.idsInUse(exclude, Side.USERS);
    excluded = new ItemSets(excludingUsers, model.indexed().ids(Side.ITEMS), exclude);
  }

  Prediction predict(Map<String, String> query) {
    allow(query.keySet(), "user", "item");
    int user = model.index(Side.USERS, needed(query, "user"));
    int item = model.index(Side.ITEMS, needed(query, "item"));
    double spread = model.standardDeviation(user, item);
    return new Prediction(
        model.indexed().model().predict(user, item), Double.isNaN(spread) ? null : spread);
  }

  Items recommend(Map<String, String> query) {
    allow(query.keySet(), "user", "top");
    String user = needed(query, "user");
    int row = excludingUsers.indexOf(user);
    int[] barred = row == Factors.UNKNOWN ? new int[0] : excluded.of(row);
    return items(model.recommend(model.index(Side.USERS, user), top(query.get("top")), barred));
  }

  Items recommend(String body) {
    Map<?, ?> request = object(parse(body), "The body");
    allow(request.keySet(), "history", "top");
    if (!(request.get("history") instanceof List<?> history)) {
      throw new InvalidInputException("The body needs a history, which is a list.");
    }
    require(history.size() <= MAX_HISTORY, "A history may have %,d entries.", MAX_HISTORY);
    List<ServedModel.Entry> entries = new ArrayList<>();
    for (Object element : history) {
      Map<?, ?> entry = object(element, "An entry of the history");
      allow(entry.keySet(), "item", "value");
      Object value = entry.get("value");
      require(value == null || value instanceof Number, "A value is a number, not %s.", value);
      entries.add(
          new ServedModel.Entry(
              needed(entry, "item"), value instanceof Number number ? number.doubleValue() : null));
    }
    return items(model.recommend(entries, top(request.get("top")), new int[0]));
  }

  Items similar(Map<String, String> query) {
    allow(query.keySet(), "item", "top");
    String id = needed(query, "item");
    int top = top(query.get("top"));
    int item = model.index(Side.ITEMS, id);
    if (item == Factors.UNKNOWN) {
      throw new Refusal(HttpStatus.NOT_FOUND_404, "The model does not know the item " + id + ".");
    }
    return items(model.similar(item, top));
  }

  Health health() {
    ModelMetadata metadata = model.metadata();
    return new Health(
        metadata.users(),
        metadata.items(),
        metadata.rank(),
        model.indexed().model().isImplicit(),
        Instant.ofEpochMilli(metadata.timestamp()).toString());
  }

  private Items items(TopK.Best best) {
    List<Item> items = new ArrayList<>();
    for (int k = 0; k < best.candidates().length; k++) {
      items.add(new Item(model.indexed().id(Side.ITEMS, best.candidates()[k]), best.scores()[k]));
    }
    return new Items(items, best.asker() == Factors.UNKNOWN ? "popular" : null);
  }

  private static @Nullable Object parse(String body) {
    try {
      return Records.parse(body);
    } catch (IOException e) {
      throw new InvalidInputException("The body is not JSON: " + Failures.rootMessage(e), e);
    }
  }

  private static Map<?, ?> object(@Nullable Object json, String what) {
    if (json instanceof Map<?, ?> object) {
      return object;
    }
    throw new InvalidInputException(what + " must be a JSON object.");
  }

  /** A misspelled name would otherwise be ignored without a word. */
  private static void allow(Collection<?> given, String... names) {
    for (Object name : given) {
      require(
          List.of(names).contains(name),
          "%s means nothing here. The names are %s.",
          name,
          String.join(" and ", names));
    }
  }

  private static <V> V needed(Map<?, V> given, String name) {
    V value = given.get(name);
    if (value == null || "".equals(value)) {
      throw new InvalidInputException("The " + name + " is missing.");
    }
    return value;
  }

  private static int top(@Nullable Object given) {
    Long top = given == null ? Long.valueOf(DEFAULT_TOP) : Ids.parse(given.toString());
    if (top == null || top < 1 || top > MAX_TOP) {
      throw new InvalidInputException(
          "top must be a whole number from 1 to " + MAX_TOP + ", not " + given + ".");
    }
    return top.intValue();
  }
}
