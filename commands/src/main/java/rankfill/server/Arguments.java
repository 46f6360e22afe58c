package rankfill.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Fields;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.json.Records;

/**
 * The named values of a query, or of a JSON object in a body. Each accessor refuses a value of the
 * wrong kind. A JSON null counts as absent.
 */
final class Arguments {
  private final Map<?, ?> values;

  /** Refuses any name but these, because a misspelled one would be ignored without a word. */
  Arguments(Map<?, ?> values, List<String> names) {
    for (Object name : values.keySet()) {
      if (!names.contains(name)) {
        throw new InvalidInputException(
            name + " means nothing here. The names are " + String.join(", ", names) + ".");
      }
    }
    this.values = values;
  }

  static Map<String, String> query(Request request) {
    Fields fields;
    try {
      fields = Request.extractQueryParameters(request, UTF_8);
    } catch (RuntimeException e) {
      throw new InvalidInputException("The query is not percent-encoded UTF-8.", e);
    }
    Map<String, String> query = new HashMap<>();
    for (Fields.Field field : fields) {
      require(field.getValues().size() == 1, "%s is given more than once.", field.getName());
      query.put(field.getName(), field.getValue());
    }
    return query;
  }

  static Arguments ofBody(String body, List<String> names) {
    try {
      return ofObject(Records.parse(body), "The body", names);
    } catch (IOException e) {
      throw new InvalidInputException("The body is not JSON: " + Failures.rootMessage(e), e);
    }
  }

  private static Arguments ofObject(@Nullable Object json, String what, List<String> names) {
    if (json instanceof Map<?, ?> object) {
      return new Arguments(object, names);
    }
    throw new InvalidInputException(what + " must be a JSON object.");
  }

  boolean has(String name) {
    return values.get(name) != null;
  }

  Object needed(String name) {
    Object value = values.get(name);
    if (value == null || "".equals(value)) {
      throw new InvalidInputException("The " + name + " is missing.");
    }
    return value;
  }

  @Nullable Double number(String name) {
    Object value = values.get(name);
    require(value == null || value instanceof Number, "A %s is a number, not %s.", name, value);
    return value instanceof Number number ? number.doubleValue() : null;
  }

  /** A whole number from 1 to {@code most}. */
  int count(String name, int byDefault, int most) {
    String text = has(name) ? String.valueOf(values.get(name)) : Integer.toString(byDefault);
    require(
        text.matches("[1-9]\\d{0,8}") && Integer.parseInt(text) <= most,
        "%s must be a whole number from 1 to %d, not %s.",
        name,
        most,
        text);
    return Integer.parseInt(text);
  }

  boolean flag(String name, boolean byDefault) {
    String text = String.valueOf(has(name) ? values.get(name) : byDefault);
    require(
        text.equals("true") || text.equals("false"),
        "%s must be true or false, not %s.",
        name,
        text);
    return text.equals("true");
  }

  List<?> list(String name) {
    if (needed(name) instanceof List<?> list) {
      return list;
    }
    throw new InvalidInputException(name + " must be a list.");
  }

  /** A list of at most so many objects, which may have these names. */
  List<Arguments> objects(String name, int most, String... names) {
    List<?> list = list(name);
    require(list.size() <= most, "%s may have %,d entries.", name, most);
    List<String> allowed = List.of(names);
    String what = "An entry of " + name;
    return list.stream().map(entry -> ofObject(entry, what, allowed)).toList();
  }
}
