package rankfill.internal.spark.model;

import java.io.IOException;
import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.model.Terms;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.storage.Location;

/**
 * A model that tasks can use. Jobs ask for it in {@link Slices}, and need not know where it lies.
 */
public sealed interface SparkModel extends ModelOutline, Serializable
    permits WholeModel, ShardedModel {
  @Override
  default Terms terms() {
    return sample().terms();
  }

  @Override
  default int rank() {
    return sample().rank();
  }

  @Override
  default IdType type(Side side) {
    return sample().type(side);
  }

  /** The whole model, or all of it but most of the sharded side's ids. */
  Model sample();

  /** The whole model on the driver, or a refusal that says what needs it there. */
  WholeModel whole(String purpose);

  /** The model on the driver, for some ids of a side. It may have others too. */
  Model restrictedTo(Side side, Ids ids);

  /**
   * For each partition's ids of a side, in their order, the factors; an unknown id gets the usual
   * ones.
   */
  JavaRDD<Factors> factorsFor(Side side, JavaRDD<Ids> ids, Scratch scratch);

  /** How many of these ids of a side, which are distinct, the model knows. */
  default long countKnown(Side side, JavaRDD<Ids> ids, Scratch scratch) {
    return slices(side, Partitions.context(ids))
        .askedBy(ids, scratch)
        .rdd()
        .map(slice -> (long) slice.model().ids(side).countKnown(slice.ids()))
        .fold(0L, Long::sum);
  }

  /** Consecutive ranges of a side's ids. Unless the other side is sharded, each has all of that. */
  Slices slices(Side side, JavaSparkContext context);

  /** The model in which users and items have traded places, for lists of users. */
  SparkModel transposed();

  void save(Location target, boolean overwrite, ModelStore.Description description)
      throws IOException;
}
