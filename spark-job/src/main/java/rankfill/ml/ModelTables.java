package rankfill.ml;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Iterators;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.ranking.TopK;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.lists.Lister;
import rankfill.internal.metrics.Assessor;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.spark.frame.Chunker;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SqlTypes;
import rankfill.internal.spark.job.Evaluating;
import rankfill.internal.spark.job.ListJob;
import rankfill.internal.spark.model.Slices;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Partitions;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.FitFacts;
import scala.Tuple2;

/** The DataFrames that a model gives, under the column names of its params. */
record ModelTables(SparkModel model, ModelParams<?> params) {
  /** The column that Spark's {@code RankingEvaluator} takes the relevant items from by default. */
  static final String LABEL = "label";

  private static final DataType DOUBLES = DataTypes.createArrayType(DataTypes.DoubleType, false);

  Dataset<Row> factors(Side side) {
    StructType schema =
        new StructType()
            .add("id", SqlTypes.sqlType(type(side)), false)
            .add("features", DataTypes.createArrayType(DataTypes.FloatType, false), false)
            .add("offset", DataTypes.DoubleType, false)
            .add("variances", DOUBLES, false)
            .add("offsetVariance", DataTypes.DoubleType, false);
    return frame(
        model.slices(side, context()).rdd().flatMap(slice -> factorRows(slice, side)), schema);
  }

  private static Iterator<Row> factorRows(Slices.Slice slice, Side side) {
    Factors factors = slice.model().factors(side);
    return Arrays.stream(slice.model().ids(side).locate(slice.ids()))
        .mapToObj(
            i -> {
              float[] features = new float[factors.rank()];
              for (int k = 0; k < features.length; k++) {
                features[k] = (float) factors.feature(i, k);
              }
              return RowFactory.create(
                  slice.model().id(side, i),
                  features,
                  factors.offset(i),
                  factors.variances(i),
                  factors.offsetVariance(i));
            })
        .iterator();
  }

  /** For each id of a side, or each in the subset, the best of the other side. */
  Dataset<Row> recommendations(
      Side side, int count, @Nullable Dataset<?> subset, @Nullable Dataset<?> exclude) {
    boolean popular = side == Side.USERS && subset != null && params.getPopularFallback();
    IdType queries =
        popular && subset != null
            ? type(side).widen(SqlTypes.idType(field(subset.schema(), side)))
            : type(side);
    StructType schema = listSchema(side, queries, "recommendations", side.other(), "rating");
    ListJob listing = listing(side == Side.USERS ? model : model.transposed(), false, count);
    return frame(
        listing
            .run(
                queries(listing, subset, side),
                pairs(exclude, side),
                (slice, excluded) ->
                    listRows(
                        slice,
                        new Lister(slice.model(), slice.ids(), count, false, excluded),
                        queries,
                        popular))
            .flatMap(lazily -> lazily),
        popular ? schema.add("source", DataTypes.StringType, false) : schema);
  }

  Dataset<Row> similarItems(int count, @Nullable Dataset<?> subset) {
    require(model.rank() > 0, "This model has rank 0, so its items have no features to compare.");
    IdType type = type(Side.ITEMS);
    ListJob listing = listing(model, true, count);
    return frame(
        listing
            .run(
                queries(listing, subset, Side.ITEMS),
                null,
                (slice, none) ->
                    listRows(
                        slice,
                        new Lister(slice.model(), slice.ids(), count, true, none),
                        type,
                        false))
            .flatMap(lazily -> lazily),
        listSchema(Side.ITEMS, type, "similar", Side.ITEMS, "similarity"));
  }

  private StructType listSchema(
      Side queries, IdType type, String list, Side candidates, String score) {
    StructType entry =
        new StructType()
            .add(name(candidates), SqlTypes.sqlType(type(candidates)))
            .add(score, DataTypes.FloatType);
    return new StructType()
        .add(name(queries), SqlTypes.sqlType(type), false)
        .add(list, DataTypes.createArrayType(entry));
  }

  /** An query that the model does not know gets a row only if {@code popular}. */
  private static Iterator<Row> listRows(
      Slices.Slice slice, Lister lister, IdType queries, boolean popular) {
    return Iterators.flatMap(
        lists(lister),
        best -> {
          boolean known = lister.index(best.query()) != Factors.UNKNOWN;
          Object id = queries.box(slice.ids().get(best.query()));
          Row[] list =
              IntStream.range(0, best.scores().length)
                  .mapToObj(
                      k ->
                          RowFactory.create(
                              slice.model().id(Side.ITEMS, best.candidates()[k]),
                              (float) best.scores()[k]))
                  .toArray(Row[]::new);
          List<Row> rows =
              popular
                  ? List.of(RowFactory.create(id, list, known ? "model" : "popular"))
                  : known ? List.of(RowFactory.create(id, list)) : List.of();
          return rows.iterator();
        });
  }

  private static Iterator<TopK.Best> lists(Lister lister) {
    return Iterators.flatMap(Iterators.range(0, lister.batches(), batch -> batch), lister::lists);
  }

  static StructType rankingSchema(ModelParams<?> params, StructType test) {
    StructField user = EntryColumns.field(test, params.getUserCol());
    return new StructType()
        .add(user.name(), SqlTypes.sqlType(SqlTypes.idType(user)), false)
        .add(params.getPredictionCol(), DOUBLES, false)
        .add(LABEL, DOUBLES, false);
  }

