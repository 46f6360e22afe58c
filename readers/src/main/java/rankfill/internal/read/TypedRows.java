package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.layout.EntryRule;
import rankfill.internal.read.layout.RoleChoice;
import rankfill.internal.read.layout.Roles;
import rankfill.internal.read.layout.SampledFields;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Numbers;

/** Takes entries from a table whose fields have names and types, by the same rules as from text. */
public final class TypedRows implements Serializable {
  /** The rows that a sample should have. */
  public static final int SAMPLE_ROWS = 1000;

  private static final long serialVersionUID = 1L;

  private final String path;
  private final String form;
  private final ReadOptions options;
  private final Roles roles;
  private final EntryRule rule;

  /** For each of the table's fields that is read, its place in a row of the {@link #fields}. */
  private final int[] places;

  /**
   * Gives the fields their roles.
   *
   * @param kind the kind of table, in words
   * @param sample the first rows, which are asked for only if names and options leave a role open
   */
  public TypedRows(
      String path,
      String kind,
      List<String> names,
      Supplier<List<@Nullable Object[]>> sample,
      ReadOptions options) {
    options.allowOnly(kind, ReadOptions.FIELD_FLAGS);
    require(options.sheet == null || !options.strict, "--sheet does not apply to %s.", kind);
    this.path = path;
    this.options = options;
    List<@Nullable Object[]> rows = new ArrayList<>();
    IntFunction<FieldProfile> profiles =
        field -> {
          if (rows.isEmpty()) {
            rows.addAll(sample.get());
          }
          return new FieldProfile(
              rows.stream().map(row -> Objects.toString(row[field], "")).toList(), options);
        };
    roles = RoleChoice.of(new SampledFields(path, names, names.size(), profiles), options);
    rule = new EntryRule(roles, Numbers.of(options, List.of()), options);
    places = new int[names.size()];
    int[] used = roles.used();
    for (int place = 0; place < used.length; place++) {
      places[used[place]] = place;
    }
    form = kind + "; " + roles.describe(names);
  }

  /** The table's fields that {@link #batch} needs, in order: user, item, and the others if any. */
  public int[] fields() {
    return roles.used();
  }

  /** Packs rows of the {@link #fields} until a batch is full. */
  public EntryBatch batch(Iterator<@Nullable Object[]> rows) {
    EntryBatch batch = new EntryBatch(options);
    while (batch.room() > 0 && rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      try {
        rule.read(new TypedCells(row, places), batch);
      } catch (BadRow bad) {
        String text = row[0] + "," + row[1] + (row.length > 2 ? "," + row[2] : "");
        batch.reject(bad, 0, text, options.skipBadRows);
      }
    }
    if (batch.tally().fatal) {
      rows.forEachRemaining(unread -> {});
    }
    return batch.finish();
  }

  /**
   * Refuses the first bad row that could not be skipped, or else says what was read.
   *
   * @param types the type of ids in each of the {@link #fields}, by its place among them
   */
  public InputSummary summarize(List<Tally> tallies, IntFunction<IdType> types) {
    InputSummary found =
        new InputSummary(
            path,
            form,
            roles.has(Role.RATING),
            roles.advice,
            options,
            tallies,
            tally -> path + ": " + tally.reason + ": " + Excerpt.of(tally.text));
    return found.withTypes(
        found.userType().widen(types.apply(0)),
        found.itemType().widen(roles.hasLists() ? IdType.INT : types.apply(1)));
  }

  private record TypedCells(@Nullable Object[] row, int[] places) implements EntryRule.RowCells {
    /** A data frame keeps ids with gaps as floats, and the gaps as NaN. */
    @Override
    public @Nullable Object id(int field) {
      Object id = get(field);
      if (id == null || id instanceof String) {
        return id;
      }
      Long whole = id instanceof Number number ? Ids.whole(number) : null;
      if (whole == null && id instanceof BigDecimal large && large.scale() == 0) {
        return large.toPlainString(); // Beyond a long, as unsigned hashes are.
      }
      if (whole == null && !id.toString().equals("NaN")) {
        throw new BadRow(
            "the "
                + (places[field] == 0 ? "user" : "item")
                + " id is not a string or a whole number");
      }
      return whole;
    }

    @Override
    public double number(int field, Numbers rules) {
      return rules.value(get(field));
    }

    @Override
    public @Nullable Object get(int field) {
      return row[places[field]];
    }
  }
}
