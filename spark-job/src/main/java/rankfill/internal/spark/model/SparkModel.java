package rankfill.internal.spark.model;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Terms;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.ListOptions;
import rankfill.internal.lists.ListPairs;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.rows.ExportedVectors;
import rankfill.internal.rows.Predictions;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.rdd.IdCuts;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Results;
import rankfill.internal.spark.rdd.Router;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.spark.rdd.Shared;
import rankfill.internal.storage.Location;

/**
 * A {@link Model} that Spark's tasks can use. Most models are whole on the driver, and are
 * broadcast at their first use. If one is too large for that, its longer side lies on the executors
 * in {@link Shards}. Only this class tells the two apart: a job says what its tasks are to do with
 * a model, and each task gets one that knows the ids it works on.
 */
public final class SparkModel implements ModelOutline, Serializable {
  private static final long serialVersionUID = 1L;

  /** The ids of a sharded side that an {@link #excerpt} has. */
  private static final int EXCERPT_IDS = 64;

  /** What the driver holds: the whole model, or all of it but the sharded side's ids. */
  private final Model held;

  private final @Nullable Shards shards;
  private transient @Nullable SparkContext sharedIn;
  private transient @Nullable Shared<Model> shared;

  /** Computes a number from a model and a row's two ids, either of which may be null. */
  public interface PairFunction extends Serializable {
    double apply(Model model, @Nullable Object user, @Nullable Object item);
  }

  public SparkModel(Model whole) {
    this(whole, null);
  }

  private SparkModel(Model held, @Nullable Shards shards) {
    this.held = held;
    this.shards = shards;
  }

  /** A model with one side in shards. This computes them all, so they should be cached. */
  public static SparkModel sharded(
      Side side, IdCuts cuts, JavaRDD<ModelSide> parts, ModelSide otherSide, Terms terms) {
    Shards shards = Shards.of(side, cuts, parts);
    return new SparkModel(new Model(BySide.of(side, shards.none(), otherSide), terms), shards);
  }

  SparkModel readFrom(StoredShards files) {
    return new SparkModel(held, requireNonNull(shards).readFrom(files));
  }

  @Override
  public Terms terms() {
    return held.terms();
  }

  public SparkModel with(Terms terms) {
    return new SparkModel(new Model(held.sides(), terms), shards);
  }

  @Override
  public int rank() {
    return held.rank();
  }

  @Override
  public IdType type(Side side) {
    return held.type(side);
  }

  @Override
  public long count(Side side) {
    return shardsOf(side).map(Shards::count).orElse(held.count(side));
  }

  public boolean isSharded(Side side) {
    return shardsOf(side).isPresent();
  }

  /**
   * The items that fold-in needs for entries with these. With implicit feedback that is all of
   * them, since the items that a user lacks count too.
   */
  public ModelSide itemsForFoldIn(Ids items) {
    return (isImplicit() ? withAll(Side.ITEMS, "Fold-in of implicit feedback") : this)
        .rowsOf(Side.ITEMS, items);
  }

  private Optional<Shards> shardsOf(Side side) {
    return Optional.ofNullable(shards).filter(some -> some.side() == side);
  }

  /** Spark drops the broadcast once nothing refers to this model. */
  private synchronized Shared<Model> shared(JavaSparkContext context) {
    if (shared == null || sharedIn != context.sc()) {
      shared = new Shared<>(context, held);
      sharedIn = context.sc();
    }
    return shared;
  }

  /** About the bytes that the model takes on the driver. */
  public long driverBytes() {
    return SizeEstimator.estimate(held);
  }

  /**
   * The model in a form that outlives what it was computed from.
   *
   * @param mayGather whether to bring it to the driver, if it fits there
   * @param keeper holds the shards otherwise
   */
  public SparkModel lasting(boolean mayGather, Scratch keeper) {
    if (shards == null) {
      return this;
    }
    long bytes = driverBytes() + shards.totals().bytes();
    return mayGather && Shards.isBestKeptWhole(bytes)
        ? withAll(shards.side(), "The model")
        : new SparkModel(held, shards.replicated(keeper));
  }

  /** The model with all of a side on the driver, or a refusal that says what needs it there. */
  public SparkModel withAll(Side side, String purpose) {
    return shardsOf(side)
        .map(some -> new SparkModel(held.with(side, some.gather(purpose))))
        .orElse(this);
  }

