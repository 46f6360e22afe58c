package rankfill.internal.spark.model;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.backend.Backend;
import rankfill.internal.modelfolder.ModelFolder;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.spark.engine.Layout;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.storage.Location;
import rankfill.internal.summary.Summary;

/**
 * Opens a model folder: whole if that suits the driver, and else as shards that the executors read.
 */
public final class ModelLoader {
  /** Part files are read together until they have this many bytes. */
  private static final long SHARD_BYTES = 64L << 20;

  private ModelLoader() {}

  /** Shards stay cached until the scratch is closed. */
  public static Backend.Saved<SparkModel> load(SparkSession spark, Location path, Scratch scratch)
      throws IOException {
    return ModelStore.read(path, folder -> load(spark, folder, scratch));
  }

  public static Backend.Saved<SparkModel> load(
      SparkSession spark, ModelFolder folder, Scratch scratch) throws IOException {
    return new Backend.Saved<>(
        model(spark, folder, scratch),
        folder.metadata().stage(),
        Summary.stored(folder.summary(), folder.location()),
        folder.sample());
  }

  private static SparkModel model(SparkSession spark, ModelFolder folder, Scratch scratch)
      throws IOException {
    ModelMetadata metadata = folder.metadata();

    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Layout layout = Layout.setIn(spark);
    if (metadata.table(Side.USERS) == null
        || layout == Layout.DRIVER
        || (layout == Layout.AUTO && Shards.isBestKeptWhole(folder.heapBytes()))) {
      return new SparkModel(folder.readModel());
    }
    // Histories, dislikes and neighbours refer to all items, so with those the items stay whole.
    ModelSide users =
        metadata.users() >= metadata.items() || metadata.terms().holdsHistories()
            ? null
            : folder.readSide(Side.USERS);
    Side side =
        users == null || users.factors().get(Extra.EVENTS) != null ? Side.USERS : Side.ITEMS;
    ModelSide whole = users != null && side == Side.ITEMS ? users : folder.readSide(Side.ITEMS);
    ModelMetadata.PartList table = requireNonNull(metadata.table(side));
    List<Integer> starts = new ArrayList<>();
    List<Object> firstIds = new ArrayList<>();
    long shardBytes =
        Math.min(
            SHARD_BYTES,
            table.parts().stream().mapToLong(ModelMetadata.Part::bytes).sum()
                / (2L * context.defaultParallelism()));
    long bytes = shardBytes;
    for (int number = 0; number < table.parts().size(); number++) {
      String first = table.parts().get(number).firstId();
      if (first != null && bytes >= shardBytes) {
        starts.add(number);
        firstIds.add(metadata.type(side) == IdType.STRING ? first : (Object) Long.valueOf(first));
        bytes = 0;
      }
      bytes += table.parts().get(number).bytes();
    }
    starts.add(table.parts().size());
    StoredShards stored = new StoredShards(folder, side, starts);
    JavaRDD<ModelSide> parts =
        scratch.cache(Partitions.numbered(context, firstIds.size()).map(stored::read), "model");
    return SparkModel.sharded(side, new IdCuts(firstIds), parts, whole, metadata.terms())
        .readFrom(stored);
  }
}
