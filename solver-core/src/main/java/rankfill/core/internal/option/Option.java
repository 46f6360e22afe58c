package rankfill.core.internal.option;

import static rankfill.core.internal.Checks.require;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One setting of a fit. {@link Options} declares them all, and is the only caller of the methods
 * that change one.
 *
 * @param <T> Boolean, Integer, Long, Double, String or an enum
 */
public final class Option<T> {
  private final String name;
  private final Class<T> type;
  private final String help;
  private String param;
  private @Nullable String flag;
  private String label = "X";
  private @Nullable T defaultValue;
  private @Nullable T harmless;
  private Predicate<T> valid = value -> true;
  private String range = "";
  private Set<SolverKind> solvers = EnumSet.allOf(SolverKind.class);

  Option(String name, Class<T> type, String help) {
    this.name = name;
    this.type = type;
    this.help = help;
    param = name;
    flag = name.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
  }

  Option<T> byDefault(T value) {
    defaultValue = value;
    return this;
  }

  /**
   * A value besides the default that asks nothing of the solvers that the option does not apply to.
   */
  Option<T> harmlessAs(T value) {
    harmless = value;
    return this;
  }

  Option<T> within(String words, Predicate<T> test) {
    range = words;
    valid = test;
    return this;
  }

  Option<T> appliesTo(SolverKind... kinds) {
    solvers = EnumSet.copyOf(List.of(kinds));
    return this;
  }

  Option<T> labelled(String placeholder) {
    label = placeholder;
    return this;
  }

  Option<T> asParam(String paramName) {
    param = paramName;
    return this;
  }

  Option<T> asFlag(@Nullable String flagName) {
    flag = flagName;
    return this;
  }

  /** The name in {@code Settings} and in the summary. */
  public String name() {
    return name;
  }

  /** The name in Spark ML. */
  public String param() {
    return param;
  }

  /**
   * The flag, or null if there is none. A switch that is on unless set has a {@code --no-} flag.
   */
  public @Nullable String flag() {
    return flag == null ? null : (flagSwitchesOff() ? "--no-" : "--") + flag;
  }

  public boolean flagSwitchesOff() {
    return type == Boolean.class && !Boolean.FALSE.equals(defaultValue);
  }

  /** What stands for the value in the help. */
  public String label() {
    return label;
  }

  /** A phrase without a full stop. That of a switch says what it does when on. */
  public String help() {
    return help;
  }

  public Class<T> type() {
    return type;
  }

  /** Null if the choice is left to the solver. */
  public @Nullable T defaultValue() {
    return defaultValue;
  }

  public Set<SolverKind> solvers() {
    return EnumSet.copyOf(solvers);
  }

  public boolean accepts(T value) {
    return valid.test(value);
  }

  /** The value, if it is in range. */
  public T checked(T value) {
    require(
        accepts(Objects.requireNonNull(value, name)), "%s must %s, not %s.", this, range, value);
    return value;
  }

  /** Whether a solver would silently ignore this value. */
  boolean ignoredBy(SolverKind solver, @Nullable Object value) {
    return value != null
        && !solvers.contains(solver)
        && !value.equals(defaultValue)
        && !value.equals(harmless);
  }

  /** The name with its flag, for messages that users of any interface may read. */
  @Override
  public String toString() {
    return flag == null ? name : name + " (" + flag() + ")";
  }
}
