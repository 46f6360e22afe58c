package rankfill.internal.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Maps public records to JSON objects and back, by the names of their components. It uses Jackson's
 * streaming API alone, because starting an {@code ObjectMapper} takes longer than a small fit.
 *
 * <p>A component is a number, a boolean, a string, an enum (in lower case), a record, an array, a
 * list or a map with string keys. Nulls are left out. On reading, unknown keys are passed over, and
 * a missing list or map is empty.
 */
public final class Records {
  /** A model's priors are thousands of numbers, which the JDK's own parser is slow to read. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();

  private Records() {}

  /** A record whose keys go into the enclosing object. It is absent if its first key is. */
  public interface Inline {}

  /** A record that writes its null components as {@code null}. */
  public interface WithNulls {}

  /** A record, list or map as one line of JSON. */
  public static String write(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text)) {
      write(value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    return text.toString();
  }

  /**
   * Reads a record.
   *
   * @throws IOException if the text is not JSON of that shape
   */
  public static <R extends Record> R read(String json, Class<R> type) throws IOException {
    if (parse(json) instanceof Map<?, ?> object) {
      return bind(object, type);
    }
    throw new IOException("there is no JSON object");
  }

  /** Any JSON value, in maps, lists, strings, numbers and booleans. Null if there is none. */
  public static @Nullable Object parse(String json) throws IOException {
    try (JsonParser in = FACTORY.createParser(json)) {
      Object value = in.nextToken() == null ? null : tree(in);
      if (in.nextToken() != null) {
        throw new IOException("more follows the JSON value");
      }
      return value;
    }
  }

  /** The record in an object that {@link #parse} gave. */
  public static <R extends Record> R bind(Map<?, ?> object, Class<R> type) throws IOException {
    try {
      return type.cast(record(object, type));
    } catch (ReflectiveOperationException | ClassCastException | IllegalArgumentException e) {
      IOException failure = new IOException("a JSON key is missing or has the wrong type");
      failure.addSuppressed(e);
      throw failure;
    }
  }

  private static void write(@Nullable Object value, JsonGenerator out)
      throws IOException, ReflectiveOperationException {
    if (value instanceof Record record) {
      out.writeStartObject();
      writeComponents(record, out);
      out.writeEndObject();
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeFieldName((String) entry.getKey());
        write(entry.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof List<?> list) {
      out.writeStartArray();
      for (Object element : list) {
        write(element, out);
      }
      out.writeEndArray();
    } else if (value != null && value.getClass().isArray()) {
      out.writeStartArray();
      for (int i = 0; i < Array.getLength(value); i++) {
        write(Array.get(value, i), out);
      }
      out.writeEndArray();
    } else if (value instanceof Enum<?> constant) {
      out.writeString(constant.name().toLowerCase(Locale.ROOT));
    } else {
      out.writeObject(value);
    }
  }

  private static void writeComponents(Record record, JsonGenerator out)
      throws IOException, ReflectiveOperationException {
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      Object value = component.getAccessor().invoke(record);
      if (value instanceof Inline) {
        writeComponents((Record) value, out);
      } else if (value != null || record instanceof WithNulls) {
        out.writeFieldName(component.getName());
        write(value, out);
      }
    }
  }

  /** The value at the parser's token, in maps, lists, strings, numbers and booleans. */
  private static @Nullable Object tree(JsonParser in) throws IOException {
    JsonToken token = in.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      while (in.nextToken() != JsonToken.END_OBJECT) {
        String key = in.getText();
        in.nextToken();
        map.put(key, tree(in));
      }
      return Collections.unmodifiableMap(map);
    }
    if (token == JsonToken.START_ARRAY) {
      List<@Nullable Object> list = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        list.add(tree(in));
      }
      return list;
    }
    if (token.isNumeric()) {
      return in.getNumberValue();
    }
    if (token.isBoolean()) {
      return in.getBooleanValue();
    }
    return token == JsonToken.VALUE_NULL ? null : in.getText();
  }

  private static @Nullable Object convert(@Nullable Object value, Type type)
      throws ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return generic.getRawType() == List.class
          ? list(value == null ? List.of() : (List<?>) value, arguments[0])
          : map(value == null ? Map.of() : (Map<?, ?>) value, arguments[1]);
    }
    if (value == null) {
      return null;
    }
    if (type == double.class || type == Double.class) {
      // JSON has no NaN or infinity, so those are written as text.
      return value instanceof String text
          ? Double.parseDouble(text)
          : ((Number) value).doubleValue();
    }
    if (type == long.class || type == Long.class) {
      return ((Number) value).longValue();
    }
    if (type == float.class) {
      return Float.parseFloat(value.toString());
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isArray()) {
      return array((List<?>) value, plain.getComponentType());
    }
    if (plain.isEnum()) {
      return plain.getField(((String) value).toUpperCase(Locale.ROOT)).get(null);
    }
    return plain.isRecord() ? record((Map<?, ?>) value, plain) : value;
  }

  private static Object array(List<?> values, Class<?> element)
      throws ReflectiveOperationException {
    Object array = Array.newInstance(element, values.size());
    for (int i = 0; i < values.size(); i++) {
      Array.set(array, i, convert(values.get(i), element));
    }
    return array;
  }

  private static List<?> list(List<?> values, Type element) throws ReflectiveOperationException {
    List<@Nullable Object> list = new ArrayList<>();
    for (Object value : values) {
      list.add(convert(value, element));
    }
    return Collections.unmodifiableList(list);
  }

  private static Map<?, ?> map(Map<?, ?> values, Type element) throws ReflectiveOperationException {
    Map<Object, @Nullable Object> map = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : values.entrySet()) {
      map.put(entry.getKey(), convert(entry.getValue(), element));
    }
    return Collections.unmodifiableMap(map);
  }

  private static Object record(Map<?, ?> object, Class<?> type)
      throws ReflectiveOperationException {
    RecordComponent[] components = requireNonNull(type.getRecordComponents());
    Class<?>[] types = new Class<?>[components.length];
    @Nullable Object[] values = new Object[components.length];
    for (int k = 0; k < components.length; k++) {
      types[k] = components[k].getType();
      if (!Inline.class.isAssignableFrom(types[k])) {
        values[k] = convert(object.get(components[k].getName()), components[k].getGenericType());
      } else if (object.containsKey(types[k].getRecordComponents()[0].getName())) {
        values[k] = record(object, types[k]);
      }
    }
    return type.getConstructor(types).newInstance(values);
  }
}
