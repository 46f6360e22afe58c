package rankfill.core.internal.model;

import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;

/**
 * What a solver knows of a {@link Model}: factors by the engine's indices, without ids. One side's
 * rows may lie on the executors.
 */
public record EngineModel(BySide<Rows<Factors>> sides, Terms terms) {
  public EngineModel(Rows<Factors> users, Rows<Factors> items, Terms terms) {
    this(new BySide<>(users, items), terms);
  }

  /** Hands an engine a model whose ids are in the engine's order. */
  public static EngineModel of(Engine engine, Model model) {
    return new EngineModel(
        BySide.of(side -> engine.hold(side, model.factors(side))), model.terms());
  }

  public Rows<Factors> factors(Side side) {
    return sides.get(side);
  }

  public Rows<Factors> users() {
    return sides.users();
  }

  public Rows<Factors> items() {
    return sides.items();
  }

  public EngineModel with(Terms other) {
    return new EngineModel(sides, other);
  }

  /** Asks the side with fewer ids, which is on the driver. */
  public int rank() {
    Rows<Factors> shorter = users().count() < items().count() ? users() : items();
    return shorter.reduce((factors, span) -> factors.rank(), (a, b) -> a);
  }

  /** The whole model on the driver, with the engine's indices as its ids. */
  public Model whole() {
    return Model.numbered(users().whole(), items().whole(), terms);
  }
}
