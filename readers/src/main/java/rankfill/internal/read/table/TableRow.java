package rankfill.internal.read.table;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.Ids;

/**
 * A row of a table that starts with an id.
 *
 * @param id a Long or a String
 * @param cells those after the id; null is a gap
 */
public record TableRow(Object id, @Nullable String[] cells) implements Serializable {
  /** From typed cells, with the id first. A list's elements are joined by bars. */
  public static TableRow of(String path, @Nullable Object[] typed) {
    Object id = typed[0] instanceof Number number ? Ids.whole(number) : typed[0];
    require(
        id instanceof Long || id instanceof String,
        "The first column of %s must hold ids, but has %s.",
        path,
        typed[0]);
    @Nullable String[] cells = new String[typed.length - 1];
    for (int k = 0; k < cells.length; k++) {
      Object cell = typed[k + 1];
      cells[k] =
          cell instanceof List<?> list
              ? list.stream().map(String::valueOf).collect(Collectors.joining("|"))
              : cell == null ? null : cell.toString();
    }
    return new TableRow(requireNonNull(id), cells);
  }
}
