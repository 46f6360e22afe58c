package rankfill.core.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Completion;
import rankfill.core.LossKind;
import rankfill.core.Observations;
import rankfill.core.Settings;
import rankfill.core.internal.Workers;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.table.FieldQuality.FilledBy;

/**
 * Fills a table whose rows are in the order of time, if they have one.
 *
 * <ol>
 *   <li>Each field is put on its own scale ({@link FieldScales}).
 *   <li>Some known cells are hidden ({@link HiddenCells}), and each {@link Estimator} predicts
 *       them.
 *   <li>A {@link Blend} of the estimates is fitted to those cells, with and without the estimators
 *       that use the order of the rows. Its errors are compared with those of simple rules ({@link
 *       HiddenErrors}).
 *   <li>The estimators run again on all known cells, and the blend fills the gaps.
 * </ol>
 */
public final class TableFit {
  /** With fewer known cells or rows, neither scales nor regressions can be learned. */
  private static final int FEWEST_KNOWN = 24;

  private static final int FEWEST_ROWS = 5;

  /** With fewer hidden cells, no simple rule is taken to be better than the blend. */
  private static final int FEWEST_HIDDEN = 8;

  /** Under so many cells, every estimator is quick enough to try. */
  private static final int SMALL_TABLE = 20_000;

  /** With more fields, groups of them know too little of a row to rival the matrix completion. */
  private static final int MOST_REGRESSED_FIELDS = 2 * GaussianRows.MOST_FIELDS;

  private final double[][] rows;
  private final int fields;
  private final Settings settings;
  private final Workers workers;
  private final Timeline timeline;
  private final List<KnownValues> known;

  /** For each field, the values whose range and sign its fills respect. */
  private final List<KnownValues> limits;

  /** Whether the settings describe a model, whose predictions are then left as they are. */
  private final boolean describesModel;

  /** Whether the values are completed as they are: for such a model, or in a tiny table. */
  private final boolean plain;

  /**
   * Whether rows are short and full enough for the regressions, which cost the cube of their gaps.
   */
  private final boolean regresses;

  private final FieldScale[] linear;
  private final FieldScale[] scales;
  private final double[] medians;

  /** A gap, and its interpolation in the field's own unit. */
  private record Estimated(Gap gap, double interpolation) {}

  private TableFit(double[][] rows, double[] times, Settings settings, Workers workers) {
    this.rows = rows;
    this.settings = settings;
    this.workers = workers;
    fields = rows[0].length;
    timeline = new Timeline(times);
    known =
        workers.map(
            fields, j -> new KnownValues(Arrays.stream(rows).mapToDouble(row -> row[j]).toArray()));
    KnownValues all =
        new KnownValues(known.stream().flatMapToDouble(f -> Arrays.stream(f.sorted())).toArray());
    limits =
        known.stream().map(own -> own.showsLimits() && !all.isRatingScale() ? own : all).toList();
    medians = known.stream().mapToDouble(own -> (own.count() > 0 ? own : all).median()).toArray();
    describesModel = describesModel(settings);
    plain = describesModel || all.count() < FEWEST_KNOWN || rows.length < FEWEST_ROWS;
    long cells = (long) rows.length * fields;
    regresses =
        !plain
            && fields <= MOST_REGRESSED_FIELDS
            && (cells < SMALL_TABLE || 5L * all.count() > cells);
    linear = FieldScales.linear(known);
    if (plain) {
      scales = new FieldScale[fields];
      double range = all.max() - all.min();
      Arrays.fill(scales, new FieldScale(Double.NaN, all.median(), range > 0 ? range : 1));
    } else {
      scales = all.isRatingScale() ? linear : FieldScales.choose(rows, known, workers);
    }
  }

  private static boolean describesModel(Settings settings) {
    return settings.loss() == LossKind.QUANTILE
        || Stream.of(
                Options.SOLVER,
                Options.RANK,
                Options.LAMBDA,
                Options.LOSS_WIDTH,
                Options.CENTER,
                Options.OFFSETS,
                Options.NONNEGATIVE,
                Options.CLIP_MIN,
                Options.CLIP_MAX)
            .anyMatch(settings::isSet);
  }

