package rankfill.ml;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import org.apache.spark.ml.param.Param;
import rankfill.core.Settings;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;

/** Moves the solver's options to and from an estimator's params. */
final class FitSettings {
  private FitSettings() {}

  static void setDefaults(FitParams<?> stage) {
    for (Option<?> option : Options.ALL) {
      Object value = option.defaultValue();
      if (value != null) {
        stage.setDefault(
            stage.getParam(option.param()),
            value instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : value);
      }
    }
  }

  /** The settings that the user chose; the rest is left to the solver. */
  static Settings of(FitParams<?> stage) {
    Settings settings = unchecked(stage);
    Fitter.check(settings, stage.isDefined(stage.warmStart()), false);
    return settings;
  }

  /** The same, whether or not they suit a fit of entries. */
  static Settings unchecked(FitParams<?> stage) {
    Settings settings = Settings.defaults();
    for (Option<?> option : Options.ALL) {
      settings = with(settings, option, stage);
    }
    if (stage.isDefined(stage.clipMin()) || stage.isDefined(stage.clipMax())) {
      settings =
          settings.withClip(
              requireNonNullElse(settings.clipMin(), Double.NEGATIVE_INFINITY),
              requireNonNullElse(settings.clipMax(), Double.POSITIVE_INFINITY));
    }
    return settings;
  }

  /**
   * A loaded stage has the defaults of the release that saved it, which count where they differ.
   */
  private static <T> Settings with(Settings settings, Option<T> option, FitParams<?> stage) {
    Param<Object> param = stage.getParam(option.param());
    if (!stage.isDefined(param)) {
      return settings;
    }
    Object given = stage.getOrDefault(param);
    T value =
        option.type().isEnum()
            ? ParamTypes.constant(option.type(), given.toString())
            : option.type().cast(given);
    return stage.isSet(param) || !value.equals(option.defaultValue())
        ? settings.with(option, value)
        : settings;
  }
}
