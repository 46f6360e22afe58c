package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.layout.RoleChoice;
import rankfill.internal.read.layout.Roles;
import rankfill.internal.read.option.ReadOptions;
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
  private final Numbers numbers;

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
    options.allowOnly(
        kind, "--decimal", "--user-col", "--item-col", "--rating-col", "--weight-col", "--missing");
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
    roles = RoleChoice.of(path, names, names.size(), profiles, options);
    numbers = Numbers.of(options, List.of());
    form = kind + "; " + roles.describe(names);
  }

  /** The table's fields that {@link #batch} needs, in order: user, item, and the others if any. */
  public int[] fields() {
    return IntStream.of(roles.user(), roles.item(), roles.rating(), roles.weight())
        .filter(field -> field != Roles.NONE)
        .toArray();
  }

  /** Packs rows of the {@link #fields} until a batch is full. */
  public Batch batch(Iterator<@Nullable Object[]> rows) {
    Batch batch = new Batch(options.needs);
    Numbers weights = numbers.forWeights();
    while (batch.room() > 0 && rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      try {
        double value = roles.rating() == Roles.NONE ? 1 : number(row[2], numbers);
        double weight =
            roles.weight() == Roles.NONE
                ? 1
                : Numbers.weight(number(row[row.length - 1], weights), value);
        batch.entry(id(row[0], "user"), id(row[1], "item"), value, weight);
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

  /** Refuses the first bad row that could not be skipped, or else says what was read. */
  public InputSummary summarize(List<Tally> tallies, IdType user, IdType item) {
    InputSummary found =
        InputSummary.of(
            path,
            form,
            roles.rating() != Roles.NONE,
            options,
            tallies,
            tally -> path + ": " + tally.reason + ": " + Excerpt.of(tally.text));
    return new InputSummary(
            path,
            form,
            found.first(),
            found.entries(),
            user,
            item,
            found.warnings(),
            found.oddIds())
        .with(roles.doubts());
  }

  /** A data frame keeps ids with gaps as floats, and the gaps as NaN. */
  private static @Nullable Object id(@Nullable Object id, String role) {
    if (!(id instanceof Number number)) {
      return id;
    }
    Long whole = Ids.whole(number);
    if (whole == null && !Double.isNaN(number.doubleValue())) {
      throw new BadRow("the " + role + " id is not a whole number");
    }
    return whole;
  }

  private static double number(@Nullable Object value, Numbers rules) {
    if (value == null
        || (rules.missing() != null && value.toString().equalsIgnoreCase(rules.missing()))) {
      return Double.NaN;
    }
    return value instanceof Number number
        ? rules.checked(number.doubleValue())
        : rules.value(value.toString());
  }
}
