package rankfill.ml;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;

/**
 * Lets the Python package call all of a model's methods on a Spark Connect server, which passes on
 * only {@code fit} and {@code transform}, each with one DataFrame.
 *
 * <p>That DataFrame carries the call. It is the union of the call's DataFrames: the column {@link
 * #MARK} says which one a row is from, and the row lies in the struct {@code table0}, {@code
 * table1} and so on. The metadata of the first column holds the method's name and arguments as
 * JSON. Spark's optimiser takes the union apart again, so nothing is read twice.
 *
 * <p>A method that returns a model takes two steps in one request: {@code transform} sets the model
 * aside and returns a call for it, which the client hands to {@code fit}.
 */
final class ConnectCalls {
  private static final String MARK = "_rankfill_call";
  private static final String SUMMARY = "summary.";
  private static final Map<String, MatrixCompletionModel> SET_ASIDE = new ConcurrentHashMap<>();

  private ConnectCalls() {}

  static boolean isCall(StructType schema) {
    return schema.size() > 0 && schema.apply(0).name().equals(MARK);
  }

  /** Runs a call that came through {@code fit}. */
  static MatrixCompletionModel fit(MatrixCompletion estimator, Dataset<?> carrier) {
    @Nullable Object[] arguments = arguments(carrier);
    return switch (method(carrier)) {
      case "fit" ->
          estimator
              .setUserFeatures((Dataset<?>) arguments[1])
              .setItemFeatures((Dataset<?>) arguments[2])
              .setMeasurements((Dataset<?>) arguments[3])
              .fit((Dataset<?>) requireNonNull(arguments[0]));
      case "take" -> requireNonNull(SET_ASIDE.remove((String) requireNonNull(arguments[0])));
      // The client asks so whether the server has this jar.
      default -> throw new InvalidInputException("Rankfill is on this server.");
    };
  }

  /** Runs a call that came through {@code transform}. A plain value becomes one cell of JSON. */
  static Dataset<Row> transform(MatrixCompletionModel model, Dataset<?> carrier) {
    String name = method(carrier);
    @Nullable Object[] arguments = arguments(carrier);
    Object result;
    if (name.equals("clear")) {
      MatrixCompletionModel copy = model.copy(ParamMap.empty());
      result = copy.clear(copy.getParam((String) requireNonNull(arguments[0])));
    } else if (name.startsWith(SUMMARY)) {
      result = invoke(model.summary(), name.substring(SUMMARY.length()), arguments);
    } else {
      result = invoke(model, name, arguments);
    }
    if (result instanceof Dataset<?> rows) {
      return rows.toDF();
    }
    Dataset<Long> oneRow = carrier.sparkSession().range(1);
    if (result instanceof MatrixCompletionModel made) {
      String key = UUID.randomUUID().toString();
      SET_ASIDE.put(key, made);
      String call = Records.write(List.of("take", key));
      return oneRow.select(lit(0).as(MARK, new MetadataBuilder().putString(MARK, call).build()));
    }
    return oneRow.select(lit(Records.write(result)).as("json"));
  }

  /** Only the public methods that the class itself declares can be reached. */
  private static Object invoke(Object target, String name, @Nullable Object[] arguments) {
    for (Method method : target.getClass().getDeclaredMethods()) {
      if (method.getName().equals(name)
          && method.getParameterCount() == arguments.length
          && method.getModifiers() == Modifier.PUBLIC) {
        try {
          return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
          throw e.getCause() instanceof RuntimeException cause
              ? cause
              : new IllegalStateException(e);
        } catch (IllegalAccessException | IllegalArgumentException e) {
          throw new InvalidInputException(name + " does not take " + Arrays.toString(arguments), e);
        }
      }
    }
    throw new InvalidInputException(
        "The server's rankfill.jar lacks " + name + ". Use the same release on both sides.");
  }

  private static String method(Dataset<?> carrier) {
    return (String) call(carrier).get(0);
  }

  /** An argument that is a DataFrame is written as an object. */
  private static @Nullable Object[] arguments(Dataset<?> carrier) {
    List<?> call = call(carrier);
    @Nullable Object[] arguments = call.subList(1, call.size()).toArray();
    for (int k = 0; k < arguments.length; k++) {
      if (arguments[k] instanceof Map<?, ?>) {
        arguments[k] = carrier.filter(col(MARK).equalTo(k)).select("table" + k + ".*");
      }
    }
    return arguments;
  }

  private static List<?> call(Dataset<?> carrier) {
    try {
      String json = carrier.schema().apply(0).metadata().getString(MARK);
      return (List<?>) requireNonNull(Records.parse(json));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
