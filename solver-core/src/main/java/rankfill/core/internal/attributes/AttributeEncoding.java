package rankfill.core.internal.attributes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a row of attributes becomes numbers. It is learned from a table's content and stored with the
 * model, so that later rows are encoded alike.
 *
 * @param fieldNames the table's fields after the id, those that were left out too
 * @param groups one for each field that is used, or for a run of flags
 * @param notes what was made of each field, in words
 */
public record AttributeEncoding(
    List<String> fieldNames, List<AttributeGroup> groups, List<String> notes)
    implements Serializable {
  /** The most numbers that a row becomes. */
  public static final int MOST_FEATURES = 128;

  /** What a field was found to hold. */
  public enum AttributeKind {
    /** A quantity. Few whole numbers could as well be codes, so each of those is a level too. */
    NUMBER,
    /** A date, or the year that ends a title. */
    DATE,
    CATEGORY,
    /** Any number of categories in one cell. */
    LIST,
    /** Adjacent fields of yes or no. */
    FLAGS
  }

  /**
   * The features {@code from} up to {@code to}. In order: the scaled number, if there is a scale;
   * an indicator of each level; one of all other levels, if {@code pooled}; one of a gap, if {@code
   * gaps}.
   *
   * @param field the first field that it reads
   * @param separator a list's separator, a number's decimal mark, or where a date has its month
   * @param levels the categories or, for flags, the fields' names
   */
  public record AttributeGroup(
      String name,
      AttributeKind kind,
      int from,
      int to,
      int field,
      String separator,
      @Nullable Scale scale,
      List<String> levels,
      boolean pooled,
      boolean gaps)
      implements Serializable {
    private void encode(@Nullable String[] cells, float[] out, int at) {
      int firstLevel = at + from + (scale == null ? 0 : 1);
      boolean gap = false;
      if (kind == AttributeKind.FLAGS) {
        for (int k = 0; k < levels.size(); k++) {
          Boolean flag = CellValues.flag(CellValues.of(cells, field + k));
          gap |= flag == null;
          out[firstLevel + k] = Boolean.TRUE.equals(flag) ? 1 : 0;
        }
      } else {
        String cell = CellValues.of(cells, field);
        List<String> found = CellValues.levels(cell, kind, separator);
        gap = found.isEmpty();
        if (scale != null && !gap) {
          out[at + from] = (float) scale.apply(CellValues.quantity(cell, kind, separator));
        }
        for (String level : found) {
          int index = levels.indexOf(level);
          if (index >= 0 || pooled) {
            out[firstLevel + (index >= 0 ? index : levels.size())] = 1;
          }
        }
      }
      if (gap && gaps) {
        out[at + to - 1] = 1;
      }
    }
  }

  /**
   * Recognises each field from its content.
   *
   * @param rows all rows or a sample, without their ids; null is a gap
   */
  public static AttributeEncoding learn(List<String> fieldNames, List<@Nullable String[]> rows) {
    return new EncodingLearner(fieldNames, rows).encoding();
  }

  /** The numbers that a row becomes; 0 if no field is of use. */
  public int width() {
    return groups.isEmpty() ? 0 : groups.get(groups.size() - 1).to;
  }

  /** Writes a row's {@link #width} numbers from {@code at} on. */
  public void encode(@Nullable String[] cells, float[] out, int at) {
    Arrays.fill(out, at, at + width(), 0);
    for (AttributeGroup group : groups) {
      group.encode(cells, out, at);
    }
  }
}
