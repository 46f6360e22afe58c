package rankfill.internal.read.table;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.Numbers;

/**
 * The attributes of users or of items.
 *
 * @param rows the cells of each id, by its index; null is a gap
 */
public record AttributeTable(
    String path, Ids ids, List<String> fieldNames, List<@Nullable String[]> rows) {
  /** Below this share of ids with several rows, such rows are mistakes and not a list of tags. */
  private static final double LEAST_SHARE_WITH_TAGS = 0.05;

  /**
   * Gives each id one row. Where a table has a row for each id and tag, the tags become a list. An
   * id with two different numbers is refused, and so is a stray one with two different rows.
   */
  public static AttributeTable of(Table table) {
    List<Object> listed = new ArrayList<>();
    AttributeTable joined = join(table.pivoted(), listed);
    long count = listed.stream().distinct().count();
    if (count == 1 || (count > 1 && count < LEAST_SHARE_WITH_TAGS * joined.rows.size())) {
      throw repeated(table.path(), listed.get(0));
    }
    return joined;
  }

  /** The same for the ids of one shard, which are too few to say what is usual in their table. */
  public static AttributeTable ofShard(Table part) {
    return join(part, new ArrayList<>());
  }

  /** Joins each id's rows, and notes the ids for which that made a list. */
  private static AttributeTable join(Table table, List<Object> listed) {
    require(
        !table.fieldNames().isEmpty(),
        "%s has only one column, but needs an id and more after it.",
        table.path());
    Ids ids = new Ids();
    List<@Nullable String[]> rows = new ArrayList<>();
    for (TableRow row : table.rows()) {
      int index = ids.addAny(row.id());
      if (index == rows.size()) {
        rows.add(row.cells().clone());
      }
      @Nullable String[] cells = rows.get(index);
      for (int f = 0; f < cells.length; f++) {
        String old = cells[f];
        String cell = row.cells()[f];
        if (old == null) {
          cells[f] = cell;
        } else if (cell != null && !cell.equals(old)) {
          if (isMeasure(table.fieldNames().get(f), cell) && Numbers.looksNumeric(old)) {
            throw repeated(table.path(), row.id());
          }
          cells[f] =
              String.join("|", new TreeSet<>(Arrays.asList((old + "|" + cell).split("\\|"))));
          listed.add(row.id());
        }
      }
    }
    return new AttributeTable(table.path(), ids, table.fieldNames(), rows);
  }

  /** Numbers are tags only under a name such as tag_id. */
  private static boolean isMeasure(String field, String cell) {
    return Numbers.looksNumeric(cell) && !FieldNames.namesId(field);
  }

  /** The refusal of an id that has two different rows. */
  public static InvalidInputException repeated(String path, Object id) {
    return new InvalidInputException(
        path
            + " has two different rows for the id "
            + InputSummary.id(id)
            + ". Put the id first and give each one row; a cell can hold several values, as in Action|Comedy.");
  }

  /** The same rows with the fields of the table from which an encoding was learned. */
  public AttributeTable alignedTo(AttributeEncoding encoding) {
    int[] from = alignment(path, fieldNames, encoding);
    return new AttributeTable(
        path, ids, encoding.fieldNames(), rows.stream().map(row -> aligned(row, from)).toList());
  }

  /**
   * Where a table has each of an encoding's fields; -1 for one that is absent and unused. Fields
   * are matched by name, or by position if either table has no header.
   */
  public static int[] alignment(String path, List<String> names, AttributeEncoding encoding) {
    List<String> known = encoding.fieldNames();
    if (names.equals(known)
        || (names.size() == known.size() && (isUnnamed(names) || isUnnamed(known)))) {
      return IntStream.range(0, known.size()).toArray();
    }
    int[] from =
        known.stream().mapToInt(name -> FieldNames.find(names, name::equalsIgnoreCase)).toArray();
    for (AttributeEncoding.AttributeGroup group : encoding.groups()) {
      int count = group.kind() == AttributeEncoding.AttributeKind.FLAGS ? group.levels().size() : 1;
      require(
          !isUnnamed(names)
              && IntStream.range(0, count).allMatch(k -> from[group.field() + k] >= 0),
          "The model was fitted with the attributes %s, but %s has %s.",
          Excerpt.list(known),
          path,
          Excerpt.list(names));
    }
    return from;
  }

  /** A row's cells in the order that {@link #alignment} gave. */
  public static @Nullable String[] aligned(@Nullable String[] cells, int[] from) {
    @Nullable String[] aligned = new String[from.length];
    for (int f = 0; f < from.length; f++) {
      aligned[f] = from[f] < 0 ? null : cells[from[f]];
    }
    return aligned;
  }

  private static boolean isUnnamed(List<String> names) {
    return names.stream().allMatch(name -> name.matches("column \\d+"));
  }
}
