package rankfill.ml;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;
import scala.runtime.AbstractFunction1;

/** Makes validated params, most of them from the solver's options, and reads their values. */
final class ParamTypes {
  private ParamTypes() {}

  private interface ValueCheck<T> extends Serializable {
    boolean holds(T value);
  }

  private static final class Validator<T> extends AbstractFunction1<T, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final ValueCheck<T> check;

    Validator(ValueCheck<T> check) {
      this.check = check;
    }

    @Override
    public Object apply(T value) {
      return value != null && check.holds(value);
    }
  }

  static Param<String> text(Params owner, String name, String doc) {
    return new Param<>(owner.uid(), name, doc, new Validator<String>(value -> true));
  }

  static Param<String> name(Params owner, String name, String doc) {
    return new Param<>(owner.uid(), name, doc, new Validator<String>(value -> !value.isEmpty()));
  }

  static <E extends Enum<E>> Param<String> choice(
      Params owner, String name, String doc, Class<E> options) {
    return new Param<>(
        owner.uid(),
        name,
        doc,
        new Validator<String>(
            value ->
                Arrays.stream(options.getEnumConstants())
                    .anyMatch(option -> option.name().equalsIgnoreCase(value))));
  }

  static IntParam atLeast(Params owner, String name, String doc, int least) {
    return new IntParam(
        owner.uid(), name, doc, new Validator<Object>(value -> (Integer) value >= least));
  }

  static <E extends Enum<E>> Param<String> choice(Params owner, Option<E> option) {
    return choice(owner, option.param(), option.help(), option.type());
  }

  static Param<String> text(Params owner, Option<String> option) {
    return new Param<>(owner.uid(), option.param(), option.help(), range(option));
  }

  static IntParam intParam(Params owner, Option<Integer> option) {
    return new IntParam(owner.uid(), option.param(), option.help(), range(option));
  }

  static LongParam longParam(Params owner, Option<Long> option) {
    return new LongParam(owner.uid(), option.param(), option.help(), range(option));
  }

  static DoubleParam doubleParam(Params owner, Option<Double> option) {
    return new DoubleParam(owner.uid(), option.param(), option.help(), range(option));
  }

  static BooleanParam booleanParam(Params owner, Option<Boolean> option) {
    return new BooleanParam(owner.uid(), option.param(), option.help());
  }

  /** Spark serialises params, and an option is not serialisable, so this holds its position. */
  private static <T> Validator<T> range(Option<?> option) {
    int position = Options.ALL.indexOf(option);
    return new Validator<>(value -> accepts(Options.ALL.get(position), value));
  }

  private static <T> boolean accepts(Option<T> option, Object value) {
    return option.accepts(option.type().cast(value));
  }

  @SuppressWarnings("unchecked") // A stage names itself as its type argument.
  static <S, T> S with(ModelParams<S> stage, Param<T> param, T value) {
    stage.set(param, value);
    return (S) stage;
  }

  /** The constant of an enum that a choice names, in any case. */
  static <E> E constant(Class<E> choices, String name) {
    return Arrays.stream(choices.getEnumConstants())
        .filter(choice -> ((Enum<?>) choice).name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow();
  }

  static @Nullable String optional(Params stage, Param<String> param) {
    return stage.isDefined(param) ? stage.getOrDefault(param) : null;
  }
}
