package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import rankfill.core.internal.dense.RowData;

/**
 * The users or the items of a model, or some of them. The id at an index owns that row of the
 * factors.
 *
 * @param type the type in which the ids are given back
 */
public record ModelSide(Ids ids, IdType type, Factors factors) implements Serializable {
  /** Factors whose ids are consecutive numbers, as the rows and columns of a matrix are. */
  public static ModelSide numbered(int first, Factors factors) {
    return new ModelSide(Ids.range(first, first + factors.count()), IdType.INT, factors);
  }

  public ModelSide with(Factors other) {
    return new ModelSide(ids, type, other);
  }

  public ModelSide withoutExtras() {
    return with(factors.withoutExtras());
  }

  /** The ids at some indices, each of which comes once. */
  public ModelSide select(int... indices) {
    return new ModelSide(ids.select(Arrays.stream(indices)), type, factors.select(indices));
  }

  /** Those of the wanted ids that are here, in this side's order. */
  public ModelSide restrictedTo(Ids wanted) {
    return select(
        Arrays.stream(ids.locate(wanted)).filter(i -> i != Factors.UNKNOWN).sorted().toArray());
  }

  /** A row for each of other ids, in their order. One that is not here gets an average row. */
  public Factors factorsFor(Ids others) {
    return factors.select(ids.locate(others));
  }

  /** These ids followed by those of the parts. No id may come twice. */
  public ModelSide followedBy(List<ModelSide> parts) {
    IdType widest = type;
    Ids all = new Ids();
    all.addAll(ids);
    List<Factors> rows = new ArrayList<>(List.of(factors));
    for (ModelSide part : parts) {
      widest = widest.widen(part.type);
      all.addAll(part.ids);
      rows.add(part.factors);
    }
    return new ModelSide(all, widest, RowData.joined(rows));
  }
}
