package rankfill.internal.read;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.IdSpelling;

/**
 * Ids that a person would take for the same: they differ only in case, spaces, invisible
 * characters, Unicode's forms, or a ".0". Each batch notes its oddly spelled ids. If there are any,
 * a second pass over the chunks' id tables finds their twins.
 */
public final class Lookalikes implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_NOTED = 1000;
  private static final int MOST_SHOWN = 3;
  private static final double RARE = 0.1;

  /** The spellings of each id, under its side and its plain form. */
  private final Map<String, Set<String>> spellings = new TreeMap<>();

  private String rounded = "";

  void note(Chunk chunk) {
    visit(chunk, null);
  }

  public boolean isEmpty() {
    return spellings.isEmpty();
  }

  /** All spellings that a chunk has of the noted ids. */
  public Lookalikes in(Chunk chunk) {
    Lookalikes found = new Lookalikes();
    found.visit(chunk, spellings.keySet());
    return found;
  }

  private void visit(Chunk chunk, @Nullable Set<String> wanted) {
    for (String side : List.of("user ", "item ")) {
      Ids ids = side.equals("user ") ? chunk.users : chunk.items;
      int count = wanted != null || ids.narrowestType() == IdType.STRING ? ids.size() : 0;
      Predicate<String> oddCase = wanted == null ? oddCase(ids, count) : id -> false;
      for (int i = 0; i < count; i++) {
        String id = ids.get(i).toString();
        String plain = plain(id);
        if (wanted == null
            ? spellings.size() < MOST_NOTED && (!plain.equals(id) || oddCase.test(id))
            : wanted.contains(side + folded(plain))) {
          spellings.computeIfAbsent(side + folded(plain), key -> new TreeSet<>()).add(id);
        }
        rounded = rounded.isEmpty() && IdSpelling.isRounded(id) ? id : rounded;
      }
    }
  }

  /**
   * Tells the ids whose case is odd among the first so many. Capitals alone are not, or a catalogue
   * of them would fill the notes. An id is odd if it has a twin here, or if few are written like
   * it.
   */
  private static Predicate<String> oddCase(Ids ids, int count) {
    Map<LetterCase, Integer> counts = new EnumMap<>(LetterCase.class);
    for (int i = 0; i < count; i++) {
      counts.merge(LetterCase.of(ids.get(i).toString()), 1, Integer::sum);
    }
    counts.remove(LetterCase.NONE);
    if (counts.size() < 2 && !counts.containsKey(LetterCase.MIXED)) {
      return id -> false;
    }
    Set<String> seen = new HashSet<>();
    return id ->
        !seen.add(folded(id)) || counts.getOrDefault(LetterCase.of(id), count) < RARE * count;
  }

  private static String folded(String id) {
    return id.toLowerCase(Locale.ROOT);
  }

  /** The letters that an id has. */
  private enum LetterCase {
    NONE,
    LOWER,
    UPPER,
    MIXED;

    static LetterCase of(String id) {
      boolean lower = false;
      boolean upper = false;
      for (int at = 0; at < id.length(); at++) {
        lower |= Character.isLowerCase(id.charAt(at));
        upper |= Character.isUpperCase(id.charAt(at));
      }
      return lower ? (upper ? MIXED : LOWER) : upper ? UPPER : NONE;
    }
  }

  private static String plain(String id) {
    boolean ascii = true;
    for (int at = 0; at < id.length(); at++) {
      ascii &= id.charAt(at) < 0x7F;
    }
    String plain =
        (ascii ? id : Normalizer.normalize(id, Normalizer.Form.NFKC).replaceAll("\\p{Cf}", ""))
            .strip();
    return plain.endsWith(".0") && Ids.parse(plain.substring(0, plain.length() - 2)) != null
        ? plain.substring(0, plain.length() - 2)
        : plain;
  }

  /** Adds another's spellings to these, and returns these. */
  public Lookalikes merge(Lookalikes other) {
    for (Map.Entry<String, Set<String>> id : other.spellings.entrySet()) {
      if (spellings.size() < MOST_NOTED || spellings.containsKey(id.getKey())) {
        spellings.computeIfAbsent(id.getKey(), key -> new TreeSet<>()).addAll(id.getValue());
      }
    }
    rounded = rounded.isEmpty() ? other.rounded : rounded;
    return this;
  }

  List<String> warnings(String path) {
    List<String> twins = new ArrayList<>();
    for (Map.Entry<String, Set<String>> id : spellings.entrySet()) {
      if (id.getValue().size() > 1) {
        twins.add(
            id.getKey().substring(0, 5)
                + id.getValue().stream()
                    .limit(MOST_SHOWN)
                    .map(Lookalikes::show)
                    .collect(Collectors.joining(" and ")));
      }
    }
    List<String> warnings = new ArrayList<>();
    if (!twins.isEmpty()) {
      warnings.add(
          path
              + " has ids that look alike but differ, and they stay apart: "
              + String.join("; ", twins.subList(0, Math.min(MOST_SHOWN, twins.size())))
              + (twins.size() > MOST_SHOWN
                  ? "; and at least " + Words.count(twins.size() - MOST_SHOWN, "other")
                  : "")
              + ".");
    }
    if (!rounded.isEmpty()) {
      warnings.add(
          path
              + " has ids such as "
              + rounded
              + ", which a spreadsheet has rounded, so different ones may have become the same. Export them as text.");
    }
    return warnings;
  }

  /** The id as it is, and with escapes for the characters that make the difference. */
  private static String show(String id) {
    String escaped =
        id.chars()
            .mapToObj(c -> c < 0x7F ? Character.toString(c) : String.format("\\u%04X", c))
            .collect(Collectors.joining());
    return Excerpt.of(id) + (escaped.equals(id) ? "" : " (" + Excerpt.of(escaped) + ")");
  }
}
