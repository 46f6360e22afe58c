package rankfill.server;

import static rankfill.core.internal.Checks.require;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import rankfill.core.ListRequest;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.json.Records;
import rankfill.internal.lists.ItemList;
import rankfill.internal.lists.KnownItems;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.serving.ServedModel;

/**
 * Internal: one model's replies. The component names of their records are the public JSON keys.
 * Immutable, so a request that holds one never sees two models.
 */
public final class Answers {
  static final int MAX_TOP = 1000;
  static final int MAX_HISTORY = 10_000;
  static final int MAX_PAIRS = 10_000;
  private static final int DEFAULT_TOP = 10;

  private final ServedModel model;
  private final Ids excludingUsers;
  private final ItemSets excluded;
  private final boolean excludeKnown;

  /** The spread is null under implicit feedback. */
  public record PredictedValue(double prediction, @Nullable Double stddev)
      implements Records.WithNulls, Records.Inline {}

  /** {@code unknown} holds "user", "item" or both, and is absent if the model knew both ids. */
  public record PredictionReply(PredictedValue value, @Nullable List<String> unknown) {}

  /** The predictions for some pairs, in their order. */
  public record PredictionsReply(List<PredictionReply> predictions) {}

  /**
   * One item of a list. {@code id} and {@code becauseId} are always text, because JavaScript rounds
   * long numbers.
   */
  public record ListedItem(
      Object item,
      double score,
      String id,
      @Nullable String reason,
      @Nullable Object because,
      @Nullable String becauseId) {}

  /** The source is "popular" if the model knew nothing of the user, and is otherwise absent. */
  public record ListReply(List<ListedItem> items, @Nullable String source) {}

  /** The model's sizes, and when it was written. */
  public record Health(long users, long items, int rank, boolean implicit, String written) {}

  Answers(ServedModel model, List<Chunk> exclude, boolean excludeKnown) {
    if (excludeKnown) {
      KnownItems.check(model.model(), "--exclude-known");
    }
    this.excludeKnown = excludeKnown;
    this.model = model;
    excludingUsers = Chunk.idsInUse(exclude, Side.USERS);
    excluded = new ItemSets(excludingUsers, model.model().ids(Side.ITEMS), exclude);
  }

  ServedModel model() {
    return model;
  }

  long writtenAtMillis() {
    return model.metadata().timestamp();
  }

  PredictionReply predict(Arguments pair) {
    int user = model.index(Side.USERS, pair.needed("user"));
    int item = model.index(Side.ITEMS, pair.needed("item"));
    double spread = model.model().standardDeviation(user, item);
    List<String> unknown = new ArrayList<>();
    if (user == Factors.UNKNOWN) {
      unknown.add("user");
    }
    if (item == Factors.UNKNOWN) {
      unknown.add("item");
    }
    return new PredictionReply(
        new PredictedValue(model.model().predict(user, item), Double.isNaN(spread) ? null : spread),
        unknown.isEmpty() ? null : unknown);
  }

  PredictionsReply predictPairs(Arguments request) {
    return new PredictionsReply(
        request.objects("pairs", MAX_PAIRS, "user", "item").stream().map(this::predict).toList());
  }

  ListReply recommend(Arguments given) {
    ListRequest request = filtered(given);
    int[] barred = {};
    if (given.has("history")) {
      request =
          request.withHistory(
              given.objects("history", MAX_HISTORY, "item", "value").stream()
                  .map(entry -> new ListRequest.Event(entry.needed("item"), entry.number("value")))
                  .toList());
    }
    if (given.has("user") || !(given.has("history") || given.has("items"))) {
      request = request.forUser(given.needed("user"));
      int row = excludingUsers.indexOf(request.user());
      barred = row == Factors.UNKNOWN ? barred : excluded.of(row);
    }
    if (given.has("excludeKnown") || excludeKnown) {
      request = request.excludeKnown(given.flag("excludeKnown", excludeKnown));
    }
    return reply(model.recommend(request, barred, given.flag("explain", false)));
  }

  ListReply similar(Arguments given) {
    Object item = given.needed("item");
    List<?> ids = item instanceof List<?> several ? several : List.of(item);
    require(!ids.isEmpty(), "The item is missing.");
    ListRequest request = filtered(given);
    int[] basket = model.knownItems(ids);
    if (basket.length == 0) {
      throw new Refusal(
          HttpStatus.NOT_FOUND_404,
          ids.size() == 1
              ? "The model does not know the item " + ids.get(0) + "."
              : "The model knows none of these items.");
    }
    return reply(model.similar(basket, request));
  }

  /** The parts that all requests for lists share. */
  private static ListRequest filtered(Arguments given) {
    ListRequest request = ListRequest.top(given.count("top", DEFAULT_TOP, MAX_TOP));
    request = given.has("items") ? request.onlyItems(given.list("items")) : request;
    return given.has("exclude") ? request.exclude(given.list("exclude")) : request;
  }

  Health health() {
    ModelMetadata metadata = model.metadata();
    return new Health(
        metadata.users(),
        metadata.items(),
        metadata.rank(),
        model.model().isImplicit(),
        Instant.ofEpochMilli(metadata.timestamp()).toString());
  }

  private ListReply reply(ItemList list) {
    boolean explained = list.reasons() != null;
    List<ListedItem> items = new ArrayList<>();
    for (int k = 0; k < list.size(); k++) {
      Object item = model.model().id(Side.ITEMS, list.items()[k]);
      Object because = explained ? list.because(k, model.model()) : null;
      items.add(
          new ListedItem(
              item,
              list.scores()[k],
              item.toString(),
              explained ? list.reason(k) : null,
              because,
              because == null ? null : because.toString()));
    }
    return new ListReply(items, list.fallBack() ? "popular" : null);
  }
}
