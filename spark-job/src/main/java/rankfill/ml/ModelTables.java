package rankfill.ml;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.backend.Messages;
import rankfill.internal.ids.Chunk;
import rankfill.internal.ids.ItemSets;
import rankfill.internal.lists.ListOptions;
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
            .add("id", SqlTypes.sqlType(model.type(side)), false)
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
    ListJob job =
        new ListJob(model, ListOptions.plain(ListOptions.ListKind.BEST, count), context(), lasting);
    Slices queries = job.only(wanted);
    return frame(
        Partitions.zip(
                job.run(
                    queries,
                    exclude,
                    null,
                    (slice, options, own) ->
                        new Tuple2<>(slice, new Lister(slice.model(), slice.ids(), options, own))),
                queries.route(wanted, lasting),
                (mine, tests) -> rankingRows(mine._1(), mine._2(), tests, type))
            .flatMap(lazily -> lazily),
        rankingSchema(params, test.schema()));
  }

  /** An item is its index in the slice's model, or a negative number if that lacks it. */
  private static Iterator<Row> rankingRows(
      Slices.Slice slice, Lister lister, List<Chunk> tests, IdType type) {
    Ids items = Chunk.idsInUse(tests, Side.ITEMS);
    int[] inModel = slice.model().ids(Side.ITEMS).locate(items);
    ItemSets wanted = new ItemSets(slice.ids(), items, tests);
    return lister.map(
        (query, list) ->
            RowFactory.create(
                type.box(slice.ids().get(query)),
                Arrays.stream(list.items()).asDoubleStream().toArray(),
                Arrays.stream(wanted.of(query))
                    .mapToDouble(
                        item -> inModel[item] == Factors.UNKNOWN ? -1 - item : inModel[item])
                    .toArray()));
  }

  Dataset<Row> rankingMetrics(
      FitFacts fit, Dataset<?> test, int count, @Nullable Dataset<?> exclude, Messages messages) {
    require(count > 0, "The length of the lists must be at least 1, not %d.", count);
    Evaluation sums =
        Evaluating.of(model, new Goal(false, count), relevant(test), pairs(exclude, Side.USERS));
    sums.unknownIds().ifPresent(messages::warn);
    Assessment assessment = Assessor.assess(fit, sums, null, null);
    require(assessment.test().entries() > 0, "The test data have no rows to measure on.");
    Map<String, Figures> sources = new LinkedHashMap<>(Map.of(Assessment.MODEL, assessment.test()));
    sources.putAll(assessment.baselines());
    List<Row> rows = new ArrayList<>();
    sources.forEach(
        (source, figures) -> {
          rows.add(metrics(source, figures, false));
          if (figures.withRepeats() != null) {
            rows.add(metrics(source, figures.withRepeats(), true));
          }
        });
    Dataset<Row> all =
        SparkSession.active()
            .createDataFrame(
                rows,
                StructType.fromDDL(
                    "source string, k int, users long, recall double, ndcg double, precision double, map double, coverage double, withRepeats boolean"));
    return assessment.test().withRepeats() == null ? all.drop("withRepeats") : all;
  }

  private static Row metrics(String source, Figures figures, boolean withRepeats) {
    Figures.Ranking lists = requireNonNull(figures.ranking());
    return RowFactory.create(
        source,
        lists.k(),
        lists.users(),
        lists.recall(),
        lists.ndcg(),
        lists.precision(),
        lists.map(),
        lists.coverage(),
        withRepeats);
  }

  /** The test pairs: for an implicit model the events, and otherwise all rows. */
  private JavaRDD<Chunk> relevant(Dataset<?> test) {
    checkIds(test.schema());
    EntryColumns columns =
        model.isImplicit()
            ? StageColumns.events(params, test.schema(), null, null)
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

  void checkIds(StructType schema) {
    field(schema, Side.USERS);
    field(schema, Side.ITEMS);
  }

  /** The field of a side's ids, which must be text if and only if the model's are. */
  StructField field(StructType schema, Side side) {
    StructField field = EntryColumns.field(schema, name(side));
    require(
        (SqlTypes.idType(field) == IdType.STRING) == (model.type(side) == IdType.STRING),
        "Column %s has type %s, but the model was fitted on %s ids. Cast the column.",
        field.name(),
        field.dataType().simpleString(),
        model.type(side).label());
    return field;
  }

  String name(Side side) {
    return side == Side.USERS ? params.getUserCol() : params.getItemCol();
  }

  static JavaSparkContext context() {
    return EntryColumns.context(SparkSession.active());
  }

  static Dataset<Row> frame(JavaRDD<Row> rows, StructType schema) {
    return SparkSession.active().createDataFrame(rows, schema);
  }
}
