package rankfill.ml;

import static rankfill.core.internal.Checks.require;

import java.util.function.Function;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.option.Options;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.ModelUpdate;
import rankfill.internal.backend.ModelUpdate.EntryScope;
import rankfill.internal.backend.NewUsers;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.rows.ExportedVectors;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.frame.SparkEntries;
import rankfill.internal.spark.frame.TableOutput;
import rankfill.internal.spark.job.Scoring;
import rankfill.internal.spark.job.SparkAttributes;
import rankfill.internal.spark.job.SparkUpdateSteps;
import rankfill.internal.spark.model.FittedPairs;
import rankfill.internal.spark.model.SparkModel;
import rankfill.internal.spark.rdd.Scratch;
import rankfill.internal.summary.Summary;
import rankfill.ml.ListTables.ListFrames;

/**
 * A completed matrix. Its factors live on the driver and are broadcast when first used, unless they
 * are too large for that: then the longer side's stay on the executors.
 *
 * <p>Recommendations have ALS's shape: an id, and an array {@code recommendations} of (id, {@code
 * rating}), best first by the unclipped score. Ids that the model does not know get no row.
 *
 * <p>A method that takes a DataFrame throws {@link IllegalArgumentException} if a column of ids is
 * missing, or has text where the model has numbers or the reverse.
 */
