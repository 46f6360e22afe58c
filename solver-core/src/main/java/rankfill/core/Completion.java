package rankfill.core;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Lazy;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.fit.Footprint;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.measurement.DriverMeasurements;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.ranking.ItemFilter;
import rankfill.core.internal.ranking.TopK;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Monitor;

/**
 * A completed matrix, fitted on the threads of this JVM. Immutable. Its rows are the users, and its
 * columns the items.
 *
 * <pre>{@code
 * Completion filled = Completion.fit(Observations.of(matrixWithNaN));
 * double estimate = filled.predict(2, 5);
 * }</pre>
 */
public final class Completion {
  private final Model model;
  private final Fit fit;
  private final Settings settings;
  private final Lazy<TopK> lists;

  private Completion(Model model, Fit fit, Settings settings) {
    this.settings = settings;
    this.model = model;
    this.fit = fit;
    lists = new Lazy<>(() -> TopK.byScore(model));
  }

  /**
   * Fits with nothing tuned.
   *
   * @param known the observed entries
   * @return the completed matrix
   * @throws InvalidInputException if the entries cannot be used
   */
  public static Completion fit(Observations known) {
    return fit(known, Settings.defaults());
  }

  /**
   * Fits.
   *
   * @param known the observed entries
   * @param settings how to fit
   * @return the completed matrix
   * @throws InvalidInputException if the entries or settings cannot be used
   */
  public static Completion fit(Observations known, Settings settings) {
    return fit(known, settings, null);
  }

  /**
   * Fits linear measurements with nothing tuned.
   *
   * @param known the measurements
   * @return the completed matrix
   * @throws InvalidInputException if the measurements cannot be used
   */
  public static Completion fit(Measurements known) {
    return fit(known, Settings.defaults());
  }

