package rankfill.core.internal.table;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;

/** What each {@link Estimator} makes of one table. Each is computed when it is first asked for. */
final class Estimates {
  private static final double DRIFT_HALF_LIFE = 8;

  private final TableCells table;
  private final Timeline timeline;
  private final @Nullable Seasons seasons;
  private final Workers workers;
  private final Map<Estimator, TableCells> found = new EnumMap<>(Estimator.class);

  Estimates(
      TableCells table,
      TableCells lowRank,
      Timeline timeline,
      @Nullable Seasons seasons,
      Workers workers) {
    this.table = table;
    this.timeline = timeline;
    this.seasons = seasons;
    this.workers = workers;
    found.put(Estimator.LOW_RANK, lowRank);
  }

  TableCells of(Estimator estimator) {
    TableCells estimate = found.get(estimator);
    if (estimate == null) {
      estimate = compute(estimator);
      found.put(estimator, estimate);
    }
    return estimate;
  }

  private TableCells compute(Estimator estimator) {
    return switch (estimator) {
      case LOW_RANK -> throw new IllegalStateException("It is given.");
      case REGRESSION -> regress(table, of(Estimator.LOW_RANK));
      case SIMILAR_ROWS, REGRESSION_NEAR_ROWS -> {
        List<TableCells> both = NearestRows.estimate(table, of(Estimator.REGRESSION), workers);
        found.put(Estimator.SIMILAR_ROWS, both.get(0));
        found.put(Estimator.REGRESSION_NEAR_ROWS, both.get(1));
        yield both.get(estimator == Estimator.SIMILAR_ROWS ? 0 : 1);
      }
      case INTERPOLATION -> timeline.interpolate(table);
      case LOW_RANK_IN_TIME -> corrected(Estimator.LOW_RANK, timeline::interpolate);
      case REGRESSION_IN_TIME -> corrected(Estimator.REGRESSION, timeline::interpolate);
      case REGRESSION_WITH_DRIFT ->
          corrected(Estimator.REGRESSION, errors -> timeline.smooth(errors, DRIFT_HALF_LIFE));
      case AUTOREGRESSION -> MarkovRows.estimate(table, of(Estimator.REGRESSION_IN_TIME), workers);
      case PHASE_MEAN -> requireNonNull(seasons).phaseMeans(table);
      case WITHIN_CYCLE ->
          requireNonNull(seasons)
              .withinCycles(table, of(Estimator.LOW_RANK_IN_TIME), this::regress);
      case ACROSS_CYCLES ->
          requireNonNull(seasons).acrossCycles(table, of(Estimator.PHASE_MEAN), this::regress);
      case ACROSS_THEN_WITHIN ->
          corrected(
              Estimator.ACROSS_CYCLES,
              errors ->
                  requireNonNull(seasons)
                      .withinCycles(errors, timeline.smooth(errors, 1), this::regress));
      case ALL_THREE -> corrected(Estimator.ACROSS_THEN_WITHIN, this::byFields);
    };
  }

  /** An estimate, plus what a second method makes of its errors on the known cells. */
  private TableCells corrected(Estimator first, UnaryOperator<TableCells> second) {
    return of(first).plus(second.apply(table.minus(of(first))));
  }

  private TableCells byFields(TableCells errors) {
    return regress(errors, TableCells.zeros(errors.rows(), errors.fields()));
  }

  private TableCells regress(TableCells cells, TableCells start) {
    return GaussianRows.estimate(cells, start, GaussianRows.MOST_FIELDS, workers);
  }
}
