package rankfill.internal.read.layout;

import static rankfill.internal.read.layout.Roles.NONE;

import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.data.Triples;
import rankfill.internal.read.option.EventWeights;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.Numbers;

/** How a row becomes an entry. Delimited text, JSON and typed tables all follow this one rule. */
public final class EntryRule implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The cells of one row, each in the way that its format spells it. */
  public interface Cells {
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
    kinds = roles.event() == NONE ? null : options.eventWeights;
    takesDislikes = options.needs == ReadOptions.Needs.EVENTS;
  }

  /** Gives a row's entry to a sink, or throws {@link BadRow}. */
  public void read(Cells row, Layout.Sink sink) {
    double value = roles.rating() == NONE ? 1 : row.number(roles.rating(), values);
    double weight = weight(row, value);
    double time = roles.time() == NONE ? Double.NaN : sink.times().of(row.get(roles.time()));
    sink.entry(row.id(roles.user()), row.id(roles.item()), value, weight, time);
  }

  private double weight(Cells row, double value) {
    if (roles.weight() == NONE && kinds == null) {
      return 1;
    }
    double weight = roles.weight() == NONE ? 1 : row.number(roles.weight(), weights);
    if (Double.isNaN(weight) && Double.isNaN(value)) {
      weight = 1; // A row without a value needs no weight.
    }
    if (kinds != null) {
      String kind = Objects.toString(row.get(roles.event()), "");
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
