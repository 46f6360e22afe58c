package rankfill.ml;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Internal, and free to change: runs a model's methods for the Python wrapper, and keeps their
 * warnings for it.
 */
public final class PythonSupport {
  private final List<String> warnings = new ArrayList<>();

  public Dataset<Row> transform(MatrixCompletionModel model, Dataset<?> data) {
    return model.transform(data, new LoggedMessages(warnings::add));
  }

  public MatrixCompletionModel foldIn(MatrixCompletionModel model, Dataset<?> ratings) {
    return foldIn(model, ratings, null, null);
  }

  public MatrixCompletionModel foldIn(
      MatrixCompletionModel model,
      Dataset<?> ratings,
      @Nullable Dataset<?> users,
      @Nullable Dataset<?> items) {
    return model.foldIn(
        ratings, StageColumns.attributes(users, items), new LoggedMessages(warnings::add));
  }

  public MatrixCompletionModel update(
      MatrixCompletionModel model, Dataset<?> ratings, @Nullable String entries) {
    return model.update(ratings, entries, new LoggedMessages(warnings::add));
  }

  public Dataset<Row> rankingMetrics(
      MatrixCompletionModel model, Dataset<?> test, int k, @Nullable Dataset<?> exclude) {
    return model.rankingMetrics(test, k, exclude, new LoggedMessages(warnings::add));
  }

  public List<String> warnings() {
    return warnings;
  }
}
