package rankfill.core.internal.attributes;

import static rankfill.core.internal.attributes.AttributeEncoding.MOST_FEATURES;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.core.internal.attributes.AttributeEncoding.AttributeGroup;
import rankfill.core.internal.attributes.AttributeEncoding.AttributeKind;

/** Finds the use of each field, and shares the features out among them. */
final class EncodingLearner {
  /** Rows beyond this many change no decision, so an even sample of them is taken. */
  private static final int MOST_ROWS = 50_000;

  /** Every field keeps this many levels, before any later field gets a feature. */
  private static final int FEWEST_LEVELS = 4;

  private final List<String> names;
  private final List<@Nullable String[]> rows;

  /** By first field. */
  private final Map<Integer, FieldUse> uses = new TreeMap<>();

  EncodingLearner(List<String> names, List<@Nullable String[]> all) {
    this.names = List.copyOf(names);
    int count = Math.min(all.size(), MOST_ROWS);
    rows =
        IntStream.range(0, count)
            .mapToObj(k -> all.get((int) ((long) k * all.size() / count)))
            .toList();
  }

  AttributeEncoding encoding() {
    int room = MOST_FEATURES;
    for (int field = 0, span; field < names.size(); field += span) {
      span = Math.max(1, runOfFlags(field, room - 1));
      FieldUse use =
          isFlag(field) ? flags(field, span) : FieldUse.of(names.get(field), cells(field));
      if (use.width(FEWEST_LEVELS) > room) {
        use = FieldUse.leftOut("the fields before it take all " + MOST_FEATURES + " features");
      }
      room -= use.width(FEWEST_LEVELS);
      uses.put(field, use);
    }
    int most = MOST_FEATURES;
    while (width(most) > MOST_FEATURES) {
      most--;
    }
    return layOut(most);
  }

  private int width(int mostLevels) {
    return uses.values().stream().mapToInt(use -> use.width(mostLevels)).sum();
  }

  private List<String> cells(int field) {
    return rows.stream().map(row -> CellValues.of(row, field)).toList();
  }

  private boolean isFlag(int field) {
    return rows.stream().anyMatch(row -> !CellValues.of(row, field).isEmpty())
        && rows.stream()
            .map(row -> CellValues.of(row, field))
            .allMatch(cell -> cell.isEmpty() || CellValues.flag(cell) != null);
  }

  private int runOfFlags(int first, int longest) {
    int length = 0;
    while (length < longest && first + length < names.size() && isFlag(first + length)) {
      length++;
    }
    return length;
  }

  private FieldUse flags(int first, int count) {
    List<List<String>> fields =
        IntStream.range(first, first + count).mapToObj(this::cells).toList();
    if (fields.stream().allMatch(cells -> cells.stream().distinct().count() == 1)) {
      return FieldUse.leftOut("it has one value");
    }
    return new FieldUse(
        AttributeKind.FLAGS,
        Words.count(count, "flag"),
        "",
        null,
        List.copyOf(names.subList(first, first + count)),
        false,
        fields.stream().anyMatch(cells -> cells.contains("")));
  }

  private AttributeEncoding layOut(int most) {
    List<AttributeGroup> groups = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    List<Integer> starts = new ArrayList<>(uses.keySet());
    starts.add(names.size());
    int from = 0;
    int index = 0;
    for (FieldUse use : uses.values()) {
      int field = starts.get(index++);
      int last = starts.get(index) - 1;
      String name = names.get(field) + (last > field ? " to " + names.get(last) : "");
      AttributeKind kind = use.kind();
      if (kind == null) {
        notes.add(name + ": left out, since " + use.words());
        continue;
      }
      List<String> levels = List.copyOf(use.kept(most));
      int to = from + use.width(most);
      groups.add(
          new AttributeGroup(
              name,
              kind,
              from,
              to,
              field,
              use.separator(),
              use.scale(),
              levels,
              use.pooled(most),
              use.gaps()));
      notes.add(
          name
              + ": "
              + use.words()
              + (use.scale() != null && !levels.isEmpty()
                  ? ", and each of its few values a category"
                  : "")
              + (use.pooled(most) ? ", all but " + levels.size() + " pooled" : "")
              + (use.gaps() ? ", with gaps" : ""));
      from = to;
    }
    return new AttributeEncoding(names, List.copyOf(groups), List.copyOf(notes));
  }
}
