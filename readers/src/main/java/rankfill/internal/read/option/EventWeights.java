package rankfill.internal.read.option;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;

/**
 * What each kind of event is worth, as in {@code view=1,buy=10,dislike=-1}. A weight of 0 is no
 * event, and one below 0 is a dislike. The kind {@code *} stands for all that are not named.
 */
public record EventWeights(Map<String, Double> byKind) implements Serializable {
  private static final String OTHERS = "*";

  public static EventWeights parse(String text) {
    Map<String, Double> byKind = new LinkedHashMap<>();
    for (String pair : text.split(",", -1)) {
      int sign = pair.lastIndexOf('=');
      String number = pair.substring(sign + 1).strip();
      require(
          sign >= 0 && number.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?"),
          "--event-weights takes kinds with their weights, as in view=1,buy=10,dislike=-1, not %s.",
          text);
      double weight = Double.parseDouble(number);
      require(
          Triples.usable(1, Math.abs(weight)),
          "In --event-weights, a weight must be 0 or have a size between 1e-30 and 1e30, not %s.",
          number);
      String kind = plain(pair.substring(0, sign));
      require(byKind.put(kind, weight) == null, "--event-weights names %s twice.", kind);
    }
    require(
        byKind.values().stream().anyMatch(weight -> weight > 0),
        "--event-weights needs a kind with a weight above 0, or there are no events.");
    return new EventWeights(byKind);
  }

  /** Case does not count, nor does the ".0" that a data frame adds to a numbered kind. */
  private static String plain(String kind) {
    String text = kind.strip().toLowerCase(Locale.ROOT);
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }

  /** Whether a kind has a weight under its own name. */
  public boolean names(String kind) {
    return byKind.containsKey(plain(kind));
  }

  /** A kind's weight, or null if it has none. */
  public @Nullable Double of(String kind) {
    Double weight = byKind.get(plain(kind));
    return weight != null ? weight : byKind.get(OTHERS);
  }

  /** Whether some kinds of event are worth more than others. */
  public boolean differ() {
    return byKind.values().stream().filter(weight -> weight > 0).distinct().count() > 1;
  }
}
