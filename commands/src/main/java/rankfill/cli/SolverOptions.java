package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import rankfill.core.InvalidInputException;
import rankfill.core.Settings;
import rankfill.core.internal.option.Option;
import rankfill.core.internal.option.Options;

/** The solver's settings: a flag for each of the {@link Options}. */
final class SolverOptions {
  private final List<Bound<?>> bound = new ArrayList<>();
  private final Flag<String> clip;

  private record Bound<T>(Option<T> option, Flag<T> flag) {
    Settings applyTo(Settings settings) {
      if (!flag.isGiven() || Boolean.FALSE.equals(flag.get())) {
        return settings;
      }
      return settings.with(
          option, option.flagSwitchesOff() ? option.type().cast(false) : flag.get());
    }
  }

  /** Declares the flags, but for the options that the command has no use for. */
  SolverOptions(Flags flags, Option<?>... without) {
    for (Option<?> option : Options.ALL) {
      if (option.flag() != null && !List.of(without).contains(option)) {
        bound.add(bind(option, flags));
      }
    }
    clip =
        flags.text(
            "--clip MIN,MAX", "The range of predictions, or none. Default: a rating scale's.");
  }

  private static <T> Bound<T> bind(Option<T> option, Flags flags) {
    return new Bound<>(option, flag(option, flags));
  }

  /** Declares the flag of an option that has one. */
  static <T> Flag<T> flag(Option<T> option, Flags flags) {
    String name = requireNonNull(option.flag());
    String help = option.flagSwitchesOff() ? "Do without " + option.help() : option.help();
    help = option.type().isEnum() && !help.contains(":") ? "Either " + help : capitalized(help);
    T fallback = option.defaultValue();
    boolean isSwitch = option.type() == Boolean.class;
    if (fallback != null && !isSwitch) {
      help += ". Default: " + fallback.toString().toLowerCase(Locale.ROOT);
    }
    return flags.add(isSwitch ? name : name + " " + option.label(), option.type(), help + ".");
  }

  private static String capitalized(String text) {
    return Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  Settings toSettings() {
    Settings settings = Settings.defaults();
    for (Bound<?> each : bound) {
      settings = each.applyTo(settings);
    }
    return clip.isGiven() ? clipped(settings, clip.get()) : settings;
  }

  private static Settings clipped(Settings settings, String range) {
    if (range.equalsIgnoreCase("none")) {
      return settings.withClip(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
    String[] limits = range.split(",", -1);
    require(limits.length == 2, "--clip takes MIN,MAX or none, not %s.", range);
    try {
      return settings.withClip(Double.parseDouble(limits[0]), Double.parseDouble(limits[1]));
    } catch (NumberFormatException e) {
      throw new InvalidInputException("--clip takes MIN,MAX or none, not " + range + ".", e);
    }
  }
}
