package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Numbers;

/**
 * A field whose cells each hold several items, as in {@code [207, 204]}, {@code ['tea', 'mug']} or
 * {@code 207 204 213}. Every one of them becomes an entry.
 *
 * @param element finds the next item: in single quotes, in double quotes, or up to a separator
 */
record ListField(int field, Pattern element) implements Serializable {
  /** A space comes last, since names have spaces too. */
  private static final List<Character> SEPARATORS = List.of('|', ';', ',', ' ');

  /**
   * The lists in a field, or null if each of its cells is one item.
   *
   * @param byContent whether to take bare cells for lists although the field's name does not say so
   */
  static @Nullable ListField of(SampledFields fields, int field, boolean byContent) {
    FieldProfile profile = fields.get(field);
    if (profile.spelling() != IdSpelling.AS_WRITTEN) {
      return null; // Plain numbers are by far the commonest ids, and need no closer look.
    }
    List<String> cells = new ArrayList<>(profile.cells());
    cells.removeIf(Numbers::isGapWord);
    char separator = separator(cells);
    boolean arrays = !cells.isEmpty() && cells.stream().allMatch(cell -> isEnclosed(cell, "[]"));
    if (separator == 0 && !arrays) {
      return null;
    }
    String ends = Pattern.quote(String.valueOf(separator == 0 ? ',' : separator));
    ListField list =
        new ListField(
            field,
            Pattern.compile(
                "\\s*+(?:'([^']*+)'|\"([^\"]*+)\"|([^"
                    + ends
                    + "]*+))(?:\\s*"
                    + ends
                    + "|\\s*+$)"));
    return arrays
            || cells.stream().allMatch(cell -> isEnclosed(cell, "{}") && !cell.contains(":"))
            || FieldNames.namesItemList(fields.name(field))
            || (byContent && list.explains(cells, separator))
        ? list
        : null;
  }

  /** The first separator that a tenth of the cells have, or 0. */
  private static char separator(List<String> cells) {
    for (char separator : SEPARATORS) {
      int count = 0;
      for (String cell : cells) {
        count += cell.indexOf(separator) >= 0 ? 1 : 0;
      }
      if (10 * count > cells.size()) {
        return separator;
      }
    }
    return 0;
  }

  private static boolean isEnclosed(String cell, String brackets) {
    return cell.length() > 1
        && cell.charAt(0) == brackets.charAt(0)
        && cell.charAt(cell.length() - 1) == brackets.charAt(1);
  }

  /**
   * Lists have many lengths, and are made of codes, or of a few names in many combinations. The
   * words of titles are neither.
   */
  private boolean explains(List<String> cells, char separator) {
    List<List<String>> lists = cells.stream().map(this::split).toList();
    List<String> items = lists.stream().flatMap(List::stream).distinct().toList();
    return lists.stream().map(List::size).distinct().count() > 2
        && (items.stream().allMatch(item -> item.matches("[^\\s\\d]*+\\d\\S*+"))
            || (separator != ' ' && items.size() < cells.stream().distinct().count()));
  }

  /** The items of a cell, without empty ones. */
  List<String> split(String cell) {
    String bare =
        isEnclosed(cell, "[]") || isEnclosed(cell, "{}")
            ? cell.substring(1, cell.length() - 1)
            : cell;
    List<String> items = new ArrayList<>();
    for (Matcher next = element.matcher(bare); next.find(); ) {
      String item = next.group(next.group(1) != null ? 1 : next.group(2) != null ? 2 : 3).strip();
      if (!Numbers.isGapWord(item)) {
        items.add(item);
      }
    }
    return items;
  }
}