  @Override
  public ModelSide rowsOf(Side side, Ids ids) {
    return shardsOf(side).map(some -> some.gather(ids)).orElse(held.side(side));
  }

  @Override
  public Model excerpt() {
    return shards == null ? held : held.with(shards.side(), shards.sample(EXCERPT_IDS));
  }

  /** {@link ModelSide#factorsFor} each partition's ids, without the extras. */
  public JavaRDD<Factors> factorsFor(Side side, JavaRDD<Ids> ids, Scratch scratch) {
    if (shards != null && shards.side() == side) {
      return shards.factorsFor(ids, scratch);
    }
    Shared<Model> model = shared(Partitions.context(ids));
    return ids.map(some -> model.value().side(side).withoutExtras().factorsFor(some));
  }

  /**
   * Cuts a side's ids into consecutive ranges. Each slice's model has all of the other side too,
   * unless that is sharded: then see {@link #withShortlists}.
   */
  public Slices slices(Side side, JavaSparkContext context) {
    Shared<Model> model = shared(context);
    return shardsOf(side)
        .map(some -> some.slices(model))
        .orElseGet(
            () -> Slices.ranges(context, side, model, () -> model.value().ids(side), count(side)));
  }

  /** Slices of these ids, known or not. They stay in their order unless their side is sharded. */
  public Slices slices(Side side, Ids ids, JavaSparkContext context, Scratch scratch) {
    Shared<Ids> wanted = scratch.share(context, ids);
    return shardsOf(side).isPresent()
        ? slices(side, context)
            .withIds(Partitions.numbered(context, 1).map(one -> wanted.value()), scratch)
        : Slices.ranges(context, side, shared(context), wanted::value, ids.size());
  }

  /** Gives slices of users all the items that can be in their lists. */
  public Slices withShortlists(
      Slices users,
      Function<Slices, JavaRDD<ListPairs>> pairsOf,
      Shared<ListOptions> options,
      Scratch scratch) {
    return shardsOf(Side.ITEMS).isPresent()
        ? Shortlists.addedTo(
            users, slices(Side.ITEMS, Partitions.context(users.rdd())), pairsOf, options, scratch)
        : users;
  }

  /** Does some work on groups of pairs, which may be grouped in any way. */
  public <R> JavaRDD<R> mapPairs(
      JavaRDD<Chunk> pairs, Function2<Model, List<Chunk>, R> work, Scratch scratch) {
    Shared<Model> model = shared(Partitions.context(pairs));
    return shards == null
        ? pairs.map(chunk -> work.call(model.value(), List.of(chunk)))
        : shards.slices(model).with(pairs, scratch, (slice, own) -> work.call(slice.model(), own));
  }

  /** The rows of {@code predict}, in the order of the pairs. Those may be read twice. */
  public JavaRDD<Object[]> predict(JavaRDD<Chunk> pairs, Predictions wanted, Scratch scratch) {
    Shared<Model> model = shared(Partitions.context(pairs));
    return shards == null
        ? pairs.flatMap(chunk -> wanted.rows(model.value(), chunk).all())
        : PairRouting.predict(shards.slices(model), pairs, wanted, scratch);
  }

  /**
   * Adds columns that are computed from each row's ids. With a whole model they are expressions, so
   * nothing is shuffled and the rows stay in order. Otherwise the rows travel to their shards.
   *
   * @param columns each new column's function by its name, in order
   */
  public Dataset<Row> withColumns(
      Dataset<?> data, BySide<String> idColumns, Map<String, PairFunction> columns) {
    JavaSparkContext context = EntryColumns.context(data);
    if (shards != null && !data.isStreaming()) {
      return PairRouting.withColumns(shards.slices(shared(context)), data, idColumns, columns);
    }
    Shared<Model> model =
        (shards == null ? this : withAll(shards.side(), "Scoring a stream")).shared(context);
    BySide<Column> ids = idColumns.map(name -> EntryColumns.column(data, name));
    Dataset<Row> all = data.toDF();
    for (Map.Entry<String, PairFunction> column : columns.entrySet()) {
      PairFunction function = column.getValue();
      UDF2<Object, Object, Double> udf = (user, item) -> function.apply(model.value(), user, item);
      all =
          all.withColumn(
              column.getKey(),
              functions
                  .udf(udf, DataTypes.DoubleType)
                  .asNonNullable()
                  .apply(new Column[] {ids.users(), ids.items()}));
    }
    return all;
  }