  /**
   * Fits linear measurements.
   *
   * @param known the measurements
   * @param settings how to fit; if they name a solver, it must be one of the paper's
   * @return the completed matrix
   * @throws InvalidInputException if the measurements or settings cannot be used
   */
  public static Completion fit(Measurements known, Settings settings) {
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      Fit fit =
          MeasurementFitter.fit(
                  DriverMeasurements.of(known.block.build(), known.rows, known.columns, workers),
                  settings,
                  Monitor.SILENT)
              .fit();
      return new Completion(fit.model(), fit, settings);
    }
  }

  /**
   * Finds a matrix of low rank at which a function is small.
   *
   * @param function the function of the matrix
   * @param rows the matrix's rows
   * @param columns its columns
   * @param settings how to fit; they should set the rank or λ, and no loss or center
   * @return the matrix, which has no standard deviations and no fold-in
   * @throws InvalidInputException if the function or settings cannot be used
   */
  public static Completion fit(SmoothFunction function, int rows, int columns, Settings settings) {
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      Fit fit = MeasurementFitter.fit(function, rows, columns, settings, workers);
      return new Completion(fit.model(), fit, settings);
    }
  }

  /**
   * Fits newer data, starting from this completion.
   *
   * @param known all entries; indices keep their meaning, and rows and columns may have been added
   *     or removed at the end
   * @param settings how to fit
   * @return the new completion
   * @throws InvalidInputException if the entries or settings cannot be used
   */
  public Completion refit(Observations known, Settings settings) {
    return fit(
        known,
        settings,
        model
            .alignedTo(Side.USERS, Ids.range(0, known.rows))
            .alignedTo(Side.ITEMS, Ids.range(0, known.columns)));
  }

  /**
   * Adds rows without a refit.
   *
   * @param newRows entries of the new rows, over the same columns, and their attributes if the fit
   *     had any
   * @return a completion whose row {@code rows() + i} is row {@code i} of {@code newRows}
   * @throws InvalidInputException if the columns or attributes are not the model's
   * @throws IllegalStateException if a {@link SmoothFunction} was fitted
   */
  public Completion foldIn(Observations newRows) {
    refuseFunction("fold-in");
    require(
        newRows.columns == columns(),
        "The new rows have %d columns, but the model has %d.",
        newRows.columns,
        columns());
    Placement placement = model.terms().common().placement(Side.USERS);
    FeatureTable table = newRows.features.get(Side.USERS);
    require(
        !newRows.features.containsKey(Side.ITEMS) && (table == null || placement != null),
        "Fold-in takes attributes only of the rows, and only if the fit had them.");
    Attributes attributes =
        table == null || placement == null
            ? null
            : table.encoded(newRows.rows, placement.encoding());
    try (Engine engine = engine(newRows, settings)) {
      Factors added =
          FoldIn.of(model).solve(engine, null, IntStream.range(0, columns()).toArray(), attributes);
      return new Completion(
          model.plus(Side.USERS, ModelSide.numbered(rows(), added)), fit, settings);
    }
  }

  /**
   * Predicts a cell.
   *
   * @param row its row
   * @param column its column
   * @return the value; for implicit feedback, a score
   * @throws IndexOutOfBoundsException if the cell lies outside the matrix
   */
  public double predict(int row, int column) {
    return model.predict(Objects.checkIndex(row, rows()), Objects.checkIndex(column, columns()));
  }

  /**
   * Says how sure a prediction is.
   *
   * @param row the cell's row
   * @param column its column
   * @return the standard deviation of a new observation of this cell about its prediction
   * @throws IndexOutOfBoundsException if the cell lies outside the matrix
   * @throws IllegalStateException for implicit feedback, whose scores are not values, and for a
   *     {@link SmoothFunction}
   */
  public double standardDeviation(int row, int column) {
    refuseImplicit("standard deviations");
    refuseFunction("standard deviations");
    return model.standardDeviation(
        Objects.checkIndex(row, rows()), Objects.checkIndex(column, columns()));
  }

  /**
   * Lists a row's best columns. For implicit feedback it uses the neighbour term, and a row of
   * which nothing is known gets the popular columns.
   *
   * @param row the row
   * @param count the most columns to list
   * @param excluded columns to leave out, such as those that the row has
   * @return the columns, best first
   * @throws IndexOutOfBoundsException if an index lies outside the matrix
   * @throws InvalidInputException if the count is below 1
   */
  public int[] recommend(int row, int count, int... excluded) {
    return list(row, count, ItemFilter.ALL.without(checked(excluded)));
  }

  /**
   * Lists a row's best columns among some, such as the items that are in stock. They come in the
   * order that {@link #recommend} gives them.
   *
   * @param row the row
   * @param count the most columns to list
   * @param allowed the only columns that may be listed
   * @return the columns, best first
   * @throws IndexOutOfBoundsException if an index lies outside the matrix
   * @throws InvalidInputException if the count is below 1
   */
  public int[] recommendAmong(int row, int count, int... allowed) {
    return list(row, count, ItemFilter.ALL.only(checked(allowed)));
  }

  private int[] list(int row, int count, ItemFilter filter) {
    require(count > 0, "count must be at least 1, not %d.", count);
    return lists
        .get()
        .list(model.users(), Objects.checkIndex(row, rows()), count, filter)
        .candidates();
  }

  private int[] checked(int[] columns) {
    Arrays.stream(columns).forEach(column -> Objects.checkIndex(column, columns()));
    return columns;
  }

  /** {@return the matrix's rows} */
  public int rows() {
    return model.users().count();
  }

  /** {@return the matrix's columns} */
  public int columns() {
    return model.items().count();
  }

  /** {@return the number of features; offsets do not count} */
  public int rank() {
    return model.rank();
  }

  /**
   * Gives a row's features.
   *
   * @param row the row
   * @return a copy of them
   * @throws IndexOutOfBoundsException if there is no such row
   */
  public double[] rowFactors(int row) {
    return model.users().features(Objects.checkIndex(row, rows()));
  }

  /**
   * Gives a column's features.
   *
   * @param column the column
   * @return a copy of them
   * @throws IndexOutOfBoundsException if there is no such column
   */
  public double[] columnFactors(int column) {
    return model.items().features(Objects.checkIndex(column, columns()));
  }

  /** {@return the singular values of the factors' product, largest first} */
  public double[] singularValues() {
    return fit.solution().singularValues().clone();
  }

  /** {@return the final penalty on a factor's column; for implicit feedback, the ridge} */
  public double lambda() {
    return fit.solution().lambda();
  }

  /** {@return the iterations of the run that gave this model} */
  public int iterations() {
    return fit.solution().outcome().history().size();
  }

  /** {@return {@code converged} or {@code maxIterations}, or rarely {@code lineSearchFailed}} */
  public String stopReason() {
    return fit.solution().outcome().stopReason().label();
  }

  /**
   * Says how close the fit came to the paper's strong stationary point.
   *
   * @return the figures
   * @throws IllegalStateException for implicit feedback, which is another problem
   */
  public Stationarity stationarity() {
    refuseImplicit("stationarity figures");
    return requireNonNull(fit.solution().stationarity());
  }

  /** {@return what the fit warned of} */
  public List<String> warnings() {
    return fit.warnings();
  }

  private void refuseFunction(String needsNoise) {
    if (Double.isNaN(model.terms().errorVariance())) {
      throw new IllegalStateException(
          "A fit of your own function knows no noise, so it has no " + needsNoise + ".");
    }
  }

  private void refuseImplicit(String figures) {
    if (model.isImplicit()) {
      throw new IllegalStateException("A fit of implicit feedback has no " + figures + ".");
    }
  }

  private static Completion fit(Observations known, Settings settings, @Nullable Model start) {
    Fitter.check(settings, start != null, !known.features.isEmpty());
    Footprint.check(known.rows, known.columns, settings);
    try (Engine engine = engine(known, settings)) {
      Map<Side, Rows<Attributes>> attributes = new EnumMap<>(Side.class);
      known.features.forEach(
          (side, table) ->
              attributes.put(side, engine.hold(side, table.encoded(engine.size(side), null))));
      Fit fit =
          Fitter.fit(
              new FitInput(
                  engine,
                  settings,
                  start == null ? null : EngineModel.of(engine, start),
                  attributes,
                  Monitor.SILENT));
      return new Completion(fit.model(), fit, settings);
    }
  }

  private static Engine engine(Observations known, Settings settings) {
    int threads = Runtime.getRuntime().availableProcessors();
    return new DriverEngine(
        List.of(settings.implicitPrefs() ? known.events() : known.values()),
        known.rows,
        known.columns,
        settings.duplicates(),
        threads,
        threads);
  }
}
