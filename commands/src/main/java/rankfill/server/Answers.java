package rankfill.server;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.ids.Chunk;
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
  public record PredictedValue(double prediction, @Nullable Double stddev)
      implements Records.WithNulls, Records.Inline {}

  /** {@code unknown} holds "user", "item" or both, and is absent if the model knew both ids. */
  public record PredictionReply(PredictedValue value, @Nullable List<String> unknown) {}

  /** One item of a list. {@code id} is always text, because JavaScript rounds long numbers. */
  public record ListedItem(Object item, double score, String id) {}

  /** The source is "popular" if the model knew nothing of the user, and is otherwise absent. */
  public record ListReply(List<ListedItem> items, @Nullable String source) {}

  /** The model's sizes, and when it was written. */
  public record Health(long users, long items, int rank, boolean implicit, String written) {}

  Answers(ServedModel model, List<Chunk> exclude) {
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

  ListReply recommend(Arguments request) {
    int top = request.count("top", DEFAULT_TOP, MAX_TOP);
    if (request.has("history")) {
      List<ServedModel.Entry> history =
          request.objects("history", MAX_HISTORY, "item", "value").stream()
              .map(entry -> new ServedModel.Entry(entry.needed("item"), entry.number("value")))
              .toList();
      return items(model.recommend(history, top, new int[0]));
    }
    Object user = request.needed("user");
    int row = excludingUsers.indexOf(user);
    int[] barred = row == Factors.UNKNOWN ? new int[0] : excluded.of(row);
    return items(model.recommend(model.index(Side.USERS, user), top, barred));
  }

  ListReply similar(Arguments request) {
    Object id = request.needed("item");
    int top = request.count("top", DEFAULT_TOP, MAX_TOP);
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
        model.model().isImplicit(),
        Instant.ofEpochMilli(metadata.timestamp()).toString());
  }

  private ListReply items(TopK.Best best) {
    List<ListedItem> items = new ArrayList<>();
    for (int k = 0; k < best.candidates().length; k++) {
      Object item = model.model().id(Side.ITEMS, best.candidates()[k]);
      items.add(new ListedItem(item, best.scores()[k], item.toString()));
    }
    return new ListReply(items, best.query() == Factors.UNKNOWN ? "popular" : null);
  }
}