  /**
   * {@link Model#plus} the rows that tasks have made.
   *
   * @param more the new rows for each of the side's {@link #slices}
   * @param keeper holds the new model's shards, if it has any
   */
  public SparkModel plus(Side side, JavaRDD<ModelSide> more, Scratch keeper) {
    JavaSparkContext context = Partitions.context(more);
    if (shards != null && shards.side() == side) {
      JavaRDD<ModelSide> grown =
          Partitions.zip(
              slices(side, context).rdd(),
              more,
              (slice, rows) -> slice.model().plus(side, rows).side(side));
      SparkModel larger =
          sharded(
              side,
              shards.cuts(),
              keeper.replicate(grown, "model"),
              held.side(side.other()),
              terms());
      require(
          larger.type(side) != IdType.STRING || shards.cuts().isText(),
          "Some of the new ids are text, and the model's are numbers. A model in shards cannot change the type of its ids: fit it again.");
      return larger;
    }
    List<ModelSide> parts = new ArrayList<>();
    Results.forEachLarge(more, parts::add);
    return holding(
        held.plus(side, parts.get(0).followedBy(parts.subList(1, parts.size()))), context, keeper);
  }

  /**
   * The model with more items.
   *
   * @param items what {@link #rowsOf} gave, with the new items among them
   * @param keeper holds the new model's shards, if it has any
   */
  public SparkModel withItems(ModelSide items, JavaSparkContext context, Scratch keeper) {
    if (shards == null || shards.side() != Side.ITEMS) {
      return holding(held.withItems(items), context, keeper);
    }
    Router router = shards.cuts();
    Shared<ModelSide> all = keeper.share(context, items);
    JavaRDD<ModelSide> more =
        Partitions.numbered(context, shards.cuts().count())
            .map(
                shard -> {
                  Ids ids = all.value().ids();
                  IntStream own =
                      IntStream.range(0, ids.size())
                          .filter(i -> router.partitionOf(ids.get(i)) == shard);
                  return all.value().select(own.toArray());
                });
    return plus(Side.ITEMS, more, keeper);
  }

  /** The model of which the driver holds another part, which may have gained ids. */
  private SparkModel holding(Model grown, JavaSparkContext context, Scratch keeper) {
    if (shards == null
        || !held.users().namesItems()
        || grown.count(Side.ITEMS) == held.count(Side.ITEMS)) {
      return new SparkModel(grown, shards);
    }
    // New items have moved the old ones, and the histories in the shards must follow them.
    Shared<int[]> table = new Shared<>(context, grown.ids(Side.ITEMS).locate(held.ids(Side.ITEMS)));
    return new SparkModel(
        grown,
        shards.map(Side.USERS, rows -> rows.withItemsRenumbered(table.value())).replicated(keeper));
  }

  /** The rows of {@code export}. */
  public JavaRDD<Object[]> vectors(ExportedVectors wanted, JavaSparkContext context) {
    return slices(wanted.side(), context).rdd().flatMap(s -> wanted.rows(s.model(), s.ids()).all());
  }

  /** See {@link Model#transposed}. */
  public SparkModel transposed() {
    return new SparkModel(
        held.transposed(),
        shards == null ? null : shards.map(shards.side().other(), Factors::withoutExtras));
  }

  public void save(Location target, boolean overwrite, ModelStore.Description description)
      throws IOException {
    if (shards == null) {
      ModelStore.save(target, overwrite, description, held);
      return;
    }
    Side side = shards.side();
    Slices slices = slices(side, Partitions.context(shards.rdd()));
    List<ModelMetadata.Part> written = new ArrayList<>();
    ModelStore.saveParts(
        target,
        overwrite,
        description,
        writer -> {
          Results.forEach(
              slices
                  .rdd()
                  .map(s -> writer.writeShard(s.model(), side, TaskContext.getPartitionId())),
              0,
              written::add);
          BySide<List<ModelMetadata.Part>> parts =
              BySide.of(side, written, writer.writeSide(held, side.other()));
          return new ModelStore.Written(held, parts.users(), parts.items());
        });
    if (shards.stored() != null) {
      shards.stored().savedAs(target, written);
    }
  }
}
