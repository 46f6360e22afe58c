package rankfill.internal.read.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.text.FieldNames;

/**
 * Turns a table with a row for each id and attribute into one with a field for each attribute. The
 * rows of one id stay apart, and {@link AttributeTable} joins them.
 *
 * <pre>
 *   id,feature,value          id,brand,kind
 *   7,kind,tea          →     7,,tea
 *   7,brand,Acme              7,Acme,
 * </pre>
 *
 * @param key the field that names the attributes
 * @param value the field that has their values
 * @param attributes empty until {@link #confirmedBy} has found them
 */
public record Pivot(List<String> names, int key, int value, List<String> attributes)
    implements Serializable {
  /** A side has no more features than this, so more attributes could not be used. */
  public static final int MOST_ATTRIBUTES = 128;

  /** The pivot that the names of the fields beside the id suggest, or null. */
  public static @Nullable Pivot suggestedBy(List<String> names) {
    int value = find(names, "(?i)(.*[ _])?(value|val|relevance)");
    int key =
        names.size() == 2
            ? 1 - value
            : find(names, "(?i)(feature|attribute|attr|property|key|variable)([ _]?name)?");
    return value < 0 || key < 0 ? null : new Pivot(names, key, value, List.of());
  }

  private static int find(List<String> names, String pattern) {
    return FieldNames.find(names, name -> name.matches(pattern));
  }

  /** The attribute that a row is about, in any case. */
  public String attribute(TableRow row) {
    return Objects.toString(row.cells()[key], "").toLowerCase(Locale.ROOT);
  }

  /**
   * The pivot for these distinct attributes, or null if they are none after all. Attributes and ids
   * both repeat, unlike the names and ids of {@code id,name,value}.
   */
  public @Nullable Pivot confirmedBy(Collection<String> found, long rows, long ids) {
    return found.size() <= MOST_ATTRIBUTES && 2L * found.size() <= rows && ids < rows
        ? new Pivot(names, key, value, found.stream().sorted().toList())
        : null;
  }

  /** The new table's fields: the attributes, and then any others of the old one. */
  public List<String> fieldNames() {
    List<String> all = new ArrayList<>(attributes);
    IntStream.range(0, names.size())
        .filter(f -> f != key && f != value)
        .forEach(f -> all.add(names.get(f)));
    return all;
  }

  public TableRow turn(TableRow row) {
    @Nullable String[] cells = new String[attributes.size() + names.size() - 2];
    cells[attributes.indexOf(attribute(row))] = row.cells()[value];
    for (int f = 0, at = attributes.size(); f < names.size(); f++) {
      if (f != key && f != value) {
        cells[at++] = row.cells()[f];
      }
    }
    return new TableRow(row.id(), cells);
  }
}