public final class MatrixCompletionModel extends Model<MatrixCompletionModel>
    implements ModelParams<MatrixCompletionModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final SparkModel model;
  private final Summary summary;

  /** What {@link #rankingLength} leaves out. A loaded model has it only if that param was set. */
  private final transient @Nullable FittedPairs fittedPairs;

  /**
   * Internal: a Spark Connect server lists the stages that it knows with a {@code ServiceLoader},
   * which requires this constructor, and never calls it.
   *
   * @throws UnsupportedOperationException always
   */
  public MatrixCompletionModel() {
    throw new UnsupportedOperationException("Fit a model, or load one.");
  }

  MatrixCompletionModel(
      String uid, SparkModel model, Summary summary, @Nullable FittedPairs fittedPairs) {
    this.uid = uid;
    this.model = model;
    this.summary = summary;
    this.fittedPairs = fittedPairs;
    StageColumns.setDefaults(this);
    setDefault(
        duplicates(), summary.fit().settings().getOrDefault("duplicates", "mean").toString());
  }

  @Override
  public String uid() {
    return uid;
  }

  /** {@return the param that {@link #setDuplicates} sets} */
  public Param<String> duplicates() {
    return ParamTypes.choice(this, Options.DUPLICATES);
  }

  /** {@return the value of {@link #setDuplicates}} */
  public String getDuplicates() {
    return getOrDefault(duplicates());
  }

  /**
   * Chooses what a repeated pair becomes in {@link #foldIn}. By default, what it became in the fit.
   *
   * @param value {@code mean}, {@code first}, {@code last}, {@code min}, {@code max} or {@code
   *     fail}
   * @return this model
   */
  public MatrixCompletionModel setDuplicates(String value) {
    return ParamTypes.with(this, duplicates(), value);
  }

  /** {@return the number of features} Offsets do not count. */
  public int rank() {
    return model.rank();
  }

  /** {@return the constant in every prediction} */
  public double mean() {
    return model.terms().mean();
  }

  /** {@return the users' id, features (floats, as in ALS), offset, variances and offsetVariance} */
  public Dataset<Row> userFactors() {
    return tables().factors(Side.USERS);
  }

  /** {@return the same for the items} */
  public Dataset<Row> itemFactors() {
    return tables().factors(Side.ITEMS);
  }

  /**
   * Gives vectors for a vector index. The dot product of a user's and an item's is their unclipped
   * prediction, offsets included. It lacks what lists take from neighbours and times.
   *
   * @param side {@code users} or {@code items}
   * @return a row for each id, with {@code id} and an array of floats, {@code vector}
   */
  public Dataset<Row> vectors(String side) {
    require(side.matches("users|items"), "side is users or items, not %s.", side);
    ExportedVectors wanted =
        ExportedVectors.of(model, ParamTypes.constant(Side.class, side), false);
    return ModelTables.frame(
        model.vectors(wanted, ModelTables.context()).map(RowFactory::create),
        TableOutput.schema(wanted.fields()));
  }

  /** {@return how the fit went} It is saved and loaded with the model. */
  public MatrixCompletionSummary summary() {
    return new MatrixCompletionSummary(summary);
  }

  /**
   * Predicts.
   *
   * @param data rows with the user and item columns
   * @return every row and column with the prediction or, with {@link #setRankingLength}, {@link
   *     #rankingLists}
   */
  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return ConnectCalls.isCall(data.schema())
        ? ConnectCalls.transform(this, data)
        : transform(data, LoggedMessages.ALL);
  }

  Dataset<Row> transform(Dataset<?> data, Messages messages) {
    transformSchema(data.schema());
    if (isDefined(rankingLength())) {
      if (fittedPairs == null) {
        throw new InvalidInputException(
            "rankingLength leaves out the pairs that were fitted, which a loaded model has only if it was saved with rankingLength set. Clear it, or call rankingLists with them.");
      }
      return tables()
          .rankingLists(data, getRankingLength(), fittedPairs.chunks(EntryColumns.context(data)));
    }
    Scoring scoring =
        new Scoring(
            getUserCol(),
            getItemCol(),
            getPredictionCol(),
            ParamTypes.optional(this, stdDevCol()),
            ParamTypes.constant(ColdStart.class, getColdStartStrategy()));
    Dataset<Row> scored = scoring.score(model, data);
    if (getCheckIds() && !data.isStreaming()) {
      scoring.probe(model, data).ifPresent(messages::warn);
    }
    return scored;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    tables().checkIds(schema);
    return StageColumns.output(this, schema, summary.fit().implicit());
  }

  /**
   * Adds new users, with no refit.
   *
   * @param ratings their rows, in the columns that were fitted
   * @return a model that also knows them; nothing else in it changes
   */
  public MatrixCompletionModel foldIn(Dataset<?> ratings) {
    return foldIn(ratings, SparkAttributes.NONE, LoggedMessages.ALL);
  }

  /**
   * Adds new users, whose attributes set their priors, and does what {@link #withFeatures} does.
   *
   * @param ratings their rows, in the columns that were fitted
   * @param userFeatures users' attributes, or null
   * @param itemFeatures items' attributes, or null
   * @return a model that also knows the new ids
   */
  public MatrixCompletionModel foldIn(
      Dataset<?> ratings, @Nullable Dataset<?> userFeatures, @Nullable Dataset<?> itemFeatures) {
    return foldIn(ratings, StageColumns.attributes(userFeatures, itemFeatures), LoggedMessages.ALL);
  }

  /**
   * Adds ids that have attributes and no entries, so that they get predictions and lists of their
   * own, and can be recommended.
   *
   * @param userFeatures users' attributes, or null
   * @param itemFeatures items' attributes, or null
   * @return a model that also knows the new ids; those that it knew stay as they are
   * @throws IllegalArgumentException if the fit had no such table, or one with other columns
   */
  public MatrixCompletionModel withFeatures(
      @Nullable Dataset<?> userFeatures, @Nullable Dataset<?> itemFeatures) {
    return with(
        StageColumns.attributes(userFeatures, itemFeatures)
            .placeIn(model, LoggedMessages.ALL, new Scratch()),
        ParamMap.empty());
  }

  /**
   * Brings the model up to date, with no refit: the users of these rows are fitted again, and new
   * users and items are added. Whether the rows are what known users did since the fit, or their
   * whole histories, is told from their counts.
   *
   * @param ratings rows in the columns that were fitted
   * @return the updated model
   */
  public MatrixCompletionModel update(Dataset<?> ratings) {
    return update(ratings, null, LoggedMessages.ALL);
  }

  /**
   * The same as {@link #update(Dataset)}, for rows whose kind is known.
   *
   * @param ratings rows in the columns that were fitted
   * @param entries {@code new} for what the users did since the fit, {@code all} for their whole
   *     histories, or null to tell from their counts
   * @return the updated model
   */
  public MatrixCompletionModel update(Dataset<?> ratings, @Nullable String entries) {
    return update(ratings, entries, LoggedMessages.ALL);
  }

  MatrixCompletionModel update(Dataset<?> ratings, @Nullable String entries, Messages messages) {
    require(
        entries == null || entries.matches("new|all"), "entries is new or all, not %s.", entries);
    EntryScope scope = entries == null ? null : ParamTypes.constant(EntryScope.class, entries);
    return changedBy(
        ratings,
        SparkAttributes.NONE,
        steps -> ModelUpdate.run(model, steps, scope, steps.duplicates(), messages));
  }

  MatrixCompletionModel foldIn(Dataset<?> ratings, SparkAttributes attributes, Messages messages) {
    return changedBy(
        ratings, attributes, steps -> steps.withUsers(model, NewUsers.KnownUsers.KEEP, messages));
  }

  private MatrixCompletionModel changedBy(
      Dataset<?> ratings,
      SparkAttributes attributes,
      Function<SparkUpdateSteps, SparkModel> change) {
    tables().checkIds(ratings.schema());
    try (Scratch scratch = new Scratch()) {
      SparkEntries entries =
          SparkEntries.of(
              ratings,
              StageColumns.entries(this, ratings.schema(), summary.fit().implicit()),
              scratch);
      Duplicates rule = ParamTypes.constant(Duplicates.class, getDuplicates());
      SparkUpdateSteps steps =
          new SparkUpdateSteps(entries.chunks(), attributes, rule, new Scratch());
      return with(change.apply(steps), ParamMap.empty());
    }
  }

  /**
   * Lists the best items for all users.
   *
   * @param numItems the length of each list, at least 1
   * @return a row for each user
   */
  public Dataset<Row> recommendForAllUsers(int numItems) {
    return recommendForAllUsers(numItems, null, null);
  }

  /**
   * Lists the best items for all users, less some pairs.
   *
   * @param numItems the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, such as the training rows
   * @return a row for each user
   */
  public Dataset<Row> recommendForAllUsers(int numItems, Dataset<?> exclude) {
    return recommendForAllUsers(numItems, exclude, null);
  }

  /**
   * Lists the best of some items for all users, such as the best of those in stock.
   *
   * @param numItems the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, or null
   * @param items rows with the item column, or null for all items. They are read at once
   * @return a row for each user
   */
  public Dataset<Row> recommendForAllUsers(
      int numItems, @Nullable Dataset<?> exclude, @Nullable Dataset<?> items) {
    return lists().forUsers(numItems, new ListFrames(null, exclude, null, items));
  }

  /**
   * Lists the best items for some users.
   *
   * @param users rows with the user column
   * @param numItems the length of each list, at least 1
   * @return a row for each user that the model knows or, with {@link #setPopularFallback}, for each
   *     of these
   */
  public Dataset<Row> recommendForUserSubset(Dataset<?> users, int numItems) {
    return recommendForUserSubset(users, numItems, null, null);
  }

  /**
   * Lists the best items for some users, less some pairs.
   *
   * @param users rows with the user column
   * @param numItems the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, such as the training rows
   * @return a row for each user that the model knows or, with {@link #setPopularFallback}, for each
   *     of these
   */
  public Dataset<Row> recommendForUserSubset(Dataset<?> users, int numItems, Dataset<?> exclude) {
    return recommendForUserSubset(users, numItems, exclude, null);
  }

  /**
   * Lists the best of some items for some users.
   *
   * @param users rows with the user column
   * @param numItems the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, or null
   * @param items rows with the item column, or null for all items. They are read at once
   * @return the rows of {@link #recommendForUserSubset(Dataset, int)}
   */
  public Dataset<Row> recommendForUserSubset(
      Dataset<?> users, int numItems, @Nullable Dataset<?> exclude, @Nullable Dataset<?> items) {
    return lists().forUsers(numItems, new ListFrames(users, exclude, null, items));
  }

  /**
   * Ranks each user's own candidates, with the scores and in the order of the user's full list.
   *
   * @param candidates (user, item) pairs; items that the model does not know are passed over
   * @param numItems the most items to list for a user, at least 1
   * @return the rows of {@link #recommendForUserSubset(Dataset, int)}, for the users of the pairs
   */
  public Dataset<Row> rankCandidates(Dataset<?> candidates, int numItems) {
    return lists().forUsers(numItems, new ListFrames(null, null, candidates, null));
  }

  /**
   * Lists the best users for all items.
   *
   * @param numUsers the length of each list, at least 1
   * @return a row for each item
   */
  public Dataset<Row> recommendForAllItems(int numUsers) {
    return lists().forItems(numUsers, null, null);
  }

  /**
   * Lists the best users for all items, less some pairs.
   *
   * @param numUsers the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, such as the training rows
   * @return a row for each item
   */
  public Dataset<Row> recommendForAllItems(int numUsers, @Nullable Dataset<?> exclude) {
    return lists().forItems(numUsers, null, exclude);
  }

  /**
   * Lists the best users for some items.
   *
   * @param items rows with the item column
   * @param numUsers the length of each list, at least 1
   * @return a row for each item that the model knows
   */
  public Dataset<Row> recommendForItemSubset(Dataset<?> items, int numUsers) {
    return lists().forItems(numUsers, items, null);
  }

  /**
   * Lists the best users for some items, less some pairs.
   *
   * @param items rows with the item column
   * @param numUsers the length of each list, at least 1
   * @param exclude (user, item) pairs to leave out, such as the training rows
   * @return a row for each item that the model knows
   */
  public Dataset<Row> recommendForItemSubset(
      Dataset<?> items, int numUsers, @Nullable Dataset<?> exclude) {
    return lists().forItems(numUsers, items, exclude);
  }

  /**
   * Lists for each item the others whose features have the highest cosine with its own.
   *
   * @param numItems the length of each list, at least 1
   * @return the item, and an array {@code similar} of (item, {@code similarity})
   * @throws IllegalArgumentException if the rank is 0
   */
  public Dataset<Row> similarItems(int numItems) {
    return similarItems(null, numItems, null);
  }

  /**
   * The same as {@link #similarItems(int)}, for some items.
   *
   * @param items rows with the item column
   * @param numItems the length of each list, at least 1
   * @return a row for each item that the model knows
   */
  public Dataset<Row> similarItems(Dataset<?> items, int numItems) {
    return similarItems(items, numItems, null);
  }

  /**
   * The same as {@link #similarItems(int)}, with lists that hold only some items.
   *
   * @param items rows with the items to list for, or null for all
   * @param numItems the length of each list, at least 1
   * @param among rows with the items that may be listed, or null for all
   * @return a row for each item that the model knows
   */
  public Dataset<Row> similarItems(
      @Nullable Dataset<?> items, int numItems, @Nullable Dataset<?> among) {
    return lists().similar(numItems, new ListFrames(items, null, null, among));
  }

  /**
   * Lists for each basket the other items that are most like its own, which each count the same.
   *
   * @param baskets rows with a basket's name in the user column, and one of its items
   * @param numItems the length of each list, at least 1
   * @param among rows with the items that may be listed, or null for all
   * @return the basket, and an array {@code similar}, which is empty if no item of it is known
   */
  public Dataset<Row> similarToBaskets(
      Dataset<?> baskets, int numItems, @Nullable Dataset<?> among) {
    return lists().similar(numItems, new ListFrames(null, null, baskets, among));
  }

  /**
   * Measures the model's lists, and those of the most popular items. Each metric is a mean over the
   * users of the test rows, unknown ones included.
   *
   * @param test the (user, item) pairs that lists should have
   * @param k the length of each list, at least 1
   * @param exclude pairs that lists leave out, such as the training rows; or null
   * @return a row for {@code model} and one for {@code popularity}: source, k, users, recall, ndcg,
   *     precision, map and coverage. A model with times adds the sources {@code trending} and
   *     {@code ownHistory}, and has two rows for each, which a column {@code withRepeats} tells
   *     apart
   */
  public Dataset<Row> rankingMetrics(Dataset<?> test, int k, @Nullable Dataset<?> exclude) {
    return rankingMetrics(test, k, exclude, LoggedMessages.ALL);
  }

  Dataset<Row> rankingMetrics(
      Dataset<?> test, int k, @Nullable Dataset<?> exclude, Messages messages) {
    return tables().rankingMetrics(summary.fit(), test, k, exclude, messages);
  }

  /**
   * Gives the lists of {@link #rankingMetrics} as Spark's {@code RankingEvaluator} takes them.
   *
   * @param test the (user, item) pairs that lists should have
   * @param k the length of each list, at least 1
   * @param exclude pairs that lists leave out; or null
   * @return for each test user, the list in the prediction column and the test items in {@code
   *     label}, both as numbers that stand for the items within that row
   */
  public Dataset<Row> rankingLists(Dataset<?> test, int k, @Nullable Dataset<?> exclude) {
    return tables().rankingLists(test, k, tables().pairs(exclude, Side.USERS));
  }

  @Override
  public MatrixCompletionModel copy(ParamMap extra) {
    return with(model, extra);
  }

  @Override
  public MLWriter write() {
    return new ModelPersistence(this, model, summary, fittedPairs).writer();
  }

  /** {@return the reader of saved models} */
  public static MLReader<MatrixCompletionModel> read() {
    return ModelPersistence.reader();
  }

  /**
   * Loads a model saved by this class or by the command line.
   *
   * @param path its folder
   * @return the model
   * @throws IllegalArgumentException if the folder does not hold one, or is damaged
   */
  public static MatrixCompletionModel load(String path) {
    return read().load(path);
  }

  /**
   * Internal: from Spark 4.1 on, a Connect server budgets its cache of models by this. Spark's own
   * estimate would count the whole session, which the fitted rows refer to.
   *
   * @return about the bytes that the model takes on the driver
   */
  public long estimatedSize() {
    return model.driverBytes() + (fittedPairs == null ? 0 : fittedPairs.driverBytes());
  }

  @Override
  public String toString() {
    return "MatrixCompletionModel: uid=" + uid + ", rank=" + rank();
  }

  private ListTables lists() {
    return new ListTables(tables());
  }

  private ModelTables tables() {
    return new ModelTables(model, this);
  }

  private MatrixCompletionModel with(SparkModel other, ParamMap extra) {
    return copyValues(new MatrixCompletionModel(uid, other, summary, fittedPairs), extra)
        .setParent(parent());
  }
}
