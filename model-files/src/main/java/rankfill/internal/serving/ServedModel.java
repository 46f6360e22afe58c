package rankfill.internal.serving;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.Location;

/**
 * A model that is ready to answer one request at a time, on any number of threads. Users and items
 * go by their indices, and any may be {@link Factors#UNKNOWN} unless stated.
 */
public final class ServedModel {

  private final Model model;
  private final ModelMetadata metadata;
  private final TopK byScore;

  // Made at their first use: each takes a pass over the items, and many services need neither.
  private @Nullable TopK byCosine;
  private @Nullable FoldIn foldIn;

  /** An item in someone's history, with its value if there is one. */
  public record Entry(Object item, @Nullable Double value) {}

  private ServedModel(ModelStore.Stored stored) {
    model = stored.model();
    metadata = stored.metadata();
    byScore = TopK.byScore(model);
  }

  public static ServedModel open(Location folder) throws IOException {
    return new ServedModel(ModelStore.load(folder));
  }

  /** Makes now all that would be made at its first use, so that no request runs out of memory. */
  public void prepare() {
    byCosine();
    foldIn();
  }

  public Model model() {
    return model;
  }

  public ModelMetadata metadata() {
    return metadata;
  }

  public int index(Side side, Object id) {
    require(
        id instanceof String || id instanceof Number,
        "An id is a whole number or a string, not %s.",
        id);
    return model.ids(side).indexOf(id);
  }

  /** A user's best items, or the popular ones for an unknown user. */
  public TopK.Best recommend(int user, int top, int[] excluded) {
    return byScore.list(model.users(), user, limited(top), known(excluded));
  }

  /**
   * The best items for someone with this history, less its own. Items that the model lacks are
   * passed over; if that is all of them, the list is of the popular items.
   */
  public TopK.Best recommend(List<Entry> history, int top, int[] excluded) {
    int[] items = new int[history.size()];
    double[] values = new double[history.size()];
    int size = 0;
    for (Entry entry : history) {
      Double given = entry.value;
      require(given != null || model.isImplicit(), "The item %s has no value.", entry.item);
      values[size] = given == null ? 1 : given;
      require(
          Double.isFinite(values[size]), "The item %s has the value %s.", entry.item, entry.value);
      items[size] = index(Side.ITEMS, entry.item);
      if (items[size] != Factors.UNKNOWN && model.terms().isEntry(values[size])) {
        size++;
      }
    }
    if (size == 0) {
      return recommend(Factors.UNKNOWN, top, excluded);
    }
    items = Arrays.copyOf(items, size);
    Factors user = foldIn().solve(items, Arrays.copyOf(values, size));
    require(
        Double.isFinite(
            model.terms().common().clip(model.terms().score(user, 0, model.items(), items[0]))),
        "The history's values are too far from those that the model was fitted on.");
    int[] barred = IntStream.concat(Arrays.stream(items), Arrays.stream(excluded)).toArray();
    return byScore.list(user, 0, limited(top), known(barred));
  }

  /** The items most like a known one. */
  public TopK.Best similar(int item, int top) {
    require(model.rank() > 0, "The model has rank 0, so there is nothing to compare items by.");
    return byCosine().list(model.items(), item, limited(top), known(new int[] {item}));
  }

  private int limited(int top) {
    require(top >= 1, "top must be at least 1, not %d.", top);
    return Math.min(top, model.items().count());
  }

  private static ItemFilter known(int[] items) {
    return ItemFilter.ALL.without(items);
  }

  private synchronized TopK byCosine() {
    if (byCosine == null) {
      byCosine = TopK.byCosine(model);
    }
    return byCosine;
  }

  private synchronized FoldIn foldIn() {
    if (foldIn == null) {
      foldIn = FoldIn.of(model);
    }
    return foldIn;
  }
}
