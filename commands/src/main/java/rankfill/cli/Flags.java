package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;

/**
 * A command's options: declares them, and fills them from the arguments. It is written by hand
 * because picocli, whose classes are too old for a class-data archive, added 130 ms to every start.
 */
final class Flags {
  private final List<Flag<?>> declared = new ArrayList<>();
  private final List<Flag<String>> paths = new ArrayList<>();

  /** Declares a flag. Its usage is its name and a word for its value, such as {@code --top K}. */
  <T> Flag<T> add(String usage, Class<T> type, String help) {
    int space = (usage + " ").indexOf(' ');
    Flag<T> flag =
        new Flag<>(usage.substring(0, space), usage.substring(space).strip(), type, help);
    declared.add(flag);
    return flag;
  }

  Flag<String> text(String usage, String help) {
    return add(usage, String.class, help);
  }

  /** A path or a table. One that is not on this machine makes the command run on Spark. */
  Flag<String> path(String usage, String help) {
    Flag<String> flag = text(usage, help);
    paths.add(flag);
    return flag;
  }

  Flag<Boolean> toggle(String name, String help) {
    return add(name, Boolean.class, help).byDefault(false);
  }

  List<Flag<?>> declared() {
    return List.copyOf(declared);
  }

  List<Flag<String>> givenPaths() {
    List<Flag<String>> given = new ArrayList<>();
    for (Flag<String> flag : paths) {
      if (flag.isGiven()) {
        given.add(flag);
      }
    }
    return given;
  }

  @Nullable Flag<?> find(String name) {
    for (Flag<?> flag : declared) {
      if (flag.names.contains(name)) {
        return flag;
      }
    }
    return null;
  }

  /** Takes {@code --name value}, {@code --name=value} and switches. */
  void parse(List<String> args) {
    for (int at = 0; at < args.size(); at++) {
      String arg = args.get(at);
      String name = nameIn(arg);
      Flag<?> flag = find(name);
      if (flag == null) {
        throw new InvalidInputException(
            arg.startsWith("-")
                ? "There is no option " + name + "." + suggestion(name)
                : "'" + arg + "' follows no option that takes a value.");
      }
      if (name.length() < arg.length()) {
        flag.give(arg.substring(name.length() + 1));
      } else if (flag.isSwitch()) {
        flag.give("true");
      } else {
        require(
            at + 1 < args.size() && find(nameIn(args.get(at + 1))) == null,
            "%s needs a value: %s.",
            name,
            flag.label);
        flag.give(args.get(++at));
      }
    }
  }

  void checkRequired() {
    StringJoiner missing = new StringJoiner(" and ");
    for (Flag<?> flag : declared) {
      if (flag.isRequired() && !flag.isGiven()) {
        missing.add(flag.name() + " " + flag.label);
      }
    }
    require(missing.length() == 0, "Missing: %s.", missing);
  }

  /**
   * Suggests the flag that was probably meant by a misspelled one. The text is empty if no flag is
   * close.
   */
  String suggestion(String wrong) {
    String nearest = null;
    int least = Math.min(3, wrong.length() / 2);
    for (Flag<?> flag : declared) {
      boolean shortened = wrong.length() > 4 && flag.name().startsWith(wrong);
      int distance = shortened ? 1 : editDistance(wrong, flag.name());
      if (distance < least) {
        least = distance;
        nearest = flag.name();
      }
    }
    return nearest == null ? "" : " Did you mean " + nearest + "?";
  }

  private static String nameIn(String arg) {
    return arg.indexOf('=') < 0 ? arg : arg.substring(0, arg.indexOf('='));
  }

  private static int editDistance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        edits[i][j] =
            i == 0 || j == 0
                ? i + j
                : Math.min(
                    edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1),
                    Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
      }
    }
    return edits[a.length()][b.length()];
  }
}
