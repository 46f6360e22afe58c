package rankfill.ml;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import rankfill.internal.job.Summaries;
import rankfill.internal.report.HtmlReport;

/** How a fit went. */
public final class MatrixCompletionSummary {
  private final JsonNode summary;

  MatrixCompletionSummary(JsonNode summary) {
    this.summary = summary;
  }

  /** One row for each iteration: iteration, rank, objective, lambda, trainingRmse. */
  public Dataset<Row> history() {
    return table(
        "history", "iteration int, rank int, objective double, lambda double, trainingRmse double");
  }

  /**
   * One row for each λ tried: lambda, rank, loss, zeta, iterations. The adaptive solver has one.
   */
  public Dataset<Row> lambdaPath() {
    return table("lambdaPath", "lambda double, rank int, loss double, zeta double, iterations int");
  }

  /** One row for each feature: component (from 1), singularValue. */
  public Dataset<Row> singularValues() {
    JsonNode values = summary.path("singularValues");
    return SparkSession.active()
        .createDataFrame(
            IntStream.range(0, values.size())
                .mapToObj(k -> RowFactory.create(k + 1, values.get(k).asDouble()))
                .toList(),
            StructType.fromDDL("component int, singularValue double"));
  }

  public int totalIterations() {
    return summary.path("iterations").asInt();
  }

  /** {@code converged}, {@code maxIterations} or {@code lineSearchFailed}. */
  public String stopReason() {
    return summary.path("stopReason").asText();
  }

  /** The final λ. */
  public double rankPenalty() {
    return summary.path("lambda").asDouble();
  }

  public List<String> warnings() {
    return new ArrayList<>(Summaries.warnings(summary));
  }

  /** Everything, as in the model folder's summary.json. */
  public String json() {
    return summary.toString();
  }

  /** The model folder's report.html, for a notebook to display. */
  public String html() {
    return HtmlReport.render(summary.deepCopy());
  }

  private Dataset<Row> table(String key, String columns) {
    StructType schema = StructType.fromDDL(columns);
    List<Row> rows = new ArrayList<>();
    for (JsonNode node : summary.path(key)) {
      rows.add(
          RowFactory.create(
              Arrays.stream(schema.fields())
                  .map(
                      f ->
                          f.dataType().equals(DataTypes.IntegerType)
                              ? (Object) node.path(f.name()).asInt()
                              : (Object) node.path(f.name()).asDouble())
                  .toArray()));
    }
    return SparkSession.active().createDataFrame(rows, schema);
  }
}
