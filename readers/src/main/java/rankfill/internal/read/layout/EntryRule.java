package rankfill.internal.read.layout;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.model.Ids;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Numbers;

/** How a row becomes an entry. Delimited text, JSON and typed tables all follow this one rule. */
public final class EntryRule implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The cells of one row, each in the way that its format spells it. */
  public interface RowCells {
    /** A Long or a String, or null for a gap. */
    @Nullable Object id(int field);

    /** A number, or NaN for a gap. */
    double number(int field, Numbers rules);

    /** The cell as text or as a typed value, or null for a gap. */
    @Nullable Object get(int field);
  }

  public final Roles roles;
  final Numbers values;
  private final Numbers weights;
  private final @Nullable EventWeights kinds;
  private final boolean takesDislikes;

  public EntryRule(Roles roles, Numbers numbers, ReadOptions options) {
    this.roles = roles;
    values = numbers;
    weights = numbers.forWeights();
    kinds = !roles.has(Role.EVENT) ? null : options.eventWeights;
    takesDislikes = options.needs == ReadOptions.EntryKind.EVENTS;
  }

  /** Gives a row's entry to a sink, or throws {@link BadRow}. */
  public void read(RowCells row, TextLayout.EntrySink sink) {
    double value = !roles.has(Role.RATING) ? 1 : row.number(roles.field(Role.RATING), values);
    double weight = weight(row, value);
    double time =
        !roles.has(Role.TIME) ? Double.NaN : sink.times().of(row.get(roles.field(Role.TIME)));
    Object user = row.id(roles.field(Role.USER));
    ListField list = roles.list;
    if (list != null) {
      Object cell = row.get(list.field());
      for (Object item :
          cell instanceof List<?> typed ? typed : list.split(Objects.toString(cell, ""))) {
        sink.entry(user, listed(item), value, weight, time);
      }
    }
    if (list == null || list.field() != roles.field(Role.ITEM)) {
      sink.entry(user, row.id(roles.field(Role.ITEM)), value, weight, time);
    }
  }

  private static @Nullable Object listed(@Nullable Object item) {
    if (item == null || item instanceof String) {
      return item == null ? null : IdSpelling.AS_WRITTEN.id(item.toString());
    }
    Long whole = item instanceof Number number ? Ids.whole(number) : null;
    if (whole == null) {
      throw new BadRow("a listed item is not a string or a whole number");
    }
    return whole;
  }

  private double weight(RowCells row, double value) {
    if (!roles.has(Role.WEIGHT) && kinds == null) {
      return 1;
    }
    double weight = !roles.has(Role.WEIGHT) ? 1 : row.number(roles.field(Role.WEIGHT), weights);
    if (Double.isNaN(weight) && Double.isNaN(value)) {
      weight = 1; // A row without a value needs no weight.
    }
    if (kinds != null) {
      String kind = Objects.toString(row.get(roles.field(Role.EVENT)), "");
      Double worth = kinds.of(kind);
      if (worth == null) {
        throw new BadRow(
            "--event-weights gives no weight to the kind "
                + Excerpt.of(kind)
                + "; add it, or add *=0 to leave out all other kinds",
            false);
      }
      weight = weight < 0 && worth < 0 ? -weight * worth : weight * worth;
    }
    if (!Triples.usable(0, takesDislikes ? Math.abs(weight) : weight)) {
      throw new BadRow("the weight must be 0 or lie between 1e-30 and 1e30");
    }
    return weight;
  }
}
