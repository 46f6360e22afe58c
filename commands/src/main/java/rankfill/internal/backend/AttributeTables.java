package rankfill.internal.backend;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Words;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Placement;
import rankfill.core.internal.model.Terms;
import rankfill.internal.read.table.AttributeTable;

/** The tables of attributes, if any, where the driver holds them whole. */
public record AttributeTables(Map<Side, AttributeTable> bySide) {
  public static final AttributeTables NONE = new AttributeTables(Map.of());

  /** The attributes of an engine's ids, in encodings that are learned from those ids' rows. */
  public Map<Side, Rows<Attributes>> forFit(
      Engine engine, Function<Side, Ids> ids, Messages messages) {
    Map<Side, Rows<Attributes>> encoded = new EnumMap<>(Side.class);
    for (Side side : Side.values()) {
      AttributeTable table = bySide.get(side);
      if (table != null) {
        List<String @Nullable []> cells = cells(table, ids.apply(side));
        List<@Nullable String[]> present = cells.stream().filter(Objects::nonNull).toList();
        checkOverlap(side, table.path(), present.size(), cells.size(), messages);
        AttributeEncoding encoding = AttributeEncoding.learn(table.fieldNames(), present);
        announce(table.path(), encoding, messages);
        encoded.put(side, engine.hold(side, Attributes.of(encoding, cells)));
      }
    }
    return encoded;
  }

  /** Says how many of a fit's ids a table has, or refuses one that has none. */
  public static void checkOverlap(
      Side side, String path, long present, long ids, Messages messages) {
    require(
        present > 0,
        "%s has none of the input's %ss. Its first field must hold their ids, written alike.",
        path,
        side.noun());
    if (present < ids) {
      messages.note(path + " lacks " + Words.count(ids - present, side.noun()) + " of the input.");
    }
  }

  /** Says what was made of each field, or refuses a table that has nothing of use. */
  public static void announce(String path, AttributeEncoding encoding, Messages messages) {
    messages.note("The attributes in " + path + ":");
    encoding.notes().forEach(note -> messages.note("  " + note));
    require(
        encoding.width() > 0, "No field of %s can serve as an attribute. Fit without it.", path);
  }

  /** How a model places a side's ids, or a refusal if its fit had no attributes of that side. */
  public static Placement placement(Terms terms, Side side) {
    Placement placement = terms.common().placement(side);
    if (placement == null) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "The model was fitted without attributes of its %1$ss, so it cannot use any. Fit it with --%1$s-features.",
              side.noun()));
    }
    return placement;
  }

  /** The attributes of some users as a model encodes them, or null if there is no such table. */
  public @Nullable Attributes ofUsers(Terms terms, Ids users) {
    return bySide.containsKey(Side.USERS) ? encoded(terms, Side.USERS, users) : null;
  }

  /** The model with the ids of both tables that it lacks. */
  public Model placeIn(Model model, Messages messages) {
    return placeIn(placeIn(model, Side.USERS, messages), Side.ITEMS, messages);
  }

  Model placeIn(Model model, Side side, Messages messages) {
    ModelSide placed = placed(model, side);
    notePlaced(side, placed.ids().size(), messages);
    return model.plus(side, placed);
  }

  /** The ids of a side's table that the model lacks, each placed by its attributes. */
  public ModelSide placed(Model model, Side side) {
    AttributeTable table = bySide.get(side);
    if (table == null) {
      return model.side(side).select();
    }
    int[] found = model.ids(side).locate(table.ids());
    Ids absent =
        table
            .ids()
            .select(IntStream.range(0, found.length).filter(row -> found[row] == Factors.UNKNOWN));
    Factors factors = placement(model.terms(), side).place(encoded(model.terms(), side, absent));
    return new ModelSide(absent, model.type(side), factors);
  }

  public static void notePlaced(Side side, long count, Messages messages) {
    if (count > 0) {
      messages.note(
          "Placed " + Words.count(count, side.noun()) + " without entries by attributes alone.");
    }
  }

  private Attributes encoded(Terms terms, Side side, Ids ids) {
    AttributeEncoding encoding = placement(terms, side).encoding();
    AttributeTable table = Objects.requireNonNull(bySide.get(side));
    return Attributes.of(encoding, cells(table.alignedTo(encoding), ids));
  }

  /** Each id's cells, or null if the table lacks it. */
  public static List<String @Nullable []> cells(AttributeTable table, Ids ids) {
    List<String @Nullable []> cells = new ArrayList<>();
    for (int row : table.ids().locate(ids)) {
      cells.add(row == Factors.UNKNOWN ? null : table.rows().get(row));
    }
    return cells;
  }
}