  /**
   * Fills the gaps.
   *
   * @param times when each row was observed, in any order; null if the rows are evenly spaced
   * @param order whether the order of the rows means something, or null to let hidden cells decide
   */
  public static FilledTable fill(
      double[][] cells, double @Nullable [] times, @Nullable Boolean order, Settings settings) {
    double[] when =
        times != null ? times : IntStream.range(0, cells.length).asDoubleStream().toArray();
    int[] sorted =
        IntStream.range(0, cells.length)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> when[row]))
            .mapToInt(row -> row)
            .toArray();
    double[][] rows = Arrays.stream(sorted).mapToObj(row -> cells[row]).toArray(double[][]::new);
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      double[] rising = Arrays.stream(sorted).mapToDouble(row -> when[row]).toArray();
      FilledTable filled = new TableFit(rows, rising, settings, workers).run(order);
      for (double[][] table : List.of(filled.values(), filled.deviations())) {
        double[][] byTime = table.clone();
        for (int k = 0; k < sorted.length; k++) {
          table[sorted[k]] = byTime[k];
        }
      }
      return filled;
    }
  }

  private FilledTable run(@Nullable Boolean order) {
    TableCells table = FieldScales.apply(rows, scales);
    boolean allowed = order != null ? order : !describesModel;
    Seasons seasons = allowed && regresses ? Seasons.find(table, timeline.slots()) : null;
    // A large table is spared the trial of an order of which it shows no sign.
    boolean mayUseOrder =
        allowed
            && (order != null
                || seasons != null
                || table.values().length < SMALL_TABLE
                || Timeline.couldMatter(table));
    List<Estimator> all =
        Stream.of(Estimator.values())
            .filter(e -> applies(e, mayUseOrder, seasons != null))
            .toList();
    List<Estimated> hidden = new ArrayList<>();
    for (int[] cells :
        HiddenCells.choose(table, seasons == null ? 1 : seasons.rowsPerCycle(), settings.seed())) {
      TableCells rest = table.without(cells);
      estimate(rest, complete(rest), seasons, all, Arrays.stream(cells), hidden::add);
    }
    List<Gap> gaps = hidden.stream().map(Estimated::gap).toList();
    double[] truth =
        gaps.stream()
            .mapToDouble(gap -> table.get(gap.row(), gap.field()) - middle(gap.field()))
            .toArray();

    List<Estimator> unordered = all.stream().filter(e -> !e.usesOrder()).toList();
    double[] predicted =
        Blend.crossValidated(
            gaps, truth, (mayUseOrder ? all : unordered).size(), mayUseOrder, rows.length, fields);
    boolean ordered = mayUseOrder;
    if (ordered && order == null) {
      double[] without =
          Blend.crossValidated(gaps, truth, unordered.size(), false, rows.length, fields);
      Comparison gain = new Comparison(errors(without, truth), errors(predicted, truth));
      ordered = gain.relativeGain() > 0.01 && gain.standardErrors() > 2.5;
      predicted = ordered ? predicted : without;
    }
    List<Estimator> used = ordered ? all : unordered;
    Blend blend = new Blend(gaps, truth, used.size(), ordered, fields);
    return fillGaps(
        table,
        ordered ? seasons : null,
        used,
        blend,
        judge(hidden, predicted, mayUseOrder, ordered),
        ordered);
  }

  private boolean applies(Estimator estimator, boolean mayUseOrder, boolean hasSeasons) {
    return switch (estimator.needs) {
      case NOTHING -> true;
      case FEW_FIELDS -> regresses;
      case ORDER -> mayUseOrder;
      case ORDER_AND_FEW_FIELDS ->
          mayUseOrder
              && regresses
              && (estimator != Estimator.AUTOREGRESSION || fields <= MarkovRows.MOST_FIELDS);
      case SEASONS -> hasSeasons;
    };
  }

  private static double[] errors(double[] predicted, double[] truth) {
    return IntStream.range(0, truth.length)
        .mapToDouble(k -> Math.abs(predicted[k] - truth[k]))
        .toArray();
  }

  /** A field's median on its scale, which a blend gives if it trusts no estimator. */
  private double middle(int field) {
    return scales[field].apply(medians[field]);
  }

  private Completion complete(TableCells table) {
    Observations observations = new Observations(table.rows(), fields);
    for (int i = 0; i < table.rows(); i++) {
      for (int j = 0; j < fields; j++) {
        if (table.isKnown(i, j)) {
          observations.add(i, j, plain ? rows[i][j] : scales[j].apply(rows[i][j]));
        }
      }
    }
    return Completion.fit(observations, settings);
  }

  /** Runs the estimators on a table, and hands over what they make of some of its gaps. */
  private void estimate(
      TableCells table,
      Completion completion,
      @Nullable Seasons seasons,
      List<Estimator> estimators,
      IntStream cells,
      Consumer<Estimated> receiver) {
    TableCells lowRank = TableCells.zeros(table.rows(), fields);
    TableCells unscaled = TableCells.gaps(table.rows(), fields);
    workers.forStrips(
        table.rows(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            for (int j = 0; j < fields; j++) {
              double predicted = completion.predict(i, j);
              lowRank.set(i, j, plain ? scales[j].apply(predicted) : predicted);
              unscaled.set(i, j, table.isKnown(i, j) ? linear[j].apply(rows[i][j]) : Double.NaN);
            }
          }
        });
    Estimates estimates = new Estimates(table, lowRank, timeline, seasons, workers);
    TableCells[] tables = estimators.stream().map(estimates::of).toArray(TableCells[]::new);
    TableCells interpolated = timeline.interpolate(unscaled);
    TableCells distances = timeline.distances(table);
    int[] knownInRow = IntStream.range(0, table.rows()).map(table::knownInRow).toArray();
    double[] middles = IntStream.range(0, fields).mapToDouble(this::middle).toArray();
    cells.forEach(
        cell -> {
          int i = cell / fields;
          int j = cell % fields;
          double[] each = new double[tables.length];
          Arrays.setAll(each, e -> tables[e].values()[cell] - middles[j]);
          Gap gap =
              new Gap(
                  i,
                  j,
                  Gap.distance(distances.get(i, j)),
                  Gap.emptiness(knownInRow[i], fields),
                  each);
          receiver.accept(new Estimated(gap, linear[j].invert(interpolated.get(i, j))));
        });
  }

  private HiddenErrors.Fills fills(Estimated estimated, double blended) {
    int j = estimated.gap().field();
    double value = scales[j].invert(blended + middle(j));
    return new HiddenErrors.Fills(
        describesModel ? value : limits.get(j).limit(value), medians[j], estimated.interpolation());
  }

  private HiddenErrors judge(
      List<Estimated> hidden, double[] predicted, boolean mayUseOrder, boolean ordered) {
    List<HiddenErrors.HiddenResult> outcomes = new ArrayList<>();
    for (int k = 0; k < predicted.length; k++) {
      Gap gap = hidden.get(k).gap();
      outcomes.add(
          new HiddenErrors.HiddenResult(
              gap, rows[gap.row()][gap.field()], fills(hidden.get(k), predicted[k])));
    }
    List<FilledBy> allowed =
        describesModel || hidden.size() < FEWEST_HIDDEN
            ? List.of(FilledBy.BLEND)
            : mayUseOrder ? List.of(FilledBy.values()) : List.of(FilledBy.BLEND, FilledBy.MEDIAN);
    return new HiddenErrors(outcomes, scales, allowed, ordered);
  }

  private FilledTable fillGaps(
      TableCells table,
      @Nullable Seasons seasons,
      List<Estimator> used,
      Blend blend,
      HiddenErrors errors,
      boolean ordered) {
    double[][] values = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    double[][] deviations = new double[rows.length][fields];
    Completion completion = complete(table);
    estimate(
        table,
        completion,
        seasons,
        used,
        IntStream.range(0, table.values().length).filter(cell -> Float.isNaN(table.values()[cell])),
        estimated -> {
          Gap gap = estimated.gap();
          int i = gap.row();
          int j = gap.field();
          values[i][j] = fills(estimated, blend.predict(gap)).by(errors.rule(j));
          boolean measured = !describesModel && errors.hidden() >= FEWEST_HIDDEN;
          double slope = scales[j].slopeAt(values[i][j]);
          deviations[i][j] =
              measured
                  ? slope * errors.deviation(gap)
                  : (plain ? 1 : slope) * completion.standardDeviation(i, j);
        });
    List<FieldQuality> quality =
        IntStream.range(0, fields)
            .mapToObj(
                j ->
                    new FieldQuality(
                        rows.length - known.get(j).count(),
                        errors.hidden(j),
                        errors.meanError(j, errors.rule(j)),
                        errors.meanError(j, FilledBy.MEDIAN),
                        errors.meanError(j, FilledBy.INTERPOLATION),
                        errors.rule(j),
                        scales[j].isLogarithmic(),
                        limits.get(j).isRatingScale()))
            .toList();
    return new FilledTable(
        values, deviations, quality, ordered, seasons == null ? 0 : seasons.period(), completion);
  }
}
