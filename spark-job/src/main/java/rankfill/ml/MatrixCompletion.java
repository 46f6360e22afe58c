package rankfill.ml;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.hadoop.HadoopStorage;
import rankfill.internal.modelfolder.EstimatorStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.job.MeasurementFit;
import rankfill.internal.spark.job.SparkFit;
import rankfill.internal.spark.model.FittedPairs;
import rankfill.internal.spark.model.ModelLoader;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;

/**
 * Completes a user × item matrix and finds its rank. It stands where Spark's {@code ALS} does, for
 * ratings and for implicit feedback, with no rank or regularisation to choose.
 *
 * <pre>{@code
 * MatrixCompletionModel model = new MatrixCompletion().setUserCol("userId").setItemCol("movieId").fit(ratings);
 * }</pre>
 */
public final class MatrixCompletion extends Estimator<MatrixCompletionModel>
    implements FitParams<MatrixCompletion>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private transient @Nullable Dataset<?> userFeatures;
  private transient @Nullable Dataset<?> itemFeatures;
  private transient @Nullable Dataset<?> measurements;

  /** Makes an estimator with a random uid. */
  public MatrixCompletion() {
    this(Identifiable.randomUID("rankfill"));
  }

  /**
   * Makes an estimator.
   *
   * @param uid what Spark ML knows this stage and its params by
   */
  public MatrixCompletion(String uid) {
    this.uid = uid;
    StageColumns.setDefaults(this);
    FitSettings.setDefaults(this);
    setDefault(engine(), "auto");
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * Gives the users' attributes, which inform their priors and place those that have no entries. A
   * table is not a param: copies of the estimator keep it, but it is not saved.
   *
   * @param table a table with the user id first and then any attributes: numbers, dates,
   *     categories, and lists as arrays or as in {@code Action|Comedy}; null for none
   * @return this estimator
   */
  public MatrixCompletion setUserFeatures(@Nullable Dataset<?> table) {
    userFeatures = table;
    return this;
  }

  /**
   * Gives the items' attributes, which inform their priors and place those that have no entries. A
   * table is not a param: copies of the estimator keep it, but it is not saved.
   *
   * @param table a table with the item id first and then any attributes: numbers, dates,
   *     categories, and lists as arrays or as in {@code Action|Comedy}; null for none
   * @return this estimator
   */
  public MatrixCompletion setItemFeatures(@Nullable Dataset<?> table) {
    itemFeatures = table;
    return this;
  }

  /**
   * Makes {@link #fit(Dataset)} take the values of linear measurements, in the columns {@code
   * measurement} and {@code value}. A table is not a param: copies of the estimator keep it, but it
   * is not saved.
   *
   * @param terms a table with the columns {@code measurement}, {@code row}, {@code column} and
   *     {@code coefficient}; null to fit entries
   * @return this estimator
   */
  public MatrixCompletion setMeasurements(@Nullable Dataset<?> terms) {
    measurements = terms;
    return this;
  }

  /**
   * Fits a DataFrame.
   *
   * @param ratings a row for each observed entry, for each event, or for each measurement
   * @return the model
   * @throws IllegalArgumentException if the params, the columns or a row cannot be fitted
   * @throws java.util.concurrent.CancellationException if the thread is interrupted, or its job
   *     group is cancelled between two jobs
   */
  @Override
  public MatrixCompletionModel fit(Dataset<?> ratings) {
    if (ConnectCalls.isCall(ratings.schema())) {
      return ConnectCalls.fit(this, ratings);
    }
    transformSchema(ratings.schema());
    SparkSession spark = ratings.sparkSession();
    EntryColumns.context(spark);
    try (Scratch scratch = new Scratch()) {
      FitRequest<SparkModel> request =
          new FitRequest<>(
              FitSettings.unchecked(this),
              ParamTypes.constant(EngineKind.class, getEngine()),
              isDefined(numBlocks()) ? Integer.valueOf(getNumBlocks()) : null,
              isDefined(warmStart())
                  ? ModelLoader.load(spark, HadoopStorage.of(spark).locate(getWarmStart()), scratch)
                      .model()
                  : null,
              ParamTypes.optional(this, checkpointDir()),
              false);
      if (measurements != null) {
        MeasurementFit job =
            new MeasurementFit(spark, request, Checkpoints.Use.SHARED, LoggedMessages.ALL);
        return model(
            MeasurementColumns.of(this, measurements.schema(), ratings.schema())
                .fit(job, measurements, ratings),
            null);
      }
      SparkEntries entries =
          SparkEntries.of(
              ratings, StageColumns.entries(this, ratings.schema(), getImplicitPrefs()), scratch);
      FittedPairs pairs = FittedPairs.of(entries, isDefined(rankingLength()));
      return model(
          SparkFit.run(
              spark,
              entries,
              StageColumns.attributes(userFeatures, itemFeatures),
              request,
              Checkpoints.Use.SHARED,
              LoggedMessages.ALL,
              new Scratch()),
          pairs);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private MatrixCompletionModel model(Fitted<SparkModel> fitted, @Nullable FittedPairs pairs) {
    fitted.clearCheckpoints().run();
    fitted.summary().warnings().forEach(LoggedMessages.ALL::warn);
    return copyValues(
        new MatrixCompletionModel(uid, fitted.model(), fitted.summary(), pairs).setParent(this),
        ParamMap.empty());
  }

  /**
   * Fits a distributed matrix.
   *
   * @param matrix the observed entries
   * @return a model whose ids are the row and column indices, as longs
   * @throws IllegalArgumentException if the params or an entry cannot be fitted
   */
  public MatrixCompletionModel fit(CoordinateMatrix matrix) {
    return fit(matrix.entries().toJavaRDD());
  }

  /**
   * Fits triples.
   *
   * @param entries a row, a column and a value for each observed entry
   * @return a model whose ids are longs
   * @throws IllegalArgumentException if the params or an entry cannot be fitted
   */
  public MatrixCompletionModel fit(JavaRDD<MatrixEntry> entries) {
    require(!isDefined(weightCol()), "weightCol is set, but triples have no weights.");
    require(!isDefined(timeCol()), "timeCol is set, but triples have no times.");
    StructType schema =
        new StructType()
            .add(getUserCol(), DataTypes.LongType)
            .add(getItemCol(), DataTypes.LongType)
            .add(getRatingCol(), DataTypes.DoubleType);
    return fit(
        SparkSession.builder()
            .getOrCreate()
            .createDataFrame(
                entries.map(entry -> RowFactory.create(entry.i(), entry.j(), entry.value())),
                schema));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    if (measurements != null) {
      require(!isDefined(timeCol()), "timeCol is set, but measurements have no times.");
      MeasurementFitter.check(
          FitSettings.unchecked(this),
          isDefined(warmStart()),
          userFeatures != null || itemFeatures != null);
      MeasurementColumns.of(this, measurements.schema(), schema);
      return StageColumns.output(this, schema, false);
    }
    FitSettings.of(this);
    require(
        getImplicitPrefs()
            || isSet(ratingCol())
            || Arrays.stream(schema.fieldNames()).anyMatch(getRatingCol()::equalsIgnoreCase),
        "There is no column %s; the columns are %s. Set ratingCol or, for clicks, plays or purchases, implicitPrefs.",
        getRatingCol(),
        String.join(", ", schema.fieldNames()));
    StageColumns.entries(this, schema, getImplicitPrefs()).check(schema);
    return StageColumns.output(this, schema, getImplicitPrefs());
  }

  @Override
  public MatrixCompletion copy(ParamMap extra) {
    return copyValues(new MatrixCompletion(uid), extra)
        .setUserFeatures(userFeatures)
        .setItemFeatures(itemFeatures)
        .setMeasurements(measurements);
  }

  @Override
  public MLWriter write() {
    if (userFeatures != null || itemFeatures != null || measurements != null) {
      LoggedMessages.ALL.warn(
          "An estimator is saved without its tables of attributes or measurements. Set them again after loading it.");
    }
    return Persistence.writer(
        (spark, path, overwrite) ->
            EstimatorStore.save(
                HadoopStorage.of(spark).locate(path),
                overwrite,
                Persistence.describe(this, spark)));
  }

  /** {@return the reader of saved estimators} */
  public static MLReader<MatrixCompletion> read() {
    return Persistence.reader(
        (spark, path) -> {
          Stage saved = EstimatorStore.load(HadoopStorage.of(spark).locate(path));
          return Persistence.restore(new MatrixCompletion(saved.uid()), saved);
        });
  }

  /**
   * Loads a saved estimator.
   *
   * @param path its folder
   * @return the estimator, with its params
   * @throws IllegalArgumentException if the folder does not hold one
   */
  public static MatrixCompletion load(String path) {
    return read().load(path);
  }
}
