package rankfill.ml;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Internal, and free to change: runs a model's methods for the Python wrapper, and keeps their
 * warnings for it.
 */
public final class PythonSupport {
  private final List<String> warnings = new ArrayList<>();

  public Dataset<Row> transform(MatrixCompletionModel model, Dataset<?> data) {
    return model.transform(data, warnings::add);
  }

  public MatrixCompletionModel foldIn(MatrixCompletionModel model, Dataset<?> ratings) {
    return model.foldIn(ratings, warnings::add);
  }

  public List<String> warnings() {
    return warnings;
  }
}
