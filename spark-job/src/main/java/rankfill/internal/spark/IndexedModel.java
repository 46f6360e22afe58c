package rankfill.internal.spark;

import java.io.Serializable;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.LowRankModel;

/** A model with the ids of its users (rows) and items (columns). */
public final class IndexedModel implements Serializable {
  private static final long serialVersionUID = 1L;

  private final LowRankModel model;
  private final Ids users;
  private final Ids items;
  private final IdType userType;
  private final IdType itemType;

  private transient @Nullable Broadcast<IndexedModel> shared;
  private transient @Nullable SparkContext sharedIn;

  public IndexedModel(LowRankModel model, Ids users, IdType userType, Ids items, IdType itemType) {
    this.model = model;
    this.users = users;
    this.items = items;
    this.userType = userType;
    this.itemType = itemType;
  }

  public LowRankModel model() {
    return model;
  }

  public Ids ids(Side side) {
    return side == Side.ROWS ? users : items;
  }

  public IdType type(Side side) {
    return side == Side.ROWS ? userType : itemType;
  }

  /** The id at an index, in its own type. */
  public Object id(Side side, int index) {
    return type(side).box(ids(side).get(index));
  }

  /** One side's factors for other ids, in their order. */
  public Factors factorsFor(Side side, Ids others) {
    return model.factors(side).select(ids(side).locate(others));
  }

  /** The model that knows no id, and so predicts its mean. */
  public IndexedModel meanOnly() {
    return new IndexedModel(model, new Ids(), userType, new Ids(), itemType);
  }

  /** This model as a broadcast, made on first use. Spark drops it once nothing refers to it. */
  public synchronized Broadcast<IndexedModel> broadcast(JavaSparkContext context) {
    if (shared == null || sharedIn != context.sc()) {
      // A copy: the block manager holds the value, which must not keep its own handle alive.
      shared = context.broadcast(new IndexedModel(model, users, userType, items, itemType));
      sharedIn = context.sc();
    }
    return shared;
  }
}
