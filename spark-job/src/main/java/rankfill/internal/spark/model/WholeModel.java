package rankfill.internal.spark.model;

import java.io.IOException;
import java.io.Serializable;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.storage.Location;

/**
 * A model on the driver. It is broadcast on first use, and Spark drops that copy along with this
 * object.
 */
public final class WholeModel implements SparkModel {
  private static final long serialVersionUID = 1L;

  /** The ids in a slice, unless there are idle cores. */
  private static final int SLICE = 16_384;

  private final Model model;
  private transient @Nullable SparkContext sharedIn;
  private transient @Nullable Shared<Model> shared;

  public WholeModel(Model model) {
    this.model = model;
  }

  public synchronized Shared<Model> shared(JavaSparkContext context) {
    if (shared == null || sharedIn != context.sc()) {
      shared = new Shared<>(context, model);
      sharedIn = context.sc();
    }
    return shared;
  }

  @Override
  public long count(Side side) {
    return model.ids(side).size();
  }

  @Override
  public Model sample() {
    return model;
  }

  @Override
  public WholeModel whole(String purpose) {
    return this;
  }

  @Override
  public Model restrictedTo(Side side, Ids ids) {
    return model;
  }

  @Override
  public JavaRDD<Factors> factorsFor(Side side, JavaRDD<Ids> ids, Scratch scratch) {
    Shared<Model> whole = shared(Partitions.context(ids));
    return ids.map(some -> whole.value().side(side).factorsFor(some));
  }

  @Override
  public Slices slices(Side side, JavaSparkContext context) {
    Shared<Model> whole = shared(context);
    return slices(side, context, model.ids(side).size(), () -> whole.value().ids(side), true);
  }

  /** Consecutive ranges of these ids, in their order, whether or not the model knows them. */
  public Slices slices(Side side, Ids ids, JavaSparkContext context, Scratch scratch) {
    return slices(side, context, ids.size(), scratch.share(context, ids)::value, false);
  }

  private interface IdSource extends Supplier<Ids>, Serializable {}

  private Slices slices(
      Side side, JavaSparkContext context, int size, IdSource source, boolean takesOthers) {
    Shared<Model> whole = shared(context);
    int count = Math.max(1, Math.min(size, Math.max(context.defaultParallelism(), size / SLICE)));
    int length = Math.max(1, (size + count - 1) / count);
    Router forOthers = takesOthers ? Router.byHash(count) : id -> Router.NOWHERE;
    return new Slices(
        side,
        id -> {
          int index = source.get().indexOf(id);
          return index == Factors.UNKNOWN ? forOthers.partitionOf(id) : index / length;
        },
        Partitions.numbered(context, count)
            .map(
                slice ->
                    new Slices.Slice(
                        whole.value(),
                        source
                            .get()
                            .select(
                                IntStream.range(
                                    slice * length, Math.min(size, (slice + 1) * length))))));
  }

  @Override
  public SparkModel transposed() {
    return new WholeModel(model.transposed());
  }

  @Override
  public void save(Location target, boolean overwrite, ModelStore.Description description)
      throws IOException {
    ModelStore.save(target, overwrite, description, model);
  }
}
