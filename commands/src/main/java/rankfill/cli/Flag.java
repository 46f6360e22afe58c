package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;

/**
 * One option of a command, and the values that it was given.
 *
 * @param <T> String, Integer, Long, Double, an enum, or Boolean for a switch
 */
final class Flag<T> {
  final List<String> names = new ArrayList<>();

  /** The word that stands for the value in the help, such as PATH. It is empty for a switch. */
  final String label;

  final String help;
  private final Class<T> type;
  private final List<T> values = new ArrayList<>();
  private @Nullable T fallback;
  private boolean required;
  private boolean repeatable;

  Flag(String name, String label, Class<T> type, String help) {
    names.add(name);
    this.label = label;
    this.type = type;
    this.help = help;
  }

  Flag<T> required() {
    required = true;
    return this;
  }

  Flag<T> repeatable() {
    repeatable = true;
    return this;
  }

  Flag<T> byDefault(T value) {
    fallback = value;
    return this;
  }

  Flag<T> alias(String name) {
    names.add(name);
    return this;
  }

  String name() {
    return names.get(0);
  }

  boolean isSwitch() {
    return type == Boolean.class;
  }

  boolean isRequired() {
    return required;
  }

  boolean isGiven() {
    return !values.isEmpty();
  }

  /** The value of a flag that is required, has a default, or was given. */
  T get() {
    return requireNonNull(orNull(), name());
  }

  @Nullable T orNull() {
    return values.isEmpty() ? fallback : values.get(0);
  }

  List<T> all() {
    return List.copyOf(values);
  }

  /** Takes a value as the user wrote it. */
  void give(String text) {
    require(repeatable || values.isEmpty(), "%s is given twice.", name());
    try {
      values.add(type.cast(parse(text)));
    } catch (NumberFormatException e) {
      throw refusal(type == Double.class ? "a number" : "a whole number", text);
    }
  }

  private Object parse(String text) {
    if (type == String.class) {
      return text;
    }
    if (type == Integer.class) {
      return Integer.valueOf(text);
    }
    if (type == Long.class) {
      return Long.valueOf(text);
    }
    if (type == Double.class) {
      return Double.valueOf(text);
    }
    StringJoiner choices = new StringJoiner(", ", "one of ", "");
    for (Object choice : isSwitch() ? new Object[] {true, false} : type.getEnumConstants()) {
      if (choice.toString().equalsIgnoreCase(text)) {
        return choice;
      }
      choices.add(choice.toString().toLowerCase(Locale.ROOT));
    }
    throw refusal(choices.toString(), text);
  }

  private InvalidInputException refusal(String wanted, String text) {
    return new InvalidInputException(name() + " takes " + wanted + ", not '" + text + "'.");
  }
}
