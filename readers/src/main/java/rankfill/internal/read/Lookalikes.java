package rankfill.internal.read;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.IdSpelling;

/**
 * Ids that a person would take for the same: they differ only in spaces, invisible characters,
 * Unicode's forms, or a ".0". Each batch notes its oddly spelled ids. If there are any, a second
 * pass over the chunks' id tables finds their twins.
 */
public final class Lookalikes implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_NOTED = 1000;
  private static final int MOST_SHOWN = 3;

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
      for (int i = 0; i < count; i++) {
        String id = ids.get(i).toString();
        String plain = plain(id);
        if (wanted == null
            ? !plain.equals(id) && spellings.size() < MOST_NOTED
            : wanted.contains(side + plain)) {
          spellings.computeIfAbsent(side + plain, key -> new TreeSet<>()).add(id);
        }
        rounded = rounded.isEmpty() && IdSpelling.isRounded(id) ? id : rounded;
      }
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
