package rankfill.internal.read.table;

import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Turns a table with a row for each id and attribute into one with a field for each attribute. The
 * rows of one id stay apart, and {@link AttributeTable} joins them.
 *
 * <pre>
 *   id,feature,value          id,brand,kind
 *   7,kind,tea          →     7,,tea
 *   7,brand,Acme              7,Acme,
 * </pre>
 */
public record Pivot(List<String> fieldNames) implements Serializable {
  /** A side has no more features than this, so more attributes could not be used. */
  public static final int MOST_ATTRIBUTES = 128;

  /** Whether the names after the id are those of an attribute and its value. */
  public static boolean isSuggestedBy(List<String> names) {
    return names.size() == 2 && names.get(1).matches("(?i).*(value|val|relevance)");
  }

  /**
   * The pivot, or null if the first field does not name attributes after all: those repeat, unlike
   * the names in {@code id,name,value}.
   *
   * @param attributes the distinct cells of the first field
   */
  public static @Nullable Pivot of(Collection<String> attributes, long rows, long ids) {
    return attributes.size() <= MOST_ATTRIBUTES && 2L * attributes.size() <= rows && ids < rows
        ? new Pivot(List.copyOf(new TreeSet<>(attributes)))
        : null;
  }

  /** The attribute that a row is about. */
  public static String attribute(TableRow row) {
    return Objects.toString(row.cells()[0], "");
  }

  public TableRow turn(TableRow row) {
    @Nullable String[] cells = new String[fieldNames.size()];
    cells[fieldNames.indexOf(attribute(row))] = row.cells()[1];
    return new TableRow(row.id(), cells);
  }
}
