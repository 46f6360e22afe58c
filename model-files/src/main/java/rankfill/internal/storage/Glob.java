package rankfill.internal.storage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import rankfill.core.InvalidInputException;
import rankfill.internal.storage.Location.Status;

/**
 * Finds the files that match one of Hadoop's patterns, on any storage. Hadoop's own matcher cannot
 * be used, because it fails on a name with a colon.
 */
final class Glob {
  private static final Pattern INNERMOST_BRACES = Pattern.compile("(?<!\\\\)\\{([^{}]*)}");
  private static final Pattern TOKEN = Pattern.compile("(?s)\\\\(.)|\\[([!^]?)([^]]+)]|.");

  private Glob() {}

  static List<Status> matches(Storage storage, String pattern) throws IOException {
    Map<String, Status> found = new TreeMap<>();
    for (String alternative : alternatives(pattern)) {
      for (Status match : matches(storage.locate(alternative))) {
        found.put(match.location().qualified(), match);
      }
    }
    return List.copyOf(found.values());
  }

  private static List<String> alternatives(String pattern) {
    Matcher braces = INNERMOST_BRACES.matcher(pattern);
    if (!braces.find()) {
      return List.of(pattern);
    }
    List<String> all = new ArrayList<>();
    for (String choice : braces.group(1).split(",", -1)) {
      all.addAll(
          alternatives(
              pattern.substring(0, braces.start()) + choice + pattern.substring(braces.end())));
    }
    return all;
  }

  private static List<Status> matches(Location pattern) throws IOException {
    Status exact = pattern.status();
    Location parent = pattern.parent();
    if (exact != null || parent == null) {
      return exact == null ? List.of() : List.of(exact);
    }
    Pattern name = regex(pattern.name());
    List<Status> found = new ArrayList<>();
    for (Status folder : matches(parent)) {
      if (folder.isFolder()) {
        folder.location().list().stream()
            .filter(child -> name.matcher(child.name()).matches())
            .forEach(found::add);
      }
    }
    return found;
  }

  private static Pattern regex(String name) {
    StringBuilder regex = new StringBuilder();
    for (Matcher token = TOKEN.matcher(name); token.find(); ) {
      if (token.group(1) != null) {
        regex.append(Pattern.quote(token.group(1)));
      } else if (token.group(3) != null) {
        regex.append(token.group(2).isEmpty() ? "[" : "[^").append(token.group(3)).append(']');
      } else {
        regex.append(
            switch (token.group()) {
              case "*" -> ".*";
              case "?" -> ".";
              default -> Pattern.quote(token.group());
            });
      }
    }
    try {
      return Pattern.compile(regex.toString(), Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      throw new InvalidInputException(
          name + " does not exist, and is not a valid pattern: " + e.getDescription() + ".", e);
    }
  }
}
