package rankfill.internal.read.table;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;

/**
 * Where a table keeps its ids. That is the first field, unless the names show otherwise, as in
 * {@code title,item_id,kind}.
 *
 * @param names those of all fields
 */
public record IdField(List<String> names, int index) implements Serializable {
  public static IdField among(List<String> names) {
    List<Integer> keys =
        IntStream.range(0, names.size()).filter(f -> namesKey(names.get(f))).boxed().toList();
    String first = names.get(0);
    boolean firstCouldBeKey =
        first.isEmpty()
            || first.matches("(?i).*(code|key)")
            || (FieldNames.namesId(first) && !FieldNames.namesLabel(first));
    boolean elsewhere =
        !firstCouldBeKey && keys.size() == 1 && names.get(keys.get(0)).matches("(?i).*id|sku");
    return new IdField(names, elsewhere ? keys.get(0) : 0);
  }

  private static boolean namesKey(String name) {
    return name.equalsIgnoreCase("id")
        || FieldNames.names(Role.USER, name)
        || FieldNames.names(Role.ITEM, name);
  }

  /** The names of the other fields. */
  public List<String> others() {
    return IntStream.range(0, names.size()).filter(f -> f != index).mapToObj(names::get).toList();
  }

  /** A kind of table, in words, with the id's field if that is not the first. */
  public String describe(String kind) {
    return index == 0 ? kind : kind + "; id = " + Excerpt.of(names.get(index));
  }

  /** A row from typed cells. A list's elements are joined by bars. */
  public TableRow row(String path, @Nullable Object[] typed) {
    Object id = typed[index] instanceof Number number ? Ids.whole(number) : typed[index];
    require(
        id instanceof Long || id instanceof String,
        "The %s of %s must hold ids, but has %s.",
        index == 0 ? "first column" : "column " + names.get(index),
        path,
        typed[index]);
    @Nullable String[] cells = new String[typed.length - 1];
    for (int k = 0; k < cells.length; k++) {
      Object cell = typed[k < index ? k : k + 1];
      cells[k] =
          cell instanceof List<?> list
              ? list.stream().map(String::valueOf).collect(Collectors.joining("|"))
              : cell == null ? null : cell.toString();
    }
    return new TableRow(requireNonNull(id), cells);
  }
}