  /**
   * For each user of the test rows, a list and the test items, as numbers that stand for the items.
   */
  Dataset<Row> rankingLists(Dataset<?> test, int count, @Nullable JavaRDD<Chunk> exclude) {
    IdType type = SqlTypes.idType(field(test.schema(), Side.USERS));
    Scratch lasting = new Scratch();
    JavaRDD<Chunk> wanted = relevant(test);
    ListJob listing = new ListJob(model, false, count, context(), lasting);
    Slices queries = listing.only(wanted.map(chunk -> chunk.users));
    return frame(
        Partitions.zip(
                listing.run(queries, exclude, Tuple2::new),
                queries.route(wanted, lasting),
                (mine, tests) ->
                    rankingRows(
                        mine._1(),
                        new Lister(mine._1().model(), mine._1().ids(), count, false, mine._2()),
                        tests,
                        type))
            .flatMap(lazily -> lazily),
        rankingSchema(params, test.schema()));
  }

  /** An item is its index in the slice's model, or a negative number if that lacks it. */
  private static Iterator<Row> rankingRows(
      Slices.Slice slice, Lister lister, List<Chunk> tests, IdType type) {
    Ids items = Chunk.idsInUse(tests, Side.ITEMS);
    int[] inModel = slice.model().ids(Side.ITEMS).locate(items);
    ItemSets wanted = new ItemSets(slice.ids(), items, tests);
    return Iterators.flatMap(
        lists(lister),
        best ->
            List.of(
                    RowFactory.create(
                        type.box(slice.ids().get(best.query())),
                        Arrays.stream(best.candidates()).asDoubleStream().toArray(),
                        Arrays.stream(wanted.of(best.query()))
                            .mapToDouble(
                                item ->
                                    inModel[item] == Factors.UNKNOWN ? -1 - item : inModel[item])
                            .toArray()))
                .iterator());
  }

  Dataset<Row> rankingMetrics(
      FitFacts fit, Dataset<?> test, int count, @Nullable Dataset<?> exclude, Messages messages) {
    require(count > 0, "The length of the lists must be at least 1, not %d.", count);
    Evaluation sums =
        Evaluating.of(model, new Goal(false, count), relevant(test), pairs(exclude, Side.USERS));
    sums.unknownIds().ifPresent(messages::warn);
    Assessment assessment = Assessor.assess(fit, sums, null, null);
    require(assessment.test().entries() > 0, "The test data have no rows to measure on.");
    return SparkSession.active()
        .createDataFrame(
            List.of(
                metrics(Assessment.MODEL, assessment.test()),
                metrics(
                    Assessment.POPULARITY,
                    requireNonNull(assessment.baselines().get(Assessment.POPULARITY)))),
            StructType.fromDDL(
                "source string, k int, users long, recall double, ndcg double, precision double, map double, coverage double"));
  }

  private static Row metrics(String source, Figures figures) {
    Figures.Ranking lists = requireNonNull(figures.ranking());
    return RowFactory.create(
        source,
        lists.k(),
        lists.users(),
        lists.recall(),
        lists.ndcg(),
        lists.precision(),
        lists.map(),
        lists.coverage());
  }

  /** The test pairs: for an implicit model the events, and otherwise all rows. */
  private JavaRDD<Chunk> relevant(Dataset<?> test) {
    checkIds(test.schema());
    EntryColumns columns =
        model.isImplicit()
            ? StageColumns.events(params, test.schema(), null)
            : EntryColumns.pairs(name(Side.USERS), name(Side.ITEMS));
    columns.check(test.schema());
    return Chunker.chunks(test, columns);
  }

  /** Chunks whose "users" are this side's ids. */
  @Nullable JavaRDD<Chunk> pairs(@Nullable Dataset<?> data, Side side) {
    if (data == null) {
      return null;
    }
    checkIds(data.schema());
    return Chunker.chunks(data, EntryColumns.pairs(name(side), name(side.other())));
  }

  private Slices queries(ListJob listing, @Nullable Dataset<?> subset, Side side) {
    if (subset == null) {
      return listing.all();
    }
    String name = field(subset.schema(), side).name();
    return listing.only(
        Chunker.chunks(subset, EntryColumns.pairs(name, name)).map(chunk -> chunk.users));
  }

  private static ListJob listing(SparkModel of, boolean similar, int count) {
    return new ListJob(of, similar, count, context(), new Scratch());
  }

  void checkIds(StructType schema) {
    field(schema, Side.USERS);
    field(schema, Side.ITEMS);
  }

  /** The field of a side's ids, which must be text if and only if the model's are. */
  private StructField field(StructType schema, Side side) {
    StructField field = EntryColumns.field(schema, name(side));
    require(
        (SqlTypes.idType(field) == IdType.STRING) == (type(side) == IdType.STRING),
        "Column %s has type %s, but the model was fitted on %s ids. Cast the column.",
        field.name(),
        field.dataType().simpleString(),
        type(side).label());
    return field;
  }

  private IdType type(Side side) {
    return model.type(side);
  }

  private String name(Side side) {
    return side == Side.USERS ? params.getUserCol() : params.getItemCol();
  }

  private static JavaSparkContext context() {
    return EntryColumns.context(SparkSession.active());
  }

  private static Dataset<Row> frame(JavaRDD<Row> rows, StructType schema) {
    return SparkSession.active().createDataFrame(rows, schema);
  }
}
