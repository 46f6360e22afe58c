package rankfill.internal.spark.job;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.rows.ColdStart;
import rankfill.internal.spark.frame.EntryColumns;
import rankfill.internal.spark.model.SparkModel;

/**
 * Adds predictions to a DataFrame.
 *
 * @param deviationCol the column of standard deviations, or null for none
 */
public record Scoring(
    String userCol,
    String itemCol,
    String predictionCol,
    @Nullable String deviationCol,
    ColdStart coldStart)
    implements Serializable {
  /** The rows at which {@link #probe} looks. */
  private static final int PROBE = 1000;

  /** The data with the new columns. */
  public Dataset<Row> score(SparkModel model, Dataset<?> data) {
    Map<String, SparkModel.PairFunction> columns = new LinkedHashMap<>();
    columns.put(predictionCol, figure(false));
    if (deviationCol != null) {
      columns.put(deviationCol, figure(true));
    }
    Dataset<Row> scored = model.withColumns(data, new BySide<>(userCol, itemCol), columns);
    return coldStart == ColdStart.DROP
        ? scored.filter(functions.not(functions.isnan(EntryColumns.column(scored, predictionCol))))
        : scored;
  }

  private SparkModel.PairFunction figure(boolean deviation) {
    return (model, user, item) ->
        coldStart.figure(
            model,
            model.ids(Side.USERS).indexOf(user),
            model.ids(Side.ITEMS).indexOf(item),
            deviation);
  }

  /**
   * The warning that the model knows none of the users or items in the data's first rows, if so.
   */
  public Optional<String> probe(SparkModel model, Dataset<?> data) {
    List<Row> rows =
        data.select(EntryColumns.column(data, userCol), EntryColumns.column(data, itemCol))
            .takeAsList(PROBE);
    return Evaluation.unknownIds(
        rows.size(), known(model, Side.USERS, rows, 0), known(model, Side.ITEMS, rows, 1));
  }

  private static long known(SparkModel model, Side side, List<Row> rows, int field) {
    Ids asked = new Ids();
    rows.stream().map(row -> row.get(field)).filter(Objects::nonNull).forEach(asked::addAny);
    Ids ids = model.rowsOf(side, asked).ids();
    return rows.stream().filter(row -> ids.indexOf(row.get(field)) != Factors.UNKNOWN).count();
  }
}
