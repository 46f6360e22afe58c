package rankfill.internal.spark.model;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.spark.rdd.Envelope;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.storage.Location;
import scala.Tuple2;

/**
 * A model too large for the driver. One side lies on the executors in shards, which are consecutive
 * ranges of its sorted ids. With the other side, which is broadcast, each is an ordinary model.
 */
public final class ShardedModel implements SparkModel {
  private static final long serialVersionUID = 1L;

  /** The ids of the sharded side that the driver keeps, for the report's examples. */
  private static final int SAMPLED_IDS = 64;

  /** Beyond this, broadcasting a model costs more than sending rows to its shards. */
  private static final long LARGEST_BROADCAST = 512L << 20;

  private final Side side;
  private final IdCuts cuts;
  private final JavaRDD<ModelSide> shards;
  private final long count;
  private final WholeModel sample;

  private ShardedModel(
      Side side, IdCuts cuts, JavaRDD<ModelSide> shards, long count, WholeModel sample) {
    this.side = side;
    this.cuts = cuts;
    this.shards = shards;
    this.count = count;
    this.sample = sample;
  }

  /**
   * A model of shards that Spark can compute again if it loses them.
   *
   * @param count the ids in all shards
   * @param complete makes a model from some rows of the sharded side
   */
  public static ShardedModel of(
      Side side,
      IdCuts cuts,
      JavaRDD<ModelSide> shards,
      long count,
      Function<ModelSide, Model> complete) {
    List<Envelope<ModelSide>> first =
        shards.map(shard -> new Envelope<>(sampleOf(shard))).collectPartitions(new int[] {0})[0];
    return new ShardedModel(
        side, cuts, shards, count, new WholeModel(complete.apply(first.get(0).open())));
  }

  private static ModelSide sampleOf(ModelSide shard) {
    int size = shard.ids().size();
    return shard.select(
        IntStream.range(0, SAMPLED_IDS)
            .map(k -> (int) ((long) k * size / SAMPLED_IDS))
            .filter(index -> index < size)
            .distinct()
            .toArray());
  }

  /**
   * Whether a model of so many bytes is best kept whole: the driver needs it and a broadcast of it,
   * several times over in a pipeline.
   */
  static boolean fitsDriver(long bytes) {
    return bytes <= Math.min(LARGEST_BROADCAST, Runtime.getRuntime().maxMemory() / 8);
  }

  public boolean fitsDriver() {
    return fitsDriver(bytes(count(Side.USERS) + count(Side.ITEMS), rank()));
  }

  /**
   * The same model, computed now and kept until the keeper is closed, so that it outlives its
   * sources.
   */
  public ShardedModel replicated(Scratch keeper) {
    return new ShardedModel(side, cuts, keeper.replicate(shards, "model"), count, sample);
  }

  public Side side() {
    return side;
  }

  public IdCuts cuts() {
    return cuts;
  }

  /** About the heap that so many ids take in a model of this rank. */
  private static long bytes(long ids, int rank) {
    return ids * Double.BYTES * (2L * Matrix.strideFor(rank) + 16);
  }

  public JavaSparkContext context() {
    return Partitions.context(shards);
  }

  /**
   * The same shards with another {@link #sample}, which brings the other side. That may have gained
   * ids.
   */
  public ShardedModel withSample(Model other) {
    JavaRDD<ModelSide> kept = shards;
    Ids items = sample().ids(Side.ITEMS);
    if (side == Side.USERS
        && other.ids(Side.ITEMS).size() > items.size()
        && other.users().namesItems()) {
      Shared<int[]> table = new Shared<>(context(), other.ids(Side.ITEMS).locate(items));
      kept = shards.map(shard -> shard.with(shard.factors().withItemsRenumbered(table.value())));
    }
    return new ShardedModel(side, cuts, kept, count, new WholeModel(other));
  }

  /**
   * The model of these shards, which are this one's with more ids. They are computed now, and last
   * until the keeper is closed.
   */
  public ShardedModel withShards(JavaRDD<Model> grown, Scratch keeper) {
    Side own = side;
    JavaRDD<ModelSide> kept = keeper.replicate(grown.map(shard -> shard.side(own)), "model");
    List<Tuple2<Integer, IdType>> found =
        Results.collect(
            kept.map(shard -> new Tuple2<>(shard.ids().size(), shard.ids().narrowestType())), 0);
    IdType type = found.stream().map(Tuple2::_2).reduce(sample().type(side), IdType::widen);
    require(
        type != IdType.STRING || cuts.isText(),
        "Some of the new ids are text, and the model's are numbers. A model in shards cannot change the type of its ids: fit it again.");
    return of(
        side,
        cuts,
        kept,
        found.stream().mapToLong(Tuple2::_1).sum(),
        some -> sample().with(side, new ModelSide(some.ids(), type, some.factors())));
  }

