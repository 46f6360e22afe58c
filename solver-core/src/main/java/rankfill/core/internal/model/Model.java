package rankfill.core.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.RowData;

/**
 * A fitted model in this JVM: the ids and factors of each side, and the {@link Terms} that turn
 * them into predictions and lists. It is immutable.
 *
 * <p>A model that knows only some ids of a larger one is a model too, and gives the same answers
 * for them. That is how Spark's tasks work on shards with the code that a laptop runs.
 */
public record Model(BySide<ModelSide> sides, Terms terms) implements ModelOutline, Serializable {
  public Model(ModelSide users, ModelSide items, Terms terms) {
    this(new BySide<>(users, items), terms);
  }

  /** A model of a matrix, whose ids are the numbers of its rows and columns. */
  public static Model numbered(Factors users, Factors items, Terms terms) {
    return new Model(ModelSide.numbered(0, users), ModelSide.numbered(0, items), terms);
  }

  public ModelSide side(Side side) {
    return sides.get(side);
  }

  public Ids ids(Side side) {
    return side(side).ids();
  }

  /** The id at an index, in its own type. */
  public Object id(Side side, int index) {
    return type(side).box(ids(side).get(index));
  }

  public Factors factors(Side side) {
    return side(side).factors();
  }

  public Factors users() {
    return factors(Side.USERS);
  }

  public Factors items() {
    return factors(Side.ITEMS);
  }

  @Override
  public IdType type(Side side) {
    return side(side).type();
  }

  @Override
  public long count(Side side) {
    return ids(side).size();
  }

  @Override
  public int rank() {
    return users().rank();
  }

  @Override
  public Model excerpt() {
    return this;
  }

  @Override
  public ModelSide rowsOf(Side side, Ids ids) {
    return side(side);
  }

  /** The clipped prediction. Either index may be {@link Factors#UNKNOWN}. */
  public double predict(int user, int item) {
    return terms.common().clip(terms.score(users(), user, items(), item));
  }

  /** See {@link Terms#standardDeviation}. */
  public double standardDeviation(int user, int item) {
    return terms.standardDeviation(users(), user, items(), item);
  }

  /** With a side replaced. If the items change places, use {@link #alignedTo} instead. */
  public Model with(Side side, ModelSide other) {
    return new Model(sides.with(side, other), terms);
  }

  /**
   * The model whose side has exactly these ids, in their order. An id that this model lacks gets an
   * average row. Histories and neighbours follow their items.
   */
  public Model alignedTo(Side side, Ids ids) {
    return reordered(side, ids, factors(side), ids(side).locate(ids));
  }

  /**
   * The model with more ids on a side, whose ids stay sorted. An id that it knows already gets the
   * new row in place of its old one.
   */
  public Model plus(Side side, ModelSide more) {
    if (more.ids().size() == 0) {
      return this;
    }
    Ids all = new Ids();
    all.addAll(ids(side));
    // For each of all ids, the place of its row among the old rows followed by the new ones.
    int known = all.size();
    int[] rows = IntStream.range(0, known + more.ids().size()).toArray();
    for (int k = 0; k < more.ids().size(); k++) {
      rows[all.addAny(more.ids().get(k))] = known + k;
    }
    Ids sorted = all.sorted();
    return reordered(
        side,
        sorted,
        RowData.joined(List.of(factors(side), more.factors())),
        Arrays.stream(all.locate(sorted)).map(i -> rows[i]).toArray());
  }

  /** The model with other items, among which are all of its own. Histories follow their items. */
  public Model withItems(ModelSide items) {
    Factors users = users().withItemsRenumbered(items.ids().locate(ids(Side.ITEMS)));
    return new Model(side(Side.USERS).with(users), items, terms);
  }

  private Model reordered(Side side, Ids ids, Factors rows, int[] order) {
    boolean same = Arrays.equals(order, IntStream.range(0, rows.count()).toArray());
    IdType type = type(side).widen(ids.narrowestType());
    Model moved = with(side, new ModelSide(ids, type, same ? rows : rows.select(order)));
    if (same || side == Side.USERS) {
      return moved;
    }
    int[] table = ids.locate(ids(side));
    return new Model(
        moved.sides.map(own -> own.with(own.factors().withItemsRenumbered(table))), terms);
  }

  /**
   * The model in which users and items have traded places, for lists of users. Those go by the
   * factors alone, because the extras are made for lists of items.
   */
  public Model transposed() {
    BySide<ModelSide> plain = sides.map(ModelSide::withoutExtras);
    return new Model(plain.items(), plain.users(), terms);
  }
}