  @Override
  public long count(Side of) {
    return of == side ? count : sample.count(of);
  }

  @Override
  public Model sample() {
    return sample.sample();
  }

  @Override
  public WholeModel whole(String purpose) {
    return new WholeModel(gather(shards, count, purpose));
  }

  @Override
  public Model restrictedTo(Side of, Ids ids) {
    if (of != side) {
      return sample();
    }
    try (Shared<Ids> wanted = new Shared<>(Partitions.context(shards), ids)) {
      return gather(
          shards.map(shard -> shard.restrictedTo(wanted.value())),
          Math.min(count, ids.size()),
          "This");
    }
  }

  private Model gather(JavaRDD<ModelSide> parts, long ids, String purpose) {
    // The parts, the joined model and its broadcast.
    long needed = 3 * bytes(ids, rank());
    long heap = Runtime.getRuntime().maxMemory();
    require(
        needed <= heap && ids * Matrix.strideFor(rank()) < Integer.MAX_VALUE,
        "%s needs the factors of %,d %s on the driver: about %,d MB, and the driver's limit is %,d MB. Raise the driver's memory (--driver-memory).",
        purpose,
        ids,
        side == Side.USERS ? "users" : "items",
        needed >> 20,
        heap >> 20);
    List<ModelSide> gathered = new ArrayList<>();
    Results.forEachLarge(parts, gathered::add);
    return sample().with(side, sample().side(side).select().followedBy(gathered));
  }

  @Override
  public JavaRDD<Factors> factorsFor(Side of, JavaRDD<Ids> ids, Scratch scratch) {
    if (of != side) {
      return sample.factorsFor(of, ids, scratch);
    }
    IdCuts router = cuts;
    JavaRDD<List<Tuple2<Integer, Ids>>> requests =
        scratch.<Ids, Tuple2<Integer, Ids>, List<Tuple2<Integer, Ids>>>exchange(
            ids,
            cuts.count(),
            (wanted, send) ->
                router.split(
                    wanted,
                    (shard, some) ->
                        send.accept(shard, new Tuple2<>(TaskContext.getPartitionId(), some))),
            (shard, mine) -> mine);
    JavaRDD<List<ModelSide>> replies =
        scratch.<Tuple2<ModelSide, List<Tuple2<Integer, Ids>>>, ModelSide, List<ModelSide>>exchange(
            Partitions.zip(shards, requests, Tuple2::new),
            ids.getNumPartitions(),
            (asked, send) ->
                asked
                    ._2()
                    .forEach(
                        request ->
                            send.accept(request._1(), asked._1().restrictedTo(request._2()))),
            (asker, mine) -> mine);
    Shared<Model> rest = sample.shared(Partitions.context(shards));
    return Partitions.zip(
        ids,
        replies,
        (wanted, found) -> rest.value().side(of).select().followedBy(found).factorsFor(wanted));
  }

  @Override
  public Slices slices(Side of, JavaSparkContext context) {
    if (of != side) {
      return sample.slices(of, context);
    }
    Shared<Model> rest = sample.shared(context);
    return new Slices(
        side,
        cuts,
        shards.map(shard -> new Slices.Slice(rest.value().with(of, shard), shard.ids())));
  }

  /** The shards as models. */
  public Slices slices() {
    return slices(side, Partitions.context(shards));
  }

  @Override
  public SparkModel transposed() {
    return new ShardedModel(
        side.other(),
        cuts,
        shards.map(shard -> shard.with(shard.factors().withoutExtras())),
        count,
        new WholeModel(sample().transposed()));
  }

  @Override
  public void save(Location target, boolean overwrite, ModelStore.Description description)
      throws IOException {
    Side sharded = side;
    ModelStore.saveParts(
        target,
        overwrite,
        description,
        writer -> {
          List<ModelMetadata.Part> parts =
              Results.collect(
                  slices()
                      .rdd()
                      .map(
                          slice ->
                              writer.writeShard(
                                  slice.model(), sharded, TaskContext.getPartitionId())),
                  0);
          List<ModelMetadata.Part> others = writer.writeSide(sample(), side.other());
          return side == Side.USERS
              ? new ModelStore.Written(sample(), parts, others)
              : new ModelStore.Written(sample(), others, parts);
        });
  }
}
